"""Where the values and the merged cells of an .ods workbook lie."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from xml.parsers import expat

from mht_cli.reading.files.formats.sheets.extent import Extent


@dataclass
class Table:
    title: str
    span: tuple[int, int]
    """The bytes of content.xml between its two tags."""
    extent: Extent = field(default_factory=Extent)


class _Walk:
    def __init__(self) -> None:
        self.tables: list[Table] = []
        self.parser = expat.ParserCreate()
        self.parser.StartElementHandler, self.parser.EndElementHandler = self._start, self._end
        self._row = self._rows = self._column = 0
        self._has_begun = False

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        at = self.parser.CurrentByteIndex
        if self.tables and not self._has_begun:
            self.tables[-1].span, self._has_begun = (at, at), True
        if tag == "table:table":
            self.tables.append(Table(attributes.get("table:name", ""), (at, at)))
            self._row, self._rows, self._has_begun = 0, 0, False
        elif tag == "table:table-row":
            self._row += self._rows
            self._rows, self._column = int(attributes.get("table:number-rows-repeated", 1)), 0
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            self._cell(attributes)

    def _cell(self, attributes: dict[str, str]) -> None:
        extent, columns = self.tables[-1].extent, int(attributes.get("table:number-columns-repeated", 1))
        if "office:value-type" in attributes or "table:formula" in attributes:
            extent.add(self._row + self._rows - 1, self._column + columns - 1, self._rows * columns)
            down, across = (int(attributes.get(f"table:number-{way}-spanned", 1)) - 1 for way in ("rows", "columns"))
            if down or across:
                extent.merges.append(((self._row, self._column), (self._row + down, self._column + across)))
        self._column += columns

    def _end(self, tag: str) -> None:
        if tag == "table:table":
            self.tables[-1].span = self.tables[-1].span[0], self.parser.CurrentByteIndex


def tables(pieces: Iterator[bytes]) -> list[Table]:
    walk = _Walk()
    for piece in pieces:
        walk.parser.Parse(piece)
    return walk.tables


def without(pieces: Iterator[bytes], spans: Sequence[tuple[int, int]]) -> Iterator[bytes]:
    """The library reads every sheet on opening, so one that is too wide is emptied."""
    at = 0
    for piece in pieces:
        kept = bytearray(piece)
        for start, end in reversed(spans):
            del kept[max(start - at, 0) : max(end - at, 0)]
        at += len(piece)
        yield bytes(kept)
