"""Where the values of an .xls workbook lie. Its stream is a run of records, each a type, a size and a body."""

import struct
from collections.abc import Iterator
from dataclasses import dataclass, field

from mht_cli.reading.files.formats.sheets.extent import Extent

_BEGIN, _END, _PASSWORD, _SHEET, _SEVERAL_NUMBERS, _BLANK = 0x809, 0x0A, 0x2F, 0x85, 0xBD, 0x201
_CELLS_WITH_VALUES = {0x06, _SEVERAL_NUMBERS, 0xD6, 0xFD, 0x203, 0x204, 0x205, 0x27E}


@dataclass
class Sheet:
    title: str
    start: int
    extent: Extent = field(default_factory=Extent)


def sheets(stream: bytes) -> list[Sheet]:
    """None are found under a password, which scrambles the records' bodies."""
    found = []
    for kind, at, _ in _records(stream, 0):
        if kind == _PASSWORD:
            return []
        if kind == _SHEET:
            start, length, is_wide = struct.unpack_from("<I2xB?", stream, at)
            title = stream[at + 8 : at + 8 + length * (1 + is_wide)]
            found.append(Sheet(title.decode("utf-16-le" if is_wide else "latin-1", "replace"), start))
    for sheet in found:
        for kind, at, size in _records(stream, sheet.start):
            if kind in _CELLS_WITH_VALUES:
                row, column = struct.unpack_from("<HH", stream, at)
                values = (size - 6) // 6 if kind == _SEVERAL_NUMBERS else 1
                sheet.extent.add(row, column + values - 1, values)
    return found


def emptied(stream: bytes, unwanted: list[Sheet]) -> bytes:
    """The library reads every sheet on opening, so the cells of one that is too wide are marked as blank."""
    changed = bytearray(stream)
    for sheet in unwanted:
        for kind, at, _ in _records(stream, sheet.start):
            if kind in _CELLS_WITH_VALUES:
                struct.pack_into("<H", changed, at - 4, _BLANK)
    return bytes(changed)


def _records(stream: bytes, at: int) -> Iterator[tuple[int, int, int]]:
    """Each one's type, where its body starts, and its size, to the end of the part. A chart is a part within it."""
    depth = 0
    while at + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, at)
        depth += (kind == _BEGIN) - (kind == _END)
        if depth <= 0:
            return
        if depth == 1:
            yield kind, at + 4, size
        at += 4 + size
