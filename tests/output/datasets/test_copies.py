"""Columns come out of `mht weights` whole. They are read back by pyreadstat, pandas and openpyxl."""

import datetime
import sys
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pyarrow.parquet
import pyreadstat
import pytest

import mht_cli
from mht_cli.output.datasets.names import legal_names
from tests.reading.files.samples import statistical

BASE = {"status": [1.0, 2, 1, 2], "attempts": [1.0, 1, 2, 1]}
STATUS = {1: "employed", 2: "inactive"}
SPSS_2025 = (datetime.date(2025, 1, 1) - datetime.date(1582, 10, 14)).days * 86_400.0
STATA_2025 = (datetime.date(2025, 1, 1) - datetime.date(1960, 1, 1)).days


@pytest.fixture
def weigh(mht):
    def run(path, ending):
        outcome = mht(f"weights {path} --class status --max-attempts 2 -o out.{ending}")
        assert outcome.code == 0, outcome.err
        return outcome.err

    return run


def raw(path):
    reader = getattr(pyreadstat, f"read_{Path(path).suffix[1:]}")
    return reader(str(path), user_missing=True, disable_datetime_conversion=True)


def copied(column):
    return pd.read_csv("out.csv", dtype=str, keep_default_na=False)[column].tolist()


@pytest.fixture
def spss(tmp_path):
    columns = {
        "income": [10.5, 99_998, 99_999, np.nan],
        "score": [1.0, 95, -1, 97],
        "note": ["a", "NA", "é" * 200, ""],
        "length": [25 * 3600.0, 1, 2, np.nan],
        "day": [SPSS_2025, -9, SPSS_2025, np.nan],
    }
    return statistical(
        tmp_path,
        "sav",
        BASE | columns,
        column_labels={"income": "Yearly income"},
        variable_value_labels={"status": STATUS, "income": {99_999: "Refused"}, "note": {"a": "Absent"}},
        missing_ranges={"income": [99_998, 99_999], "score": [{"lo": 90, "hi": 99}, -1], "note": ["NA"], "day": [-9]},
        variable_format={"length": "TIME8", "day": "ADATE10"},
        variable_measure={"income": "scale"},
    )


@pytest.fixture
def stata(tmp_path):
    columns = {
        "income": pd.Series([1.0, "a", "b", np.nan], dtype=object),
        "far": [4e6, STATA_2025, np.nan, 1e15],
        "month": [780.0] * 4,
        "essay": ["x" * 3000, "y"] * 2,
    }
    return statistical(
        tmp_path,
        "dta",
        BASE | columns,
        variable_value_labels={"status": STATUS, "income": {"a": "Refused"}},
        missing_user_values={"income": ["a", "b"]},
        variable_format={"far": "%td", "month": "%tm"},
    )


@pytest.mark.parametrize("source", ["spss", "stata"])
def test_a_file_comes_back_in_its_own_format_as_it_was(weigh, request, source):
    path = request.getfixturevalue(source)
    weigh(path, path.suffix[1:])
    (before, described), (after, now) = raw(path), raw(f"out{path.suffix}")
    pd.testing.assert_frame_equal(after.drop(columns="mht_weight"), before)
    for kept in ("variable_value_labels", "missing_ranges", "missing_user_values"):
        assert getattr(now, kept) == getattr(described, kept)
    for kept in ("column_names_to_labels", "original_variable_types", "variable_measure"):
        assert getattr(now, kept).items() >= getattr(described, kept).items()


def test_csv_keeps_missing_codes_durations_and_far_dates(weigh, spss, stata):
    weigh(spss, "csv")
    assert copied("status") == ["employed", "inactive"] * 2
    assert copied("income") == ["10.5", "99998", "99999", ""]
    assert copied("score") == ["1", "95", "-1", "97"]
    assert copied("note")[:2] == ["a", "NA"]
    assert copied("length") == ["25:00:00", "00:00:01", "00:00:02", ""]
    assert copied("day") == ["2025-01-01", "-9", "2025-01-01", ""]
    weigh(stata, "csv")
    assert copied("income") == ["1", ".a", ".b", ""]
    far = np.datetime64("1960-01-01") + np.timedelta64(4_000_000, "D")
    assert copied("far") == [str(far), "2025-01-01", "", "1000000000000000"]
    assert copied("month") == ["2025-01"] * 4


def test_missing_codes_of_spss_become_statas_letters(weigh, spss):
    assert "income's 99998 is .a" in weigh(spss, "dta")
    rows, described = raw("out.dta")
    assert rows.income.tolist()[:3] == [10.5, "a", "b"]
    assert described.variable_value_labels["income"] == {"a": "99998", "b": "Refused"}
    assert rows.day.tolist()[:2] == [STATA_2025, "a"]


def test_statas_letters_become_missing_codes_of_spss(weigh, stata):
    assert "income's .a is -101" in weigh(stata, "sav")
    rows, described = pyreadstat.read_sav("out.sav", disable_datetime_conversion=True)
    assert rows.income.notna().tolist() == [True, False, False, False]
    assert described.variable_value_labels["income"] == {-101: "Refused", -102: ".b"}
    assert (rows.month[0], described.original_variable_types["month"]) == (SPSS_2025, "MOYR8")


def test_parquet_keeps_codes_and_labels_for_pandas_and_for_mht(mht, weigh, spss):
    weigh(spss, "parquet")
    rows = pd.read_parquet("out.parquet")
    assert rows.income.tolist()[:3] == [10.5, 99_998, 99_999]
    assert rows.length[0] == pd.Timedelta(hours=25)
    assert rows.attrs["value_labels"]["status"] == {"1": "employed", "2": "inactive"}
    assert rows.attrs["missing_codes"]["score"] == ["90 to 99", "-1"]
    line = "--question status --number income --method calibration --no-interval"
    again, first = mht(f"tabulate out.parquet {line}").json, mht(f"tabulate {spss} {line}").json
    assert (again["questions"], again["numbers"]) == (first["questions"], first["numbers"])
    assert again["numbers"][0]["mean"]["estimate"] == 10.5


