"""One of a file's own columns of replicate weights."""

import numpy as np

from mht_cli.arrays import Bools, Floats
from mht_cli.reading.columns.faults import Fault
from mht_cli.reading.columns.number import NumberColumn
from mht_cli.reading.files.dataset import Batch
from mht_cli.reading.limits import MAX_WEIGHT

_BLANK = Fault("", "a row that has a design weight needs every replicate weight. Write 0 where a replicate omits it.")
_IMPOSSIBLE = Fault(
    "but a replicate weight is a number, 0 or more", "correct it, or check which columns --replicate-weights names."
)


class ReplicateWeightColumn(NumberColumn):
    takes_shared_codes = False

    def read(self, batch: Batch, needed: Bools) -> Floats:
        """0 where the weight is not needed."""
        weights, missing = self.parse(batch)
        self.refuse(batch, needed & missing, _BLANK)
        self.refuse(batch, needed & ~missing & ~((weights >= 0) & (weights <= MAX_WEIGHT)), _IMPOSSIBLE)
        return np.where(needed, weights, 0.0)
