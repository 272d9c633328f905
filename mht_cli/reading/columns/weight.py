"""A column of design weights."""

import numpy as np

from mht_cli.arrays import Bools, Floats
from mht_cli.reading.columns.faults import IF_A_CODE, Fault
from mht_cli.reading.columns.number import NOT_A_NUMBER, NumberColumn
from mht_cli.reading.files.dataset import Batch
from mht_cli.reading.limits import MAX_WEIGHT

_NOT_POSITIVE = "but a weight must be above zero"
_EXTREME = Fault(f"outside {1 / MAX_WEIGHT:g} to {MAX_WEIGHT:g}", "correct it, or rescale the weights.")


class WeightColumn(NumberColumn):
    def read(self, batch: Batch, count: Floats | None) -> tuple[Floats, Bools]:
        """The weights, and which of the rows hold a missing value. Those rows, and any that are refused, get 0.

        Whether a weight may be 0 depends on the row, so that is left to the caller.
        """
        weights, missing = self.parse(batch)
        usable = ~missing if count is None else ~missing & (count > 0)
        for rows, fault in [
            (~np.isfinite(weights), NOT_A_NUMBER),
            (weights < 0, Fault(_NOT_POSITIVE, f"correct it or, {IF_A_CODE}")),
            ((weights > MAX_WEIGHT) | ((weights > 0) & (weights < 1 / MAX_WEIGHT)), _EXTREME),
        ]:
            self.refuse(batch, rows & usable, fault)
            usable &= ~rows
        return np.where(usable, weights, 0.0), missing

    def zero(self, responded: bool) -> Fault:
        if responded:
            return Fault(_NOT_POSITIVE, "every listed unit needs its design weight; remove rows that were not sampled.")
        return Fault(
            _NOT_POSITIVE,
            "a weight that is 0 for nonrespondents has usually been adjusted for them already, so name the design "
            f"weight. If this is it, pass --na-values {self.name}=0, and they are taken to weigh what respondents do.",
        )
