"""An Excel workbook: the rows on one sheet, and any labels and missing codes on another."""

import datetime
import math
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path
from typing import Any

import pyarrow as pa
import xlsxwriter

from mht_cli.errors import OutputError
from mht_cli.output.datasets.plain import labelled_column, plain_column
from mht_cli.parallel.progress import counted
from mht_cli.variables.codes import code_texts
from mht_cli.variables.column import Column

_MOST_ROWS, _MOST_COLUMNS, _LONGEST_TEXT = 1_048_575, 16_384, 32_767
_LONGEST_NUMBER = 10**15
_ROWS_AT_ONCE = 2_000
_FORMATS = {
    datetime.date: "yyyy-mm-dd",
    datetime.datetime: "yyyy-mm-dd hh:mm:ss",
    datetime.time: "hh:mm:ss",
    datetime.timedelta: "[h]:mm:ss",
}


def write_workbook(columns: Sequence[Column], path: Path, labelled: Collection[int]) -> list[str]:
    """The columns at the positions `labelled` show their value labels."""
    rows = len(columns[0].values)
    if rows > _MOST_ROWS or len(columns) > _MOST_COLUMNS:
        raise OutputError(
            f"a sheet holds {_MOST_ROWS:,} rows and {_MOST_COLUMNS:,} columns, and there are {rows:,} and "
            f"{len(columns):,}.",
            "write Parquet or CSV.",
        )
    shown = [labelled_column(each) if at in labelled else each for at, each in enumerate(map(plain_column, columns))]
    options = {"constant_memory": True, "tmpdir": str(path.parent), "use_zip64": True}
    with xlsxwriter.Workbook(str(path), options) as book:
        _write_sheet(book, "Data", [each.name for each in columns], _rows(shown))
        if codebook := list(_codebook(columns)):
            _write_sheet(book, "Codebook", ["Variable", "Code", "Meaning", "Declared missing"], iter(codebook))
    return []


def _write_sheet(book: Any, title: str, header: Sequence[str], rows: Iterator[Sequence[Any]]) -> None:
    sheet, bold = book.add_worksheet(title), book.add_format({"bold": True})
    formats = {kind: book.add_format({"num_format": pattern}) for kind, pattern in _FORMATS.items()}
    sheet.freeze_panes(1, 0)
    for at, heading in enumerate(header):
        sheet.set_column(at, at, min(max(len(heading) + 2, 19), 40))
        sheet.write_string(0, at, heading, bold)
    for number, row in enumerate(rows, 1):
        for at, value in enumerate(row):
            kind = type(value)
            if (kind is float and math.isfinite(value)) or (kind is int and abs(value) < _LONGEST_NUMBER):
                sheet.write_number(number, at, value)
            elif kind is bool:
                sheet.write_boolean(number, at, value)
            elif kind in formats and _is_in_calendar(value):
                sheet.write_datetime(number, at, value, formats[kind])
            elif value is not None and (text := str(value)):
                if len(text) > _LONGEST_TEXT:
                    raise OutputError(
                        f"row {number} of {header[at]} is longer than a cell holds, {_LONGEST_TEXT:,} characters.",
                        "write Parquet or CSV.",
                    )
                sheet.write_string(number, at, text)  # Never as a formula.


def _is_in_calendar(value: Any) -> bool:
    """Excel has no time zones, no negative durations, and no dates before 1900, whose first months it gets wrong."""
    if isinstance(value, datetime.timedelta):
        return value >= datetime.timedelta(0)
    return getattr(value, "tzinfo", None) is None and getattr(value, "year", 2000) > 1900


def _rows(columns: Sequence[Column]) -> Iterator[Sequence[Any]]:
    for first in counted(range(0, len(columns[0].values), _ROWS_AT_ONCE), "Writing"):
        yield from zip(*(_cells(each.values[first : first + _ROWS_AT_ONCE]) for each in columns), strict=True)


def _cells(values: pa.ChunkedArray) -> list[Any]:
    kind = values.type
    if pa.types.is_timestamp(kind) or pa.types.is_duration(kind):
        is_instant = pa.types.is_timestamp(kind)
        values = values.cast(pa.timestamp("us", kind.tz) if is_instant else pa.duration("us"), safe=False)
    if pa.types.is_decimal(kind) or kind == pa.float32():
        values = values.cast(pa.string()).cast(pa.float64())
    try:
        cells: list[Any] = values.to_pylist()
    except (OverflowError, ValueError):
        return list(values.cast(pa.string()).to_pylist())  # A date past the year 9999.
    if values.type == pa.float64() and any(cell != cell for cell in cells):
        codes = code_texts(values.to_numpy(), "double")
        return [cell if cell == cell else code for cell, code in zip(cells, codes, strict=True)]
    return cells


def _codebook(columns: Sequence[Column]) -> Iterator[Sequence[Any]]:
    for column in columns:
        missing = ", ".join(column.storage.missing_as_text()) if column.storage else ""
        if column.codebook.label or missing:
            yield column.name, None, column.codebook.label, missing
        for code, label in column.codebook.value_labels.items():
            yield column.name, code, label
