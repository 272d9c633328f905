"""A column that says how many units each row stands for."""

import numpy as np

from mht_cli.arrays import Floats
from mht_cli.limits import MAX_UNITS
from mht_cli.reading.columns.faults import Fault
from mht_cli.reading.columns.number import NumberColumn
from mht_cli.reading.files.dataset import Batch

_MEANING = "--count takes the number of units that a row stands for, 0 or more."


class CountColumn(NumberColumn):
    kind = "whole"
    # A count of 99 is a count, whatever 99 means among the answers.
    takes_shared_codes = False

    def read(self, batch: Batch) -> Floats:
        """0 for a row that is refused."""
        counts, missing = self.parse(batch)
        finite = np.isfinite(counts)
        for rows, fault in [
            (missing, Fault("", f"{_MEANING} Write 0 for an empty cell of a table.")),
            (~finite & ~missing, Fault("not a finite number", _MEANING)),
            (finite & (counts < 0), Fault("below zero", _MEANING)),
            (
                finite & (counts > 0) & (counts != np.floor(counts)),
                Fault("not a whole number", f"{_MEANING} Design weights go in --weight."),
            ),
            (finite & (counts > MAX_UNITS), Fault(f"above the limit of {MAX_UNITS:,}", _MEANING)),
        ]:
            self.refuse(batch, rows, fault)
            counts = np.where(rows, 0.0, counts) if rows.any() else counts
        return counts
