"""A column of design weights."""

import numpy as np

from mht_cli.arrays import Bools, Floats
from mht_cli.reading.columns.faults import IF_A_CODE, Fault
from mht_cli.reading.columns.number import NOT_A_NUMBER, NumberColumn
from mht_cli.reading.files.dataset import Batch
from mht_cli.reading.limits import MAX_WEIGHT

_ZERO = Fault(
    "but a weight must be above zero",
    "every listed unit needs its design weight, nonrespondents too; remove rows that were not in the sample.",
)
_NEGATIVE = Fault("but a weight must be above zero", f"correct it or, {IF_A_CODE}")
_EXTREME = Fault(f"outside {1 / MAX_WEIGHT:g} to {MAX_WEIGHT:g}", "correct it, or rescale the weights.")


class WeightColumn(NumberColumn):
    def read(self, batch: Batch, count: Floats | None) -> tuple[Floats, Bools]:
        """The weights, 0 where there is none, and which of the rows hold a missing value."""
        weights, missing = self.parse(batch)
        usable = ~missing if count is None else ~missing & (count > 0)
        finite = np.isfinite(weights)
        for rows, fault in [
            (~finite, NOT_A_NUMBER),
            (weights == 0, _ZERO),
            (weights < 0, _NEGATIVE),
            ((weights > MAX_WEIGHT) | (weights < 1 / MAX_WEIGHT), _EXTREME),
        ]:
            self.refuse(batch, rows & usable, fault)
            usable &= ~rows
        return np.where(usable, weights, 0.0), missing
