import numpy as np
import pandas as pd
import pytest

import mht_cli
from mht_cli.api.survey import open_survey
from mht_cli.errors import InputError


def cells(classes, levels=1):
    rows = np.arange(classes * levels)
    return pd.DataFrame({"class": rows % classes, "s": rows // classes, "attempts": 1, "own": rows % classes})


@pytest.mark.parametrize(
    ("survey", "options", "limit"),
    [
        (cells(1000, 20), {"max_attempts": 200, "method": "mle", "split": "s"}, "406"),
        (cells(1000), {"max_attempts": 200, "grid": "0.001:1:0.001"}, "100"),
        (cells(1000), {"max_attempts": 4, "grid": "0.001:1:0.001"}, "200"),
        (cells(50), {"max_attempts": 200, "grid": "0.001:1:0.001", "list_size": 100}, "12"),
    ],
)
def test_sizes_that_pass_singly_are_refused_together_with_the_cells_that_would_pass(survey, options, limit):
    with pytest.raises(InputError, match=f"{len(survey):,} cells .* the limit is then {limit}\\."):
        mht_cli.estimate(survey, **options)


def test_the_most_cells_pass_with_ordinary_efforts_and_groups_count_apart():
    with open_survey(cells(1000, 20), {"max_attempts": 20, "split": "s", "list_size": 10**5}) as survey:
        assert len(survey.reading.tally.units) == 20_000
    with open_survey(cells(1000, 20), {"max_attempts": 200, "by": "s"}) as survey:
        assert len(survey.reading.tally.groups[0].levels) == 20


def test_too_many_figures_are_refused():
    with pytest.raises(InputError, match="make 160,000 shares"):
        mht_cli.estimate(cells(400), max_attempts=4, domains="own")
    with pytest.raises(InputError, match="would hold 641,600 figures"):
        mht_cli.tabulate(cells(400, 4), max_attempts=4, questions="class", domains="own", by="s")


def test_domain_intervals_under_a_list_size_have_a_limit_of_their_own(monkeypatch):
    monkeypatch.setattr("mht_cli.api.sizes.MAX_TIED_DOMAIN_WORK", 7)
    rows = pd.DataFrame({"class": list("aabb") * 20, "attempts": [1, 2, 1, 1, 1] * 16, "town": list("xy") * 40})
    options = {"max_attempts": 2, "domains": "town", "list_size": 90}
    with pytest.raises(mht_cli.InputError, match="is 8, and the limit is 7"):
        mht_cli.estimate(rows, **options)
    assert mht_cli.estimate(rows, level=None, **options).summary.classes
