"""A sheet that is filled from the top, and whose text is never a formula."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from mht_cli.errors import OutputError
from mht_cli.output.layout import wrapped
from mht_cli.wording import printable

_MOST_ROWS, _MOST_COLUMNS = 1_048_576, 16_384
_LINE_POINTS, _TALLEST_POINTS = 15, 409
_PAGE_WIDTH, _PAGE_HEIGHT = 670, 470
"""The points that print on a landscape page, whether it is A4 or Letter."""
_DIGIT_POINTS, _LEAST_SCALE = 5.7, 0.55
_WIDEST_PARAGRAPH = 9
"""In columns."""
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
        # Fitting to a page would override the breaks that keep a table whole.
        scale = max(_LEAST_SCALE, min(0.9, _PAGE_WIDTH / (_DIGIT_POINTS * sum(widths))))
        worksheet.set_print_scale(int(100 * scale))
        self._page_height, self._page_filled = _PAGE_HEIGHT / scale, 0.0
        self._page_breaks: list[int] = []
        worksheet.set_footer("&C&A, page &P of &N")

    @property
    def address(self) -> str:
        """Of the next row, for a link."""
        return f"internal:'{self.worksheet.name}'!A{self.row + 1}"

    def add(self, *cells: Cell, span: int = 1) -> None:
        """`span` is the number of columns that the last cell covers."""
        if self.row >= _MOST_ROWS:
            raise _too_large(f"{_MOST_ROWS:,} rows")
        lines, last = 1, len(cells) - 1
        if span > 1:
            self.worksheet.merge_range(self.row, last, self.row, last + span - 1, "", self._book.format(*cells[-1][1:]))
        for column, cell in enumerate(cells):
            value, style = cell[0], None if cell[1:] == ("",) else self._book.format(*cell[1:])
            if value is None or value == "":
                self.worksheet.write_blank(self.row, column, None, style)
            elif isinstance(value, str):
                self.worksheet.write_string(self.row, column, _inert(value), style)
                if "wrap" in cell[1] or "heading" in cell[1]:
                    width = sum(self._widths[column : column + (span if column == last else 1)])
                    lines = max(lines, _lines(value, cell[1], width))
            else:
                self.worksheet.write_number(self.row, column, value, style)
        height = min(_TALLEST_POINTS, _LINE_POINTS * lines + 2 * (lines > 1))
        if lines > 1:
            # Not every spreadsheet fits a row to its text, and none does so for merged cells.
            self.worksheet.set_row(self.row, height)
        self._page_filled += height
        self.row += 1

    @contextmanager
    def on_one_page(self) -> Iterator[None]:
        """The rows that are added within start a new page, if they do not fit on this one."""
        first, before = self.row, self._page_filled
        yield
        if self._page_filled > self._page_height and self._page_filled - before < self._page_height:
            self._page_breaks.append(first)
            self.worksheet.set_h_pagebreaks(self._page_breaks)
            self._page_filled -= before
        self._page_filled %= self._page_height

    def add_headings(self, headings: Sequence[str], labels: int = 1) -> None:
        self.add(*((text, "heading" if at < labels else "heading right") for at, text in enumerate(headings)))

    def add_paragraph(self, text: str, styles: str = "") -> None:
        self.add((text, f"wrap {styles}"), span=min(len(self._widths), _WIDEST_PARAGRAPH))

    def add_section(self, heading: str) -> None:
        self.add()
        self.add((heading, "section"))

    def add_link(self, text: str, address: str, description: str = "") -> None:
        self.worksheet.write_url(self.row, 0, address, self._book.format("link"))
        self.add((text, "link wrap"), (description, "wrap"), span=len(self._widths) - 1)


def _lines(text: str, styles: str, width: int) -> int:
    """A column's width is in digits of the plain font."""
    return len(
        wrapped(
            text, int(width * (0.95 if "section" in styles else 1.25 if "faint" in styles else 1.08)), break_words=True
        )
    )


def _inert(text: str) -> str:
    """XlsxWriter takes text between <r> and </r> for markup of its own."""
    return printable(text) + " " * text.endswith("</r>")


def _too_large(limit: str) -> OutputError:
    return OutputError(
        f"the tables need more than the {limit} of a sheet.", "write a .csv file, or ask for fewer domains or groups."
    )
