"""Finding the rows that agree in several columns of small whole numbers."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mht_cli.arrays import Ints

_SMALL_RANGE = 2**16


def group_rows(columns: Sequence[NDArray[Any]]) -> tuple[Ints, Ints]:
    """Each row's group, and one row of each group. Groups are in the columns' lexical order; no column is empty."""
    rows = len(columns[0])
    keys = np.zeros(rows, np.int64)
    span = 1
    for column in columns:
        low = int(column.min())
        size = int(column.max()) - low + 1
        if size == 1:
            continue
        if span * size >= 2**62:
            keys, span = _renumbered(keys, span)
        keys *= size
        keys += column - low if low else column
        span *= size
    groups, span = _renumbered(keys, span)
    examples = np.empty(span, np.int64)
    examples[groups] = np.arange(rows)
    return groups, examples


def _renumbered(keys: Ints, span: int) -> tuple[Ints, int]:
    if span > max(_SMALL_RANGE, 4 * len(keys)):
        distinct, groups = np.unique(keys, return_inverse=True)
        return groups, len(distinct)
    occurs = np.zeros(span, np.bool_)
    occurs[keys] = True
    ranks = np.cumsum(occurs) - 1
    return (keys if ranks[-1] == span - 1 else ranks[keys]), int(ranks[-1]) + 1
