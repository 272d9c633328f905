"""SPSS, Stata and SAS. The numbers that stand for dates are worked out here from each system's origin."""

import datetime
import gzip
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from mht_cli.errors import InputError
from mht_cli.reading.files.dataset import Use
from tests.reading.files.samples import FIXTURES, WORKED, statistical, texts, zipped
from tests.reading.helpers import codes, counts, read, refusal

DAY = datetime.date(2025, 4, 1)
SINCE_1960 = (DAY - datetime.date(1960, 1, 1)).days
SPSS_SECONDS = (DAY - datetime.date(1582, 10, 14)).days * 86_400


@pytest.mark.parametrize(
    ("ending", "display_format", "value", "expected"),
    [
        ("dta", "%tm", 65 * 12 + 3, "2025-04"),
        ("dta", "%tmMon_CCYY", 65 * 12 + 3, "2025-04"),
        ("dta", "%tq", 65 * 4 + 1, "2025-Q2"),
        ("dta", "%th", 65 * 2 + 1, "2025-H2"),
        ("dta", "%tw", 65 * 52 + 51, "2025-W52"),
        ("dta", "%ty", 2025, "2025"),
        ("dta", "%tm", -1, "1959-12"),
        ("dta", "%td", SINCE_1960, "2025-04-01"),
        ("dta", "%tdCCYY-NN-DD", SINCE_1960, "2025-04-01"),
        ("dta", "%tdMon_CCYY", SINCE_1960 + 9, "2025-04"),
        ("dta", "%tc", (SINCE_1960 * 86_400 + 61) * 1000, "2025-04-01 00:01:01"),
        ("dta", "%tC", (SINCE_1960 * 86_400 + 61 + 27) * 1000, "2025-04-01 00:01:01"),
        ("sav", "MOYR8", SPSS_SECONDS, "2025-04"),
        ("sav", "QYR8", SPSS_SECONDS, "2025-Q2"),
        ("sav", "WKYR10", SPSS_SECONDS, "2025-W13"),
        ("sav", "ADATE10", SPSS_SECONDS, "2025-04-01"),
        ("sav", "JDATE7", SPSS_SECONDS, "2025-04-01"),
        ("sav", "DATETIME20", SPSS_SECONDS + 61, "2025-04-01 00:01:01"),
        ("sav", "TIME8", 25 * 3600, "25:00:00"),
        ("sav", "DTIME11", 49 * 3600 + 1, "49:00:01"),
        ("sav", "TIME8", -90, "-00:01:30"),
        ("xpt", "MONYY7.", SINCE_1960, "2025-04"),
        ("xpt", "YYMMN6.", SINCE_1960, "2025-04"),
        ("xpt", "YYQ6.", SINCE_1960, "2025-Q2"),
        ("xpt", "YEAR4.", SINCE_1960, "2025"),
        ("xpt", "WEEKV9.", SINCE_1960, DAY.strftime("%G-W%V")),
        ("xpt", "WEEKU9.", SINCE_1960, DAY.strftime("%Y-W%U")),
        ("xpt", "WEEKW9.", SINCE_1960, DAY.strftime("%Y-W%W")),
        ("xpt", "DTMONYY7.", SINCE_1960 * 86_400, "2025-04"),
        ("xpt", "DATE9.", SINCE_1960, "2025-04-01"),
        ("xpt", "TIME8.", 25 * 3600, "25:00:00"),
    ],
)
def test_a_date_a_period_or_a_duration_reads_as_its_format_means(tmp_path, ending, display_format, value, expected):
    path = statistical(
        tmp_path, ending, {"when": [float(value), np.nan], "n": [1, 2]}, variable_format={"when": display_format}
    )
    assert texts(path, "when") == [expected, ""]


def test_a_copy_keeps_what_a_period_format_hides_and_a_date_past_any_calendar(tmp_path):
    columns = {"month": [SPSS_SECONDS + 86_400.0] * 2, "far": [1e20, SPSS_SECONDS]}
    path = statistical(tmp_path, "sav", columns, variable_format={"month": "MOYR8", "far": "DATE11"})
    assert texts(path, "month", Use.COPY) == ["2025-04-02"] * 2
    assert texts(path, "far", Use.COPY) == ["1e+20", "2025-04-01"]


def test_a_float_of_four_bytes_is_spelled_as_it_was_typed(tmp_path):
    pd.DataFrame({"x": np.float32([0.1, 16_777_216])}).to_stata(tmp_path / "survey.dta")
    assert texts(tmp_path / "survey.dta", "x") == texts(tmp_path / "survey.dta", "x", Use.COPY) == ["0.1", "16777216"]


def old_file(folder, ending, word):
    """A format that declares no encoding, with these bytes as a class."""
    mark = "#" * len(word)
    settings = {"version": 13} if ending == "dta" else {}
    path = statistical(folder, ending, {"status": [mark, "b"], "attempts": [1, 2]}, **settings)
    return path.read_bytes().replace(mark.encode(), word)


