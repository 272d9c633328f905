import numpy as np
import pytest

from mht_cli.reading.roster.periods import in_time_order
from mht_cli.sampling.factor import Factor
from mht_cli.variables.codebook import Codebook


def ordered(rows, codebook=None):
    levels, codes = np.unique(rows, return_inverse=True)
    periods, notes = in_time_order(Factor("period", tuple(levels.tolist()), codes), codebook or Codebook())
    assert [periods.levels[code] for code in periods.codes] == rows
    return list(periods.levels), bool(notes)


@pytest.mark.parametrize(
    ("periods", "noted"),
    [
        (["9", "10", "11"], False),
        (["2024-12", "2025-01"], False),
        (["2024.9", "2024.10"], False),
        (["Q4 2024", "Q1 2025", "Q2 2025"], False),
        (["November 2024", "Dec 2024", "April 2025"], False),
        (["12/15/2024", "1/15/2025", "2/15/2025"], False),
        (["01/12/2024", "01/01/2025", "01/02/2025"], False),
        (["wave 9", "wave 10"], False),
        (["Jan", "Feb", "Mar"], True),
        (["Nov.", "Dec.", "Jan."], True),
        (["January", "April", "July", "October"], True),
    ],
)
def test_periods_follow_time_whatever_the_rows_order(periods, noted):
    assert ordered(periods[::-1] * 2) == (periods, noted)


def test_labels_that_do_not_say_follow_the_file_if_it_holds_them_in_blocks():
    assert ordered(["pre", "pre", "post"]) == (["pre", "post"], True)
    assert ordered(["pre", "post", "pre"]) == (["post", "pre"], True)
    assert ordered(["02/01/2025", "01/02/2025"]) == (["02/01/2025", "01/02/2025"], True)


def test_a_files_own_codes_settle_what_the_labels_do_not():
    assert ordered(["b", "a"], Codebook(value_labels={"1": "a", "2": "b"})) == (["a", "b"], True)
