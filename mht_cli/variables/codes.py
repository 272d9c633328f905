"""The codes in a column of numbers, and how they are spelled.

A lettered missing value of Stata or SAS, .a to .z, is held as the last byte of a NaN.
"""

import math

import numpy as np
from numpy.typing import NDArray

from mht_cli.arrays import Floats

LARGEST_EXACT = 2.0**53
_NAN_BITS = 0x7FF8 << 48


def tagged(letter: str) -> float:
    return float(np.uint64(_NAN_BITS | ord(letter)).view(np.float64))


def tags_of(values: Floats) -> NDArray[np.uint8]:
    """Each value's letter, as its code point; 0 for a number, and for a plain missing value."""
    bits = np.ascontiguousarray(values).view(np.uint64)
    return np.where(bits >> 8 == _NAN_BITS >> 8, bits & 0xFF, 0).astype(np.uint8)


def number_text(value: float) -> str:
    """As it would be typed: 3.0 is "3", and a NaN is empty."""
    if value.is_integer() and abs(value) < LARGEST_EXACT:
        return str(int(value))
    return "" if math.isnan(value) else str(value)


def code_texts(numbers: Floats, kind: str) -> list[str]:
    """A "float" has four bytes, and is spelled as it was typed: 0.1, and not 0.10000000149011612."""
    values = numbers.tolist()
    if kind == "float":
        values = [value if value.is_integer() else float(str(np.float32(value))) for value in values]
    tags = tags_of(numbers).tolist()
    return [f".{chr(tag)}" if tag else number_text(value) for value, tag in zip(values, tags, strict=True)]
