"""One sheet of a workbook: .xlsx, .xlsb, .xls or .ods."""

from collections.abc import Generator, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING

from mht_cli.errors import InputError
from mht_cli.reading.buffers import text_array
from mht_cli.reading.fields import is_blank
from mht_cli.reading.files.compression import Content
from mht_cli.reading.files.dataset import Batch, Dataset, Request
from mht_cli.reading.files.formats.typed import BATCH_ROWS, as_requested, missing_library, reading_as, value_text
from mht_cli.reading.files.header import header_index, matching_columns, names_found, refuse_data_above
from mht_cli.reading.files.options import FileOptions
from mht_cli.reading.limits import MAX_ROWS_TO_HEADER
from mht_cli.wording import listed, quoted

if TYPE_CHECKING:
    from python_calamine import CalamineSheet, CalamineWorkbook

_KIND = "a workbook"
_HINT = "if it is a zip archive, unpack it; if it has a password, remove that; otherwise save it again, or as CSV."


@dataclass(frozen=True)
class _Sheet:
    cells: "CalamineSheet"
    first_rows: list[tuple[int, list[str]]]
    header_at: int
    """Among `first_rows`."""

    @property
    def header(self) -> list[str]:
        return self.first_rows[self.header_at][1]


class ExcelDataset(Dataset):
    def __init__(self, content: Content, options: FileOptions, wanted: Sequence[str]) -> None:
        super().__init__(content.name)
        try:
            from python_calamine import CalamineWorkbook
        except ImportError as error:
            raise missing_library(self.name, _KIND, "python-calamine") from error
        with reading_as(self.name, _KIND, _HINT), content.path.open("rb") as file:
            workbook = CalamineWorkbook.from_filelike(file)
            self._sheet = _choose_sheet(workbook, self.name, options.sheet, wanted)
            self._was_chosen = options.sheet is None and len(workbook.sheet_names) > 1
        self.header = tuple(self._sheet.header)
        rows, at = self._sheet.first_rows, self._sheet.header_at
        if at and rows[at - 1][0] + 1 == rows[at][0]:
            where = f"{self.name}, {self._place([rows[at - 1][0]], 0)}"
            refuse_data_above(rows[at - 1][1], self.header, [row for _, row in rows[at + 1 :]], wanted, where)

    def details(self) -> dict[str, str]:
        return {"format": "excel", "sheet": self._sheet.cells.name}

    def notes(self) -> tuple[str, ...]:
        sheet, notes = self._sheet, []
        if self._was_chosen:
            notes.append(f"Read the sheet {quoted(sheet.cells.name)} of {self.name}.")
        if sheet.header_at:
            number = sheet.first_rows[sheet.header_at][0]
            notes.append(f"The header of {self.name} is in row {number}; the rows above it were skipped.")
        return tuple(notes)

    def batches(self, requests: Sequence[Request]) -> Generator[Batch, None, None]:
        rows = islice(_filled_rows(self._sheet.cells), self._sheet.header_at + 1, None)
        with reading_as(self.name, _KIND, _HINT):
            while some := list(islice(rows, max(BATCH_ROWS // len(self.header), 1000))):
                texts = [text_array([value_text(row[request.position]) for _, row in some]) for request in requests]
                yield Batch(as_requested(texts, requests), partial(self._place, [number for number, _ in some]))

    def _place(self, numbers: Sequence[int], row: int) -> str:
        return f"sheet {quoted(self._sheet.cells.name)}, row {numbers[row]}"


def _filled_rows(cells: "CalamineSheet") -> Iterator[tuple[int, Sequence[object]]]:
    """Each with its number, as Excel shows it."""
    if cells.start is None:
        return
    for number, row in enumerate(cells.iter_rows(), 1):
        if not all(isinstance(cell, str) and is_blank(cell) for cell in row):
            yield number, row


def _open_sheet(workbook: "CalamineWorkbook", title: str, wanted: Sequence[str]) -> _Sheet | None:
    cells = workbook.get_sheet_by_name(title)
    first = islice(_filled_rows(cells), 2 * MAX_ROWS_TO_HEADER)
    rows = [(number, [value_text(cell) for cell in row]) for number, row in first]
    return _Sheet(cells, rows, header_index([row for _, row in rows], wanted)) if rows else None


def _choose_sheet(workbook: "CalamineWorkbook", name: str, given: str | None, wanted: Sequence[str]) -> _Sheet:
    """The one given, or else the only visible one that has the wanted columns."""
    from python_calamine import SheetTypeEnum, SheetVisibleEnum

    if given is None:
        titles = [
            sheet.name
            for sheet in workbook.sheets_metadata
            if sheet.typ == SheetTypeEnum.WorkSheet and sheet.visible == SheetVisibleEnum.Visible
        ]
    else:
        titles = [_title(workbook.sheet_names, name, given)]
    sheets = [sheet for title in titles if (sheet := _open_sheet(workbook, title, wanted))]
    if not sheets:
        what = name if given is None else f"{name}, sheet {quoted(titles[0])}"
        raise InputError(f"{what} is empty.", f"choose among {listed(workbook.sheet_names)} with --sheet.")
    most = max(names_found(sheet.header, wanted) for sheet in sheets)
    best = [sheet for sheet in sheets if names_found(sheet.header, wanted) == most]
    if len(best) > 1:
        raise InputError(
            f"{name}: the data could be in any of the sheets {listed([sheet.cells.name for sheet in best])}.",
            "choose one with --sheet.",
        )
    return best[0]


def _title(titles: Sequence[str], name: str, given: str) -> str:
    if matches := matching_columns(titles, given):
        return titles[matches[0]]
    if given.isdecimal() and 1 <= int(given) <= len(titles):
        return titles[int(given) - 1]
    raise InputError(
        f"{name} has no sheet {quoted(given)}. The sheets are {listed(titles, 40)}.",
        "give --sheet one of these names, or a number from 1.",
    )
