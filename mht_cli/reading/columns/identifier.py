"""A column of ids, which are text, and may all differ."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mht_cli.arrays import Bools, Ints
from mht_cli.reading.buffers import to_mask, to_numpy
from mht_cli.reading.columns.column import Column, ColumnSet
from mht_cli.reading.files.dataset import Batch, Use


class IdColumn(Column):
    use = Use.COPY
    exclusive = False

    def __init__(self, wanted: ColumnSet, name: str) -> None:
        super().__init__(wanted, name, "--id")
        self._ids: list[pa.Array] = []

    def gather(self, batch: Batch) -> Bools:
        """Keep the batch's ids, and say which of its rows have none."""
        self._ids.append(pc.utf8_trim_whitespace(self.texts(batch)).cast(pa.large_string()))
        return ~to_mask(pc.binary_length(self._ids[-1]).cast(pa.bool_()))

    def numbers(self) -> Ints:
        """For every row gathered, a number that is equal where the ids are, whatever the rows' order."""
        ranks = pc.rank(pa.concat_arrays(self._ids), tiebreaker="dense")
        return to_numpy(ranks, np.uint64).astype(np.int64) - 1
