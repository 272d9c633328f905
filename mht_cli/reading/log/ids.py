"""Ids are text: 007 is not 7. Those of digits alone are only held as numbers, which are faster to look up."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from mht_cli.arrays import Bools, Ints
from mht_cli.reading.buffers import text_bytes, to_mask, to_numpy
from mht_cli.reading.columns.column import Column
from mht_cli.reading.columns.faults import Fault
from mht_cli.reading.files.dataset import Batch, Use

_PADDING = " \t\r\n\u00a0\u200b\u200e\u200f\u202f\u2060\ufeff"
_MOST_DIGITS = 18
_POWERS_OF_TEN = 10 ** np.arange(_MOST_DIGITS + 1, dtype=np.int64)
_BLANK = Fault("", "give the row its case's id, or remove the row.")
_ROUNDED = Fault(
    "which a spreadsheet has rounded", "export the file again with the ids as text, since their last digits are lost."
)
_EXPONENT = r"^[0-9][.,][0-9]+[eE]\+[0-9]+$"


def trimmed(texts: pa.Array) -> pa.Array:
    return pc.utf8_trim(texts, _PADDING)


def is_empty(texts: pa.Array) -> Bools:
    return to_numpy(pc.binary_length(texts), np.int32) < 1


class IdColumn(Column):
    use = Use.COPY

    def read(self, batch: Batch) -> pa.Array:
        ids = self.texts(batch)
        content = text_bytes(ids)
        if not content.isalnum():
            ids = trimmed(ids)
        self.refuse(batch, is_empty(ids), _BLANK)
        if b"+" in content:
            self.refuse(batch, to_mask(pc.match_substring_regex(ids, _EXPONENT)), _ROUNDED)
        return ids


class Numbering:
    """Numbers texts from 0 as they first come. Each call hashes the known ones again, so give many at once."""

    def __init__(self) -> None:
        self._known = pa.array([], pa.int64())

    def __len__(self) -> int:
        return len(self._known)

    @staticmethod
    def packed(texts: pa.Array) -> pa.Array:
        """Digits as the number that they make behind a 1, which keeps their leading zeros; other texts as they are."""
        lengths = to_numpy(pc.binary_length(texts), np.int32)
        if not text_bytes(texts).isdigit() or lengths.min() == 0 or lengths.max() > _MOST_DIGITS:
            return texts
        return pa.array(to_numpy(texts.cast(pa.int64()), np.int64) + _POWERS_OF_TEN[lengths])

    def numbers(self, packed: Sequence[pa.Array]) -> list[NDArray[np.int32]]:
        arrays = [self._known, *packed]
        if any(array.type != pa.int64() for array in arrays):
            arrays = [_unpacked(array) for array in arrays]
        encoded = pa.chunked_array(arrays).dictionary_encode().chunks[-len(packed) :]
        self._known = encoded[-1].dictionary
        return [to_numpy(chunk.indices, np.int32) for chunk in encoded]

    def texts(self) -> pa.Array:
        return _unpacked(self._known)

    def order(self) -> Ints:
        """Shorter texts first, so that 9 stands before 10."""
        if self._known.type == pa.int64():
            return np.argsort(to_numpy(self._known, np.int64))
        keys = pa.table({"length": pc.binary_length(self._known), "text": self._known})
        return to_numpy(pc.sort_indices(keys, [("length", "ascending"), ("text", "ascending")]), np.int64)


def _unpacked(array: pa.Array) -> pa.Array:
    return pc.utf8_slice_codeunits(array.cast(pa.string()), 1) if array.type == pa.int64() else array