def test_a_workbook_has_a_codebook(weigh, spss):
    weigh(spss, "xlsx")
    book = openpyxl.load_workbook("out.xlsx")
    data, codebook = list(book["Data"].values), list(book["Codebook"].values)
    assert data[1][:6] == ("employed", 1, 10.5, 1, "a", datetime.timedelta(hours=25))
    assert ("income", None, "Yearly income", "99998, 99999") in codebook
    assert ("income", "99999", "Refused", None) in codebook


def test_a_data_frame_shows_the_labels_of_the_named_columns(spss):
    rows = mht_cli.weights(spss, class_column="status", max_attempts=2).to_frame()
    assert rows.status.cat.categories.tolist() == ["employed", "inactive"]
    assert rows.income.tolist()[:3] == [10.5, 99_998, 99_999]
    assert rows.attrs["variable_labels"]["income"] == "Yearly income"


@pytest.mark.parametrize(
    ("delimiter", "texts", "expected"),
    [
        (",", ["1", "2", "NA", "-3"], [1, 2, None, -3]),
        (",", ["1.250", "2.500", "", "3"], [1.25, 2.5, None, 3]),
        (";", ["1,5", "2,25", "", "3"], [1.5, 2.25, None, 3]),
        (",", ["2025-01-31"] * 4, [datetime.date(2025, 1, 31)] * 4),
        (",", ["007", "1", "2", "3"], None),
        (",", ["12345678901234567890", "1", "2", "3"], None),
        (",", ["1.1", "1.10", "2", "3"], None),
        (",", ["2025-02-31", "2025-01-31"] * 2, None),
        ("\t", ["45,000", "1,250", "900", "3"], None),
        (";", ["45.000", "1.250", "900", "3"], None),
    ],
)
def test_text_gets_a_type_only_where_every_value_survives(weigh, delimiter, texts, expected):
    pd.DataFrame(BASE | {"x": texts}).astype({"status": int, "attempts": int}).to_csv("in.csv", sep=delimiter)
    weigh("in.csv", "parquet")
    assert pyarrow.parquet.read_table("out.parquet")["x"].to_pylist() == (expected or texts)


@pytest.mark.parametrize(
    ("ending", "texts", "expected"),
    [
        ("csv", ["20.700", "900"], ["20.700", "900"]),
        ("csv", ["1,250", "3"], [1.25, 3]),
        ("xlsx", ["20.700", "9"], ["20.700", "9"]),
    ],
)
def test_the_users_decimal_mark_holds_for_copied_text(mht, ending, texts, expected):
    rows = pd.DataFrame(BASE | {"x": texts * 2})
    (rows.to_csv if ending == "csv" else rows.to_excel)(f"in.{ending}", index=False)
    assert mht(f"weights in.{ending} --class status --max-attempts 2 --decimal comma -o out.parquet").code == 0
    assert pd.read_parquet("out.parquet").x.tolist() == expected * 2


def test_a_formula_stays_text_in_a_workbook(weigh):
    pd.DataFrame(BASE | {"x": "=1+1"}).to_csv("in.csv", index=False)
    weigh("in.csv", "xlsx")
    cell = openpyxl.load_workbook("out.xlsx")["Data"]["C2"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")


@pytest.mark.parametrize("ending", ["sav", "dta"])
def test_arrows_types_go_into_spss_and_stata(weigh, ending):
    columns = {
        "kind": pd.Categorical(["b", "a", None, "b"], ["b", "a"]),
        "big": np.array([2**63 + 5] * 4, np.uint64),
        "ratio": [np.inf, 1.5] * 2,
        "nothing": [np.nan] * 4,
    }
    pd.DataFrame(BASE | columns).to_parquet("in.parquet")
    assert ("no infinite numbers" in weigh("in.parquet", ending)) == (ending == "dta")
    rows, described = raw(f"out.{ending}")
    assert (rows.kind.tolist()[:2], described.variable_value_labels["kind"]) == ([1, 2], {1: "b", 2: "a"})
    assert (rows.big[0], rows.ratio[1], rows.nothing.count()) == (str(2**63 + 5), 1.5, 0)


def test_names_are_made_legal_and_a_legal_one_stays():
    names = ["my col", "my_col", "1st", "by", "if", "x", "X", "", "é" * 40]
    assert legal_names(names, "spss") == ["my_col_2", "my_col", "v1st", "by_2", "if", "x", "X_2", "v8", "é" * 30]
    assert legal_names(names, "stata") == ["my_col_2", "my_col", "v1st", "by", "if_2", "x", "X", "v8", "é" * 14]


def test_a_guess_at_the_encoding_of_a_copied_column_is_a_warning(weigh, tmp_path):
    path = statistical(tmp_path, "dta", BASE | {"town": ["Orl#ans"] * 4}, version=13)
    path.write_bytes(path.read_bytes().replace(b"l#a", "léa".encode("cp1252")))
    assert "[encoding_guessed]" in weigh(path, "csv")
    assert copied("town")[0] == "Orléans"


def test_a_missing_library_is_named_before_any_work(mht, monkeypatch):
    monkeypatch.setitem(sys.modules, "xlsxwriter", None)
    assert "pip install xlsxwriter" in mht("weights absent.csv --max-attempts 2 -o out.xlsx").err
