import gzip
import sys

import openpyxl
import pandas as pd
import pyreadstat
import pytest

from mht_cli.errors import UsageError
from mht_cli.reading.files.formats.statistical import dataset as statistical
from tests.reading.helpers import counts, labels, read, refusal

SURVEY = pd.DataFrame({"id": [1e10, 2, 3], "class": ["01", "NA", "NA"], "attempts": [1.0, 2, 2], "w": [0.1, 1.234, 2]})
EXPECTED = {("01", 1): 1, ("NA", 2): 2}
WRITERS = {
    "parquet": pd.DataFrame.to_parquet,
    "xlsx": lambda frame, path: frame.to_excel(path, engine="openpyxl"),
    "sav": pyreadstat.write_sav,
    "zsav": lambda frame, path: pyreadstat.write_sav(frame, path, compress=True),
    "por": pyreadstat.write_por,
    "dta": lambda frame, path: frame.rename(columns={"class": "Class"}).to_stata(path, version=118),
    "old.dta": lambda frame, path: frame.rename(columns={"class": "Class"}).to_stata(path, version=114),
    "xpt": pyreadstat.write_xport,
}


def written(frame, folder, ending):
    path = folder / f"survey.{ending}"
    WRITERS[ending](frame, path)
    return path


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, cells in sheets.items():
        sheet = book.create_sheet(title)
        for row in cells:
            sheet.append(row)
    book.save(path)
    return path


@pytest.mark.parametrize("ending", WRITERS)
def test_every_format_is_told_by_its_bytes_and_gives_the_same_tally(tmp_path, ending):
    data = written(SURVEY, tmp_path, ending).read_bytes()
    assert counts(read(data)) == counts(read(gzip.compress(data))) == EXPECTED
    assert counts(read(data, weight="w"), "weight") == pytest.approx({("01", 1): 0.1, ("NA", 2): 3.234})


