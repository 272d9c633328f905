"""A batch as the roles see it: row by row, or with the rows that read alike taken as one, which is faster."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mht_cli.arrays import Bools, Floats
from mht_cli.reading.buffers import to_numpy
from mht_cli.reading.columns.column import Column
from mht_cli.reading.columns.distinct_rows import group_rows
from mht_cli.reading.columns.faults import Fault
from mht_cli.reading.files.dataset import Batch


class Rows:
    """Every row is an entry. Arrays have one value an entry, unless they are said to have one a row."""

    def __init__(self, batch: Batch, count: Floats | None) -> None:
        self.batch = batch
        self.units = np.ones(len(batch)) if count is None else count
        self.refused = np.zeros(len(batch), np.bool_)

    def texts(self, column: Column) -> tuple[list[str], NDArray[np.int32]]:
        """A column's distinct texts, and which of them each entry has."""
        array = column.texts(self.batch)
        return array.dictionary.to_pylist(), self.by_entry(to_numpy(array.indices, np.int32))

    def refuse(self, column: Column, faulty: Bools, fault: Fault) -> None:
        if faulty.any():
            self.refused |= faulty
            column.refuse(self.batch, self.by_row(faulty), fault)

    def by_entry(self, of_rows: NDArray[Any]) -> NDArray[Any]:
        return of_rows

    def by_row(self, of_entries: NDArray[Any]) -> NDArray[Any]:
        return of_entries


class DistinctRows(Rows):
    """An entry is all the rows that agree in the `columns` that repeat, and in `marks`, which have one value a row."""

    def __init__(
        self, batch: Batch, count: Floats | None, columns: Sequence[Column], marks: Sequence[NDArray[Any]]
    ) -> None:
        self.batch = batch
        indices = [to_numpy(column.texts(batch).indices, np.int32) for column in columns if column.use.repeats]
        self.entry_of_row, self._examples = group_rows([*indices, *marks])
        self.units = np.bincount(self.entry_of_row, count).astype(np.float64)
        self.refused = np.zeros(len(self.units), np.bool_)

    def by_entry(self, of_rows: NDArray[Any]) -> NDArray[Any]:
        return of_rows[self._examples]

    def by_row(self, of_entries: NDArray[Any]) -> NDArray[Any]:
        return of_entries[self.entry_of_row]
