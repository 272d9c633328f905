"""The tables of a web page, which many systems save under the name of a workbook."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from html.parser import HTMLParser

from mht_cli.errors import InputError
from mht_cli.reading.files.choice import choose_part
from mht_cli.reading.files.compression import Content
from mht_cli.reading.files.dataset import Dataset
from mht_cli.reading.files.formats.sheets.dataset import Book, open_grid
from mht_cli.reading.files.formats.sheets.grid import Cells, Grid, Merge
from mht_cli.reading.files.formats.typed import reading_as
from mht_cli.reading.files.limits import MAX_HTML_BYTES, MAX_HTML_CELLS
from mht_cli.reading.files.options import FileOptions
from mht_cli.reading.files.text.encoding import whole_text

_CHARSET = re.compile(rb"""<meta[^>]*charset\s*=\s*["']?([\w-]+)""", re.IGNORECASE)
_WIDEST_CELL = 1_000
_WIDEST_ROW = 16_384
_SPACES = re.compile(r"[ \t\r\n\xa0]+")


@dataclass
class _Table:
    rows: list[dict[int, list[str]]] = field(default_factory=list)
    """For each, the pieces of text in each column."""
    merges: list[Merge] = field(default_factory=list)
    taken_until: dict[int, int] = field(default_factory=dict)
    """By column, the last row that a cell from above reaches."""
    column: int = 0
    width: int = 1
    text: list[str] | None = None
    """That of the open cell."""

    def start_row(self) -> None:
        self.rows.append({})
        self.column, self.text = 0, None

    def start_cell(self, down: int, across: int) -> None:
        if not self.rows:
            self.start_row()
        number = len(self.rows)
        while self.taken_until.get(self.column, 0) >= number:
            self.column += 1
        self.width = max(self.width, self.column + across)
        if self.width > _WIDEST_ROW or self.width * number > MAX_HTML_CELLS:
            raise ValueError(f"a table has more than {_WIDEST_ROW:,} columns or {MAX_HTML_CELLS:,} cells, the limit")
        self.text = self.rows[-1][self.column] = []
        if down > 1 or across > 1:
            self.merges.append(Merge(number, self.column, number + down - 1, self.column + across - 1))
            self.taken_until |= dict.fromkeys(range(self.column, self.column + across), number + down - 1)
        self.column += across

    def grid(self, title: str) -> Grid:
        width = max((max(row, default=0) for row in self.rows), default=0) + 1

        def rows() -> Iterator[tuple[int, Cells]]:
            for number, row in enumerate(self.rows, 1):
                if any(row.values()):
                    cells: Cells = [""] * width
                    for column, pieces in row.items():
                        cells[column] = _SPACES.sub(" ", "".join(pieces)).strip()
                    yield number, cells

        return Grid(title, rows, self.merges)


class _Tables(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.found: list[_Table] = []
        self.open: list[_Table] = []

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "table":
            self.found.append(_Table())
            self.open.append(self.found[-1])
        elif self.open and tag == "tr":
            self.open[-1].start_row()
        elif self.open and tag in ("td", "th"):
            spans = {name: int(value) for name, value in attrs if value and re.fullmatch("[1-9][0-9]{0,6}", value)}
            self.open[-1].start_cell(spans.get("rowspan", 1), min(spans.get("colspan", 1), _WIDEST_CELL))
        elif tag in ("br", "p", "div"):
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        if self.open and tag == "table":
            self.open.pop()
        elif self.open and tag in ("td", "th", "tr"):
            self.open[-1].text = None

    def handle_data(self, data: str) -> None:
        if self.open and self.open[-1].text is not None and not self.cdata_elem:
            self.open[-1].text.append(data)


def open_web_page(content: Content, options: FileOptions, wanted: Sequence[str]) -> Dataset:
    name = content.name
    if content.path.stat().st_size > MAX_HTML_BYTES:
        raise InputError(f"{name} is HTML of more than {MAX_HTML_BYTES // 10**6} MB, the limit.", "save it as CSV.")
    declared = _CHARSET.search(content.start())
    text, encoding, warnings = whole_text(content, options.encoding, declared[1].decode() if declared else None)
    parser = _Tables()
    with reading_as(name, "a web page (HTML)"):
        parser.feed(text)
    if parser.open or not parser.found:
        fault = "is cut off within a table" if parser.open else "has no table"
        raise InputError(f"{name} is a web page (HTML) that {fault}.", "export the data again, as CSV or .xlsx.")
    titles = [str(number) for number in range(1, len(parser.found) + 1)]
    is_chosen = options.sheet is None and len(titles) > 1
    book = Book(name, "table", {"format": "html", "encoding": encoding}, is_chosen, warnings)

    def open_table(at: int) -> Dataset | None:
        return open_grid(book, parser.found[at].grid(titles[at]), wanted, options.header_rows)

    dataset = choose_part(name, "table", titles, open_table, options.sheet, wanted)
    # Its numbers are text as some locale writes them, so a point is not surely a decimal point.
    dataset.delimiter = "\t"
    return dataset
