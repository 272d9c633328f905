"""The lettered missing values of Stata and SAS, .a to .z, held in a column of numbers as the last byte of a NaN."""

import numpy as np
from numpy.typing import NDArray

from mht_cli.arrays import Floats

_NAN_BITS = 0x7FF8 << 48


def tagged(letter: str) -> float:
    return float(np.uint64(_NAN_BITS | ord(letter)).view(np.float64))


def tags_of(values: Floats) -> NDArray[np.uint8]:
    """Each value's letter, as its code point; 0 for a number, and for a plain missing value."""
    bits = np.ascontiguousarray(values).view(np.uint64)
    return np.where(bits >> 8 == _NAN_BITS >> 8, bits & 0xFF, 0).astype(np.uint8)
