"""Workbooks and web pages."""

import datetime

import openpyxl
import pandas as pd
import pytest

from mht_cli.reading.files.dataset import Use
from mht_cli.reading.files.formats.sheets import extent
from tests.reading.files.samples import FIXTURES, WORKED, texts, zipped
from tests.reading.helpers import counts, read, refusal

ROWS = [["class", "attempts"], ["a", 1], ["a", 1], ["b", 2]]
EXPECTED = {("a", 1): 2, ("b", 2): 1}
HTML_ROWS = "".join(f"<tr><td>{label}<td>{effort}" for label, effort in ROWS)


def sheet_file(folder, rows, merged=(), **cells):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for place, value in cells.items():
        book.active[place] = value
    for span in merged:
        book.active.merge_cells(span)
    book.save(folder / "book.xlsx")
    return folder / "book.xlsx"


@pytest.mark.parametrize("ending", ["xlsx", "xls", "ods"])
def test_a_merged_cell_holds_its_value_in_all_its_rows(ending):
    assert counts(read(FIXTURES / f"merged_class.{ending}", count="n")) == WORKED


def test_grouped_counts_as_pandas_writes_them_read_whole(tmp_path):
    index = pd.MultiIndex.from_product([["x", "y"], ["a", "b"], [1, 2]], names=["wave", "class", "attempts"])
    grouped = pd.DataFrame({"n": range(1, 9)}, index)
    grouped.to_excel(tmp_path / "book.xlsx", engine="openpyxl")
    expected = {("a", 1): 1 + 5, ("a", 2): 2 + 6, ("b", 1): 3 + 7, ("b", 2): 4 + 8}
    assert counts(read(tmp_path / "book.xlsx", count="n")) == counts(read(grouped.reset_index(), count="n")) == expected


def test_a_merged_cell_holds_its_value_in_all_its_columns(tmp_path):
    path = sheet_file(tmp_path, [["class", "attempts", "n"], ["a", 2], ["b", 1, 5]], merged=["B2:C2"])
    assert counts(read(path, count="n")) == {("a", 2): 2, ("b", 1): 5}


def test_a_title_and_a_footnote_across_the_table_are_no_data(tmp_path):
    path = sheet_file(tmp_path, [["Survey"], *ROWS, ["Source: synthetic"]], merged=["A1:B1", "A6:B6"])
    reading = read(path)
    assert counts(reading) == EXPECTED
    assert "from row 6" in reading.notes[-1]


def test_a_header_may_be_merged_down_and_across(tmp_path):
    rows = [["class", "Fieldwork"], [None, "attempts", "mode"], *([*row, "web"] for row in ROWS[1:])]
    assert counts(read(sheet_file(tmp_path, rows, merged=["A1:A2", "B1:C1"]))) == EXPECTED


def test_a_binary_workbook_is_read():
    assert counts(read(FIXTURES / "plain.xlsb")) == EXPECTED


@pytest.mark.parametrize("name", ["stray_cell.xlsx", "stray_other_sheet.xlsx"])
def test_a_stray_cell_does_not_block_the_data(name):
    assert sum(counts(read(FIXTURES / name)).values()) == 40


def test_rows_keep_their_numbers_where_a_far_cell_is_closed_up(tmp_path):
    assert counts(read(sheet_file(tmp_path, ROWS, XFD1048576="note"))) == EXPECTED
    assert "row 900000: attempts is 9" in refusal(sheet_file(tmp_path, ROWS, A900000="b", B900000=9, XFD1="note"))


def test_scattered_cells_that_cannot_be_closed_up_are_refused_by_name(tmp_path, monkeypatch):
    monkeypatch.setattr(extent, "_HARMLESS_AREA", 100)
    scattered = {f"{extent.column_name(at)}{at + 10}": 1 for at in range(100)}
    assert "as far out as CV109" in refusal(sheet_file(tmp_path, ROWS, **scattered))


def test_a_far_cell_in_an_ods_sheet_is_refused_by_name_and_spares_the_other_sheets():
    def cell(value):
        kind = 'string"' if isinstance(value, str) else f'float" office:value="{value}"'
        return f'<table:table-cell office:value-type="{kind}><text:p>{value}</text:p></table:table-cell>'

    data = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in ROWS)
    far = (
        '<table:table-row table:number-rows-repeated="999995"><table:table-cell/></table:table-row><table:table-row>'
        f'<table:table-cell table:number-columns-repeated="1023"/>{cell("x")}</table:table-row>'
    )
    content = (
        "<office:document-content><office:body><office:spreadsheet>"
        f'<table:table table:name="Notes">{data}{far}</table:table><table:table table:name="Data">{data}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    parts = {"mimetype": "application/vnd.oasis.opendocument.spreadsheet", "META-INF/manifest.xml": "<manifest/>"}
    book = zipped(parts | {"content.xml": content})
    assert counts(read(book)) == EXPECTED
    assert "AMJ1000000" in refusal(book, sheet="Notes")


def test_a_far_cell_in_an_xls_sheet_is_refused_by_name_and_spares_the_other_sheets():
    assert counts(read(FIXTURES / "stray_cell.xls")) == EXPECTED
    assert "IV65536" in refusal(FIXTURES / "stray_cell.xls", sheet="Notes")


def test_dates_and_long_durations_are_copied_whole(tmp_path):
    values = [datetime.timedelta(hours=25), datetime.time(1, 2), datetime.datetime(2025, 1, 31, 4), 0.1, "007"]
    path = sheet_file(tmp_path, [["x", "n"], *([value, 1] for value in values)])
    assert texts(path, "x", Use.COPY) == ["25:00:00", "01:02:00", "2025-01-31 04:00:00", "0.1", "007"]


@pytest.mark.parametrize(
    "page",
    [
        f"<table>{HTML_ROWS}</table>",
        f"\ufeff\n<!DOCTYPE html><html><style>td {{}}</style><body><h1>Export</h1><table>{HTML_ROWS}</table>",
        f'<?xml version="1.0"?><html><table><tr><td>Menu</table><TABLE>{HTML_ROWS}</TABLE></html>',
        f"<html><table><tr><td><table>{HTML_ROWS}</table></td></tr></table>",
        f"<html><table>{HTML_ROWS}</table>".encode("utf-16"),
        "<table><tr><th>class<th>attempts<tr><td rowspan=2><b>a</b>&nbsp;<td>1<tr><td>1<tr><td>b<td>2</table>",
    ],
)
def test_a_web_page_gives_its_table(page):
    assert counts(read(page)) == EXPECTED


def test_a_web_page_is_decoded_as_it_declares():
    page = f'<html><meta charset="windows-1251"><table>{HTML_ROWS}<tr><td>да &amp; нет<td>3</table>'.encode("cp1251")
    assert counts(read(page)) == EXPECTED | {("да & нет", 3): 1}


@pytest.mark.parametrize(
    ("page", "cause"),
    [
        (f"<html><table>{HTML_ROWS}", "cut off"),
        (f"<table><tr>{'<td colspan=1000>' * 16}{'<tr><td>' * 1300}</table>", "20,000,000 cells"),
        ("<html><body>Please log in</body></html>", "has no table"),
        (f"<table>{HTML_ROWS}</table>" * 2, "--sheet"),
        ('<?xml version="1.0"?><?mso-application progid="Excel.Sheet"?><Workbook/>', "is XML"),
    ],
    ids=lambda text: text[-20:],
)
def test_a_page_without_one_whole_table_is_refused_with_the_cause(page, cause):
    assert cause in refusal(page)
