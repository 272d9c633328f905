"""A sheet that is filled from the top, and whose text is never a formula."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from mht_cli.errors import OutputError
from mht_cli.wording import printable

_MOST_ROWS, _MOST_COLUMNS = 1_048_576, 16_384
_LINE_POINTS, _TALLEST_POINTS = 15, 409
_INK, _GREY = "#1F3864", "#666666"
_STYLES: Mapping[str, Mapping[str, Any]] = {
    "title": {"bold": True, "font_size": 16, "font_color": _INK},
    "section": {"bold": True, "font_size": 12, "font_color": _INK},
    "heading": {"bold": True, "font_color": "#FFFFFF", "bg_color": _INK, "text_wrap": True, "valign": "bottom"},
    "base": {"bg_color": "#E8ECF4"},
    "wrap": {"text_wrap": True},
    "right": {"align": "right"},
    "left": {"align": "left"},
    "edge": {"left": 1, "left_color": "#B8C2D6"},
    "faint": {"font_color": _GREY, "font_size": 9},
    "few": {"italic": True, "font_color": _GREY},
    "bold": {"bold": True},
    "link": {"font_color": "#0B57A4", "underline": 1},
}

Cell = tuple[str | float | None, str, *tuple[str, ...]]
"""A value, the names of its styles, and perhaps a number format."""


class Book:
    def __init__(self, workbook: Any) -> None:
        self._workbook = workbook
        self._formats: dict[tuple[str, str], Any] = {}

    def sheet(self, name: str, widths: Sequence[int]) -> "Sheet":
        return Sheet(self, self._workbook.add_worksheet(name), widths)

    def format(self, styles: str, digits: str = "General") -> Any:
        if (styles, digits) not in self._formats:
            chosen = {key: value for name in styles.split() for key, value in _STYLES[name].items()}
            self._formats[styles, digits] = self._workbook.add_format({"valign": "top", "num_format": digits, **chosen})
        return self._formats[styles, digits]


class Sheet:
    def __init__(self, book: Book, worksheet: Any, widths: Sequence[int]) -> None:
        if len(widths) > _MOST_COLUMNS:
            raise _too_large(f"{_MOST_COLUMNS:,} columns")
        self._book, self._widths, self.worksheet = book, widths, worksheet
        self.row = 0
        """The next to be written, from 0."""
        for column, width in enumerate(widths):
            worksheet.set_column(column, column, width)
        worksheet.hide_gridlines(2)
        worksheet.set_landscape()
        worksheet.fit_to_pages(math.ceil(sum(widths) / 200), 0)
        worksheet.set_footer("&A, page &P of &N")

    @property
    def address(self) -> str:
        """Of the next row, for a link."""
        return f"internal:'{self.worksheet.name}'!A{self.row + 1}"

    def add(self, *cells: Cell) -> None:
        if self.row >= _MOST_ROWS:
            raise _too_large(f"{_MOST_ROWS:,} rows")
        for column, cell in enumerate(cells):
            value, style = cell[0], cell[1:]
            if isinstance(value, str) and value:
                self.worksheet.write_string(self.row, column, _inert(value), self._book.format(*style))
            elif isinstance(value, int | float):
                self.worksheet.write_number(self.row, column, value, self._book.format(*style))
            elif style[0]:
                self.worksheet.write_blank(self.row, column, None, self._book.format(*style))
        self.row += 1

    def add_headings(self, headings: Sequence[str], labels: int = 1) -> None:
        self.add(*((text, "heading" if at < labels else "heading right") for at, text in enumerate(headings)))

    def add_paragraph(self, text: str, styles: str = "") -> None:
        """Across the first columns. A spreadsheet does not fit a merged row's height itself."""
        columns = min(len(self._widths), 8)
        self.worksheet.merge_range(self.row, 0, self.row, columns - 1, "", self._book.format(f"wrap {styles}"))
        lines = math.ceil(len(text) * (1.15 if "section" in styles else 1) / sum(self._widths[:columns]))
        self.worksheet.set_row(self.row, min(_TALLEST_POINTS, _LINE_POINTS * lines + 3))
        self.add((text, f"wrap {styles}"))

    def add_section(self, heading: str) -> None:
        self.add()
        self.add((heading, "section"))

    def add_link(self, text: str, address: str, description: str = "") -> None:
        self.worksheet.write_url(self.row, 0, address, self._book.format("link"))
        self.add((text, "link"), (description, ""))


def _inert(text: str) -> str:
    """XlsxWriter takes text between <r> and </r> for markup of its own."""
    return printable(text) + " " * text.endswith("</r>")


def _too_large(limit: str) -> OutputError:
    return OutputError(
        f"the tables need more than the {limit} of a sheet.", "write a .csv file, or ask for fewer domains or groups."
    )