@pytest.mark.parametrize("ending", WRITERS)
def test_a_file_that_is_cut_off_is_refused(tmp_path, ending):
    data = written(pd.concat([SURVEY] * 100, ignore_index=True), tmp_path, ending).read_bytes()
    refusal(data[: len(data) * 3 // 4 + 1])


@pytest.mark.parametrize(
    ("ending", "module", "library"),
    [("sav", "pyreadstat", "pyreadstat"), ("xlsx", "python_calamine", "python-calamine")],
)
def test_a_missing_library_is_named(tmp_path, monkeypatch, ending, module, library):
    path = written(SURVEY, tmp_path, ending)
    monkeypatch.setitem(sys.modules, module, None)
    assert f"pip install {library}" in refusal(path)


def test_value_labels_and_declared_missing_values_are_honoured(tmp_path):
    path = tmp_path / "survey.sav"
    frame = pd.DataFrame({"class": [1, 2, 3, 9, 1, 1], "attempts": [1, 2, 2, 1, 99, 1], "r": [1, 1, 1, 1, 1, 2]})
    value_labels = {"class": {1: "Owns", 2: "Rents", 9: "Refused"}, "attempts": {1: "1 call"}, "r": {1: "Yes", 2: "No"}}
    pyreadstat.write_sav(
        frame, path, variable_value_labels=value_labels, missing_ranges={"class": [9], "attempts": [99]}
    )
    assert "row 4: class is blank" in refusal(path, responded="r")
    reading = read(path, responded="r", missing="drop")
    assert counts(reading) == {("Owns", 1): 1, ("Rents", 2): 1, ("3", 2): 1, (None, 0): 1}
    for code_or_label in ("class=2", "rents"):
        assert read(path, responded="r", missing="drop", na_values=(code_or_label,)).dropped == 3


@pytest.mark.parametrize("label", ["3 or more", "3-4 calls", "Don't know"])
def test_an_effort_whose_label_belies_its_code_is_refused(tmp_path, label):
    path = tmp_path / "survey.sav"
    frame = pd.DataFrame({"class": ["a", "b"], "attempts": [1, 3]})
    pyreadstat.write_sav(frame, path, variable_value_labels={"attempts": {3: label}})
    assert f"row 2: attempts is {label!r}" in refusal(path)


def test_a_status_goes_by_its_code_unless_its_label_says_the_opposite(tmp_path):
    path = tmp_path / "survey.sav"
    frame = pd.DataFrame({"class": ["a", "b"], "attempts": [1, 2], "r": [1, 0]})
    pyreadstat.write_sav(frame, path, variable_value_labels={"r": {1: "Completed", 0: "Not completed"}})
    assert counts(read(path, responded="r")) == {("a", 1): 1, (None, 0): 1}
    for value_labels, cause in (({1: "Non-response"}, "row 1: r is 'Non-response'"), ({0: "Complete"}, "row 2")):
        pyreadstat.write_sav(frame, path, variable_value_labels={"r": value_labels})
        assert cause in refusal(path, responded="r")


def test_a_lettered_missing_value_of_stata_is_missing_even_with_a_label(tmp_path):
    path = tmp_path / "survey.dta"
    frame = pd.DataFrame({"tenure": [1, "a"], "attempts": [1, 2]})
    value_labels = {"tenure": {1: "Owns", "a": "Refused"}}
    pyreadstat.write_dta(frame, path, variable_value_labels=value_labels, missing_user_values={"tenure": ["a"]})
    reading = read(path, class_column="tenure", missing="drop")
    assert (counts(reading), reading.dropped) == ({("Owns", 1): 1}, 1)


@pytest.mark.parametrize("ending", ["sav", "zsav", "dta", "xpt", "por"])
@pytest.mark.parametrize("cells", [4, 6])
def test_a_statistical_file_read_in_parts_loses_and_repeats_no_row(tmp_path, monkeypatch, ending, cells):
    monkeypatch.setattr(statistical, "_CELLS_AT_ONCE", cells)
    assert counts(read(written(SURVEY, tmp_path, ending))) == EXPECTED


def test_the_sheet_with_the_wanted_columns_is_read_and_rows_keep_their_numbers(tmp_path):
    data = [[], [], [None, "Title"], [None, "class", "attempts"], [None, "a", 1], [], [None, "b", 9]]
    path = workbook(tmp_path / "book.xlsx", About=[["A codebook"]], Empty=[], Data=data)
    assert "sheet 'Data', row 7: attempts is 9" in refusal(path)


def test_two_sheets_of_data_need_a_choice(tmp_path):
    path = workbook(
        tmp_path / "book.xlsx", May=[["class", "attempts"], ["a", 1]], June=[["class", "attempts"], ["b", 2]]
    )
    assert "--sheet" in refusal(path)
    assert counts(read(path, sheet="june")) == counts(read(path, sheet="2")) == {("b", 2): 1}
    assert "The sheets are 'May', 'June'" in refusal(path, sheet="July")


def test_a_data_frame_of_any_types_passes_the_same_checks():
    frame = pd.DataFrame(
        {
            "class": pd.Categorical(["a", "b", None]),
            "attempts": pd.array([1, 2, None], dtype="Int64"),
            "r": [True, True, False],
            "month": pd.period_range("2024-01", periods=3, freq="M"),
            "day": pd.to_datetime(["2024-01-31"] * 3),
            "age": pd.cut([20, 40, 40], [18, 30, 65]),
            "mixed": [1.0, "x", 10**20],
            "id": [1e10, 2.5, 3],
        },
        index=[10, 20, 30],
    )
    reading = read(frame, responded="r", groups=("month", "day", "age", "mixed", "id"))
    assert counts(reading) == {("a", 1): 1, ("b", 2): 1, (None, 0): 1}
    assert [labels(factor)[1] for factor in reading.tally.groups] == [
        "2024-01",
        "2024-01-31",
        "(18, 30]",
        "1",
        "10000000000",
    ]
    assert "the data frame, index 30: attempts is blank" in refusal(frame)


def test_text_options_do_not_apply_to_other_formats(tmp_path):
    for origin in (SURVEY, written(SURVEY, tmp_path, "parquet")):
        with pytest.raises(UsageError, match="--delimiter does not apply"):
            read(origin, delimiter=";")
