"""Running sums for each kind of row, in memory that grows with the kinds and not with the rows."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from mht_cli.arrays import Floats, Ints
from mht_cli.reading.columns.distinct_rows import group_rows
from mht_cli.reading.survey.row_keys import KeyedBatch

_WORTH_MERGING = 50_000


class RunningSums:
    def __init__(self) -> None:
        self._keys: list[Ints] = []
        self._sums: list[Floats] = []
        self._merged = 0
        self._waiting = 0

    def add(self, batch: KeyedBatch) -> None:
        if not len(batch.keys):
            return
        sums: list[NDArray[Any]] = [batch.units] * 3
        if batch.weight is not None:
            weights = batch.weight if batch.count is None else batch.weight * batch.count
            sums[1:] = [np.bincount(batch.kind, each)[batch.kept] for each in (weights, weights * batch.weight)]
        self._keys.append(batch.keys)
        self._sums.append(np.column_stack(sums))
        self._waiting += len(batch.keys)

    def __bool__(self) -> bool:
        return bool(self._keys)

    @property
    def has_backlog(self) -> bool:
        return self._waiting > max(_WORTH_MERGING, self._merged)

    def merged(self) -> tuple[Ints, Floats]:
        """The distinct keys, and for each its units, its weight and its sum of squared weights."""
        keys, sums, _ = merge(np.concatenate(self._keys), np.concatenate(self._sums))
        self._keys, self._sums, self._merged, self._waiting = [keys], [sums], len(keys), 0
        return keys, sums


def merge(keys: Ints, sums: Floats) -> tuple[Ints, Floats, Ints]:
    """The distinct rows of `keys` in order, their `sums` added up, and where each given row went."""
    groups, examples = group_rows(list(keys.T))
    return keys[examples], np.column_stack([np.bincount(groups, column) for column in sums.T]), groups
