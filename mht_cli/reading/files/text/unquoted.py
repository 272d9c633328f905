"""Columns of a few short values, from a block without quotes, where every delimiter and line end closes a field.

Arrow's parser visits and copies every byte. Here NumPy finds the fields' ends many bytes at a time, and each wanted
field is read as a few numbers of eight bytes.
"""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from mht_cli.arrays import Ints
from mht_cli.reading.buffers import number_array, text_array
from mht_cli.reading.files.text.blocks import Block

_FEED, _RETURN = b"\n\r"
_WORD_BYTES = 8
_LONGEST_FIELD = 3 * _WORD_BYTES
_MASKS = (np.tri(_LONGEST_FIELD + 1, _LONGEST_FIELD, -1, np.uint8) * 0xFF).view("<u8").T.copy()
"""(words, lengths): the bytes of each word that are within a field of that length."""
_SLOT_BITS = 12
_MIXERS = np.array([0x9E3779B97F4A7C15, 0xC2B2AE3D27D4EB4F, 0xD6E8FEB86659FD93], np.uint64)
"""Odd numbers that spread a field's bits. If two values share a slot under one, the next is tried."""


def coded_columns(block: Block, delimiter: str, width: int, positions: Sequence[int]) -> list[pa.Array] | None:
    """Dictionary arrays, in order of first appearance. None for a block that Arrow must parse."""
    if (ends := _field_ends(block, delimiter, width)) is None:
        return None
    columns = []
    for position in positions:
        before = ends[:, position - 1] if position else np.append(-1, ends[:-1, -1])
        starts = before + 1
        lengths = ends[:, position] - starts
        if position == width - 1 and b"\r" in block.data:
            lengths -= np.frombuffer(block.data, np.uint8)[ends[:, -1] - 1] == _RETURN
        if (column := _coded(block.data, starts, lengths)) is None:
            return None
        columns.append(column)
    return columns


def _field_ends(block: Block, delimiter: str, width: int) -> Ints | None:
    """(rows, columns), if every line has `width` fields and ends in LF or CR LF."""
    octets = np.frombuffer(block.data, np.uint8)
    is_end = octets == ord(delimiter)
    is_end |= octets == _FEED
    ends = np.flatnonzero(is_end)
    # If each of the lines that were counted ends in one of these, there is no other LF, and no lone CR.
    if len(ends) != block.lines * width or not (octets.take(ends[width - 1 :: width]) == _FEED).all():
        return None
    return ends.reshape(-1, width)


def _coded(data: bytes, starts: Ints, lengths: Ints) -> pa.Array | None:
    longest = int(lengths.max())
    if longest > _LONGEST_FIELD:
        return None
    if longest == 1 and lengths.all():
        slots = np.frombuffer(data, np.uint8).take(starts).astype(np.int64)
        return _dictionary(data, starts, lengths, slots, _first_rows(slots))
    words = _words(data, starts, lengths, longest)
    for mixer in _MIXERS:
        mixed = words[0] * mixer
        for word in words[1:]:
            mixed += word
            mixed *= mixer
        mixed >>= np.uint64(64 - _SLOT_BITS)
        first_rows = _first_rows(slots := mixed.view(np.int64))
        if all(np.array_equal(word.take(first_rows).take(slots), word) for word in words):
            return _dictionary(data, starts, lengths, slots, first_rows)
    return None


def _words(data: bytes, starts: Ints, lengths: Ints, longest: int) -> list[NDArray[np.uint64]]:
    """Each field's bytes, filled up with zeros, which text never has."""
    count = max(-(-longest // _WORD_BYTES), 1)
    if starts[-1] + count * _WORD_BYTES > len(data):
        data += bytes(_LONGEST_FIELD)
    from_each_byte = np.ndarray(starts[-1] + 1, f"V{count * _WORD_BYTES}", data, strides=(1,))
    words = from_each_byte[starts].view("<u8")
    return [words[at::count] & _MASKS[at].take(lengths) for at in range(count)]


def _first_rows(slots: Ints) -> Ints:
    """For each slot; -1 if no row has it. Of several assignments to one place, the last holds."""
    first_rows = np.full(2**_SLOT_BITS, -1)
    first_rows[slots[::-1]] = np.arange(len(slots) - 1, -1, -1)
    return first_rows


def _dictionary(data: bytes, starts: Ints, lengths: Ints, slots: Ints, first_rows: Ints) -> pa.Array:
    rows = np.sort(first_rows[first_rows >= 0])
    codes = np.zeros(len(first_rows), np.int32)
    codes[slots[rows]] = np.arange(len(rows))
    spans = zip(starts[rows].tolist(), lengths[rows].tolist(), strict=True)
    texts = text_array([data[start : start + length].decode() for start, length in spans])
    return pa.DictionaryArray.from_arrays(number_array(codes.take(slots)), texts, safe=False)
