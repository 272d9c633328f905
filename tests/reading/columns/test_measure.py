import numpy as np
import pandas as pd
import pyreadstat
import pytest

from tests.reading.helpers import codes, refusal
from tests.reading.roster.helpers import opened


def column(*values, delimiter=","):
    return f"x{delimiter}z\n" + "".join(f'"{value}"{delimiter}1\n' for value in values)


def values(content, **options):
    return opened(content, numbers="x", **options).roster.numbers[0].values


def labelled(tmp_path, numbers, labels):
    pyreadstat.write_sav(pd.DataFrame({"x": numbers}), tmp_path / "x.sav", variable_value_labels={"x": labels})
    return opened(tmp_path / "x.sav", numbers="x")


@pytest.mark.parametrize(
    ("value", "remedy"),
    [
        ("$1200", "bare numbers"),
        ("12 kg", "bare numbers"),
        ("100000+", "would bias the mean"),
        ("10 to 20", "give the column as --question"),
        ("Refused", '--na-values "x=Refused"'),
        ("1.2.3", "one decimal mark"),
    ],
)
def test_a_number_that_cannot_be_read_gets_its_line_value_and_remedy(value, remedy):
    message = refusal(column(1, value, 3), values)
    assert f"line 3: x is '{value}'" in message
    assert remedy in message


def test_blanks_and_named_words_are_missing():
    found = values(column(-1.5, "", "NA", "NaN", "Refused", "1,200.5"), na_values="x=Refused")
    np.testing.assert_array_equal(found, [-1.5, np.nan, np.nan, np.nan, np.nan, 1200.5])


@pytest.mark.parametrize(("delimiter", "written"), [(";", "52.000"), ("\t", "52,000"), (",", "52,000")])
def test_thousands_are_never_taken_for_decimals(delimiter, written):
    assert "decimals or thousands" in refusal(column(written, 0, delimiter=delimiter), values)
    decimal = "comma" if "." in written else "point"
    assert values(column(written, 0, delimiter=delimiter), decimal=decimal).tolist() == [52_000, 0]


def test_text_in_a_typed_file_may_hold_thousands_and_its_numbers_do_not():
    assert "decimals or thousands" in refusal(pd.DataFrame({"x": ["20.700", "1.234"]}), values)
    assert values(pd.DataFrame({"x": ["20.700", "1.234"]}), decimal="comma").tolist() == [20_700, 1234]
    assert values(pd.DataFrame({"x": [20.701, 1.234]}), decimal="comma").tolist() == [20.701, 1.234]


@pytest.mark.parametrize(
    ("numbers", "suspect"),
    [
        ([0, 30, 45, -9], True),
        ([20000, 51000, 999999], True),
        ([20000, 151000, 99999, 99999], True),
        ([-2, -1, 0, 1, 2], False),
        ([18, 70, 95, 99], False),
    ],
)
def test_a_code_that_stands_apart_gets_a_warning(numbers, suspect):
    assert codes(opened(column(*numbers), numbers="x")) == ["number_looks_missing"] * suspect


def test_labels_show_what_is_no_amount(tmp_path):
    refused = labelled(tmp_path, [30, 50, 99], {99: "Don't know"})
    np.testing.assert_array_equal(refused.roster.numbers[0].values, [30, 50, np.nan])
    assert codes(refused) == []
    assert codes(labelled(tmp_path, [30, 50, 97], {97: "97 or older"})) == ["number_top_coded"]
    assert codes(labelled(tmp_path, [1, 2], {1: "Under $10,000", 2: "$10,000 to $19,999"})) == ["number_is_coded"]
    assert codes(labelled(tmp_path, [1, 2], {1: "Less than $10,000", 2: "10 to under $20,000"})) == ["number_is_coded"]
    assert codes(labelled(tmp_path, [1, 2], {1: "Approve", 2: "Disapprove"})) == ["number_is_coded"]
    assert codes(labelled(tmp_path, [1, 2], {1: "1 room", 2: "2 rooms"})) == []
    assert codes(labelled(tmp_path, [0, 1], {0: "No", 1: "Yes"})) == []