@pytest.mark.parametrize("ending", ["dta", "xpt"])
@pytest.mark.parametrize(
    ("word", "encoding", "given", "warnings"),
    [
        ("occupé", "utf-8", None, []),
        ("occupé", "cp1252", None, ["encoding_guessed"]),
        ("취업자", "euc-kr", "euc-kr", []),
        ("취업자", "euc-kr", "euc_kr", []),
        ("occupé", "mac-roman", "mac_roman", []),
    ],
)
def test_an_undeclared_encoding_is_treated_as_that_of_text(tmp_path, ending, word, encoding, given, warnings):
    reading = read(old_file(tmp_path, ending, word.encode(encoding)), class_column="status", encoding=given)
    assert (counts(reading), codes(reading)) == ({(word, 1): 1, ("b", 2): 1}, warnings)


def test_text_that_is_not_in_the_given_encoding_is_refused(tmp_path):
    data = old_file(tmp_path, "dta", "élève".encode("cp1252"))
    assert "is not in utf-8" in refusal(data, class_column="status", encoding="utf-8")


@pytest.mark.parametrize(
    ("labels", "is_doubtful"),
    [
        ({4: "4 or higher"}, True),
        ({1: "1", 2: "2", 3: "3", 4: "4 ou plus"}, True),
        ({1: "1 Versuch", 2: "2 Versuche", 3: "3 Versuche", 4: "ab 4 Versuche"}, True),
        ({1: "1回", 2: "2回", 3: "3回", 4: "4回以上"}, True),
        ({1: "one", 2: "two", 3: "three", 4: "four at the least"}, True),
        ({1: "1 call", 2: "2 calls", 3: "3 calls", 4: "4 calls"}, False),
        ({1: "first call", 2: "second call", 3: "third call", 4: "fourth call"}, False),
        ({1: "1st", 2: "2nd", 3: "3rd", 4: "4th"}, False),
    ],
)
@pytest.mark.parametrize("ending", ["sav", "dta"])
def test_a_top_effort_whose_label_says_more_than_the_others_is_not_silent(tmp_path, ending, labels, is_doubtful):
    columns = {"status": list("abab"), "attempts": [1, 2, 3, 4]}
    path = statistical(tmp_path, ending, columns, variable_value_labels={"attempts": labels})
    try:
        noticed = codes(read(path, class_column="status")) == ["effort_may_be_top_code"]
    except InputError as error:
        noticed = labels[4] in error.message
    assert noticed == is_doubtful


def test_one_data_set_of_a_transport_file_is_read():
    path = FIXTURES / "two_datasets.xpt"
    assert "'JAN', 'FEB'" in refusal(path, class_column="status")
    assert counts(read(path, class_column="status", sheet="jan")) == WORKED
    assert sum(counts(read(path, class_column="status", sheet="2")).values()) == 100


@pytest.mark.parametrize("version", [5, 8])
def test_transport_files_that_were_joined_are_told_apart_by_their_columns(tmp_path, version):
    parts = [
        statistical(tmp_path, "xpt", columns, table_name=name, file_format_version=version).read_bytes()
        for name, columns in (("NOTES", {"x": [1.0] * 3}), ("DATA", {"class": ["a", "b"], "attempts": [1, 2]}))
    ]
    assert counts(read(b"".join(parts))) == counts(read(b"".join(parts[::-1]))) == {("a", 1): 1, ("b", 2): 1}


@pytest.mark.parametrize("data", ["survey.sas7bdat", "survey.sas7bdat.gz"])
@pytest.mark.parametrize("catalog", ["survey.sas7bcat", "survey.sas7bcat.gz", "FORMATS.sas7bcat"])
def test_a_catalog_beside_a_sas_file_gives_its_labels(tmp_path, data, catalog):
    for name, kind in ((data, "sas7bdat"), (catalog, "sas7bcat")):
        packed = (FIXTURES / f"survey.{kind}.gz").read_bytes()
        (tmp_path / name).write_bytes(packed if name.endswith(".gz") else gzip.decompress(packed))
    assert counts(read(tmp_path / data)) == {("Employed", 1): 1, ("Employed", 2): 1, ("Inactive", 1): 2}


def test_a_catalog_in_the_same_archive_counts_too_and_without_one_the_codes_stand(tmp_path):
    names = ("survey.sas7bdat", "survey.sas7bcat")
    data = zipped({f"out/{name}": gzip.decompress((FIXTURES / f"{name}.gz").read_bytes()) for name in names})
    assert texts(data, "class") == ["Employed"] * 2 + ["Inactive"] * 2
    alone = Path(shutil.copy(FIXTURES / "survey.sas7bdat.gz", tmp_path))
    assert texts(alone, "class") == list("1122")
    assert texts(alone, "income", Use.COPY) == ["10", ".A", "30", "40"]
    assert texts(alone, "income", Use.NUMBER) == ["10", "", "30", "40"]


def test_a_column_of_many_numbers_keeps_its_missing_codes_apart(tmp_path):
    values = [*(np.arange(3000) + 0.5), 99_998, 99_999]
    path = statistical(tmp_path, "sav", {"x": values}, missing_ranges={"x": [{"lo": 99_998, "hi": 99_999}]})
    assert texts(path, "x", Use.COPY)[-3:] == ["2999.5", "99998", "99999"]
    assert texts(path, "x", Use.NUMBER)[-3:] == ["2999.5", "", ""]
