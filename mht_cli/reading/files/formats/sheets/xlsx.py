"""Where the values of an .xlsx sheet lie, and closing up the empty rows and columns between them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from xml.etree import ElementTree

from mht_cli.reading.files.formats.sheets.extent import Extent, column_name, column_position

# A cell's tag that closes itself has a format but no value.
_VALUED = re.compile(rb""" r=["']([A-Za-z]{1,3})([0-9]+)["']([^<>]*+(?<!/)>)""")
_UNVALUED = re.compile(rb"""<(\w+:)?c\s[^<>]*/>""")


@dataclass(frozen=True)
class Lines:
    """The rows and columns that hold a value, from 0 and in order."""

    rows: list[int]
    columns: list[int]

    @property
    def area(self) -> int:
        return len(self.rows) * len(self.columns)

    def close_up(self, pieces: Iterator[bytes]) -> Iterator[bytes]:
        rows = {row + 1: place for place, row in enumerate(self.rows, 1)}
        columns = {column_name(at).encode(): column_name(place).encode() for place, at in enumerate(self.columns)}
        for piece in _at_tags(pieces):
            yield _VALUED.sub(
                lambda cell: b' r="%s%d"%s' % (columns[cell[1].upper()], rows[int(cell[2])], cell[3]),
                _UNVALUED.sub(b"", piece),
            )


def sheet_ids(workbook: bytes) -> dict[str, str]:
    sheets = ElementTree.fromstring(workbook).iterfind("{*}sheets/{*}sheet")
    return {each.get("name", ""): link for each in sheets for key, link in each.items() if key.endswith("}id")}


def extent_of(pieces: Iterator[bytes]) -> tuple[Extent, Lines]:
    extent = Extent()
    last_column: dict[bytes, bytes] = {}
    last_row: dict[bytes, bytes] = {}
    for piece in _at_tags(pieces):
        cells = _VALUED.findall(piece)
        extent.values += len(cells)
        last_column |= {row: column for column, row, _ in cells}
        last_row |= {column: row for column, row, _ in cells}
    lowest = [(last_column[row], row) for row in sorted(last_column, key=int)[-1:]]
    for column, row in [*last_row.items(), *lowest]:
        extent.add(int(row) - 1, column_position(column), values=0)
    return extent, Lines(sorted({int(row) - 1 for row in last_column}), sorted(set(map(column_position, last_row))))


def _at_tags(pieces: Iterator[bytes]) -> Iterator[bytes]:
    """Cut so that no tag is split."""
    rest = b""
    for piece in pieces:
        data = rest + piece
        cut = data.rfind(b"<") if data.rfind(b"<") > data.rfind(b">") else len(data)
        yield data[:cut]
        rest = data[cut:]
    yield rest
