"""Where the values and the merged cells of an .xlsb sheet lie."""

import struct
from collections.abc import Iterator

from mht_cli.reading.files.formats.sheets.extent import Extent

_ROW, _SHEET, _MERGE = 0, 156, 176
_CELLS_WITH_VALUES = range(2, 12)


def sheet_ids(workbook: bytes) -> dict[str, str]:
    ids = {}
    for kind, at in _records(workbook):
        if kind == _SHEET:
            link, after = _text(workbook, at + 8)
            ids[_text(workbook, after)[0]] = link
    return ids


def extent_of(sheet: bytes) -> Extent:
    extent, row = Extent(), 0
    for kind, at in _records(sheet):
        if kind in _CELLS_WITH_VALUES:
            extent.add(row, struct.unpack_from("<I", sheet, at)[0])
        elif kind == _ROW:
            row = struct.unpack_from("<I", sheet, at)[0]
        elif kind == _MERGE:
            top, bottom, left, right = struct.unpack_from("<4I", sheet, at)
            extent.merges.append(((top, left), (bottom, right)))
    return extent


def _records(data: bytes) -> Iterator[tuple[int, int]]:
    """Each one's type, and where its body starts."""
    at = 0
    while at < len(data):
        kind, at = _number(data, at)
        size, at = _number(data, at)
        yield kind, at
        at += size


def _number(data: bytes, at: int) -> tuple[int, int]:
    """Seven bits in each byte, the lowest first; the eighth says that more follow."""
    number = 0
    for length, byte in enumerate(data[at : at + 4]):
        number |= (byte & 0x7F) << 7 * length
        if byte < 0x80:
            return number, at + length + 1
    raise ValueError("a record is cut off")


def _text(data: bytes, at: int) -> tuple[str, int]:
    end = at + 4 + 2 * max(struct.unpack_from("<i", data, at)[0], 0)
    return data[at + 4 : end].decode("utf-16-le"), end
