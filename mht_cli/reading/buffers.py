"""Between Arrow and NumPy by way of buffers, since pyarrow's own conversions import pandas, which is slow to load."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import DTypeLike, NDArray

from mht_cli.arrays import Bools


def to_numpy(array: pa.Array, dtype: DTypeLike) -> NDArray[Any]:
    """A read-only view of a numeric array that has this type and no nulls."""
    if not len(array):
        return np.empty(0, dtype)
    return np.frombuffer(array.buffers()[1], dtype, len(array), array.offset * np.dtype(dtype).itemsize)


def to_mask(array: pa.Array) -> Bools:
    return to_numpy(array.cast(pa.uint8()), np.bool_)


def text_array(texts: Sequence[str]) -> pa.Array:
    encoded = [text.encode(errors="replace") for text in texts]
    offsets = np.cumsum([0, *map(len, encoded)], dtype=np.int32)
    return pa.Array.from_buffers(
        pa.string(), len(texts), [None, pa.py_buffer(offsets), pa.py_buffer(b"".join(encoded))]
    )


def number_array(values: NDArray[Any]) -> pa.Array:
    data = pa.py_buffer(np.ascontiguousarray(values))
    return pa.Array.from_buffers(pa.from_numpy_dtype(values.dtype), len(values), [None, data])


def coded_array(texts: Sequence[str], indices: NDArray[np.int32]) -> pa.Array:
    """A dictionary array of `texts[indices]`, whose dictionary has no text twice, and none that no row has."""
    used = np.flatnonzero(np.bincount(indices)).tolist()
    distinct = {text: at for at, text in enumerate(dict.fromkeys(texts[each] for each in used))}
    if len(distinct) < len(texts):
        indices = np.array([distinct.get(text, 0) for text in texts], np.int32)[indices]
    return pa.DictionaryArray.from_arrays(number_array(indices), text_array(list(distinct)), safe=False)


def text_bytes(array: pa.Array) -> bytes:
    """The values of a string array, joined."""
    _, offsets, data = array.buffers()
    bounds = np.frombuffer(offsets, np.int32, len(array) + 1, array.offset * 4)
    return bytes(data[bounds[0] : bounds[-1]]) if data else b""
