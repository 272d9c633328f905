"""One sheet of a workbook: .xlsx, .xlsb, .xls or .ods."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from itertools import count
from typing import TYPE_CHECKING, cast

from mht_cli.reading.files.choice import choose_part
from mht_cli.reading.files.compression import Content
from mht_cli.reading.files.dataset import Dataset
from mht_cli.reading.files.formats.sheets.dataset import Book, open_grid
from mht_cli.reading.files.formats.sheets.grid import Cells, Grid, Merge
from mht_cli.reading.files.formats.sheets.package import Package, look_over
from mht_cli.reading.files.formats.typed import reading_as, require_library
from mht_cli.reading.files.options import FileOptions

if TYPE_CHECKING:
    from python_calamine import CalamineSheet

_KIND = "a workbook"
_HINT = "if it has a password, remove that; otherwise save it again, or as CSV."


def open_workbook(content: Content, options: FileOptions, wanted: Sequence[str]) -> Dataset:
    require_library("python_calamine", content.name, _KIND)
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    with reading_as(content.name, _KIND, _HINT):
        package = look_over(content)
        with package.path.open("rb") as file:
            workbook = CalamineWorkbook.from_filelike(file)
        titles = workbook.sheet_names
        book = Book(content.name, "sheet", {"format": "excel"}, options.sheet is None and len(titles) > 1)

        def open_sheet(at: int) -> Dataset | None:
            if titles[at] in package.refusals:
                raise package.refusals[titles[at]]
            grid = _grid(workbook.get_sheet_by_name(titles[at]), package)
            return open_grid(book, grid, wanted, options.header_rows) if grid else None

        hidden = [
            sheet.name
            for sheet in workbook.sheets_metadata
            if sheet.typ != SheetTypeEnum.WorkSheet or sheet.visible != SheetVisibleEnum.Visible
        ]
        return choose_part(content.name, "sheet", titles, open_sheet, options.sheet, wanted, hidden)


def _grid(sheet: "CalamineSheet", package: Package) -> Grid | None:
    """The library's rows start at the sheet's first, and its columns at the first with a value."""
    if sheet.start is None:
        return None
    lines = package.closed_up.get(sheet.name)
    columns = (lines.columns if lines else range(sheet.start[1] + sheet.width))[sheet.start[1] :]

    def rows() -> Iterator[tuple[int, Cells]]:
        numbers = (row + 1 for row in lines.rows) if lines else count(1)
        return zip(numbers, cast(Iterator[Cells], sheet.iter_rows()), strict=False)

    merges = [
        Merge(top + 1, at, bottom + 1, bisect_right(columns, right) - 1)
        for (top, left), (bottom, right) in sheet.merged_cell_ranges or package.merges.get(sheet.name, [])
        if (at := bisect_left(columns, left)) < len(columns) and columns[at] == left and right >= left
    ]
    return Grid(sheet.name, rows, merges)
