"""The sampling error of what calibration does to a figure.

To first order a calibrated figure is the regression estimator: the residuals from the calibration's variables, under
the calibrated weights, plus the fitted values over the list. The margins are known, and add no error.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mht_cli.arrays import Floats
from mht_cli.fieldwork.response.predictors import Predictors, independent_columns
from mht_cli.fieldwork.response.quantities import Quantity
from mht_cli.fieldwork.response.sample import Sample
from mht_cli.sampling.margins import Margin


@dataclass(frozen=True)
class Calibration:
    sample: Sample
    matrix: Floats
    """(entries, variables), each less its target."""
    from_list: Floats
    """1 for a variable whose target is the list's own mean."""
    weights: Floats
    """Of the regression estimator. They add up to 1."""

    @classmethod
    def of(cls, sample: Sample, frame: Predictors | None, margins: Sequence[Margin]) -> "Calibration":
        roster, start = sample.roster, sample.responding / sample.responding.sum()
        recorded = {factor.name: factor.codes >= 0 for factor in roster.covariates}
        columns = [np.ones(len(start))]
        columns += [(each.members(roster.covariates) - each.share) * recorded[each.variable] for each in margins]
        if frame is not None:
            values = frame.matrix[frame.pattern, 1:]
            columns += list((values - np.average(values, axis=0, weights=sample.listed)).T)
        matrix = np.column_stack(columns)
        kept = np.array(independent_columns(matrix, start))
        matrix = matrix[:, kept]
        multipliers = np.linalg.solve(matrix.T @ (matrix * start[:, None]), 1.0 * (kept == 0))
        return cls(sample, matrix, (kept > len(margins)).astype(float), start * (matrix @ multipliers))

    def shift_influence(self, quantity: Quantity) -> Floats | None:
        """On the calibrated figures less the naive ones."""
        sample, matrix, start = self.sample, self.matrix, self.sample.responding
        if (values := quantity.values(self.weights)) is None:
            return None
        linear = (quantity.tops - np.outer(quantity.bottom, values)) / (self.weights @ quantity.bottom)
        slopes = np.linalg.solve(matrix.T @ (matrix * start[:, None]), matrix.T @ (linear * start[:, None]))
        over_list = matrix @ (slopes * self.from_list[:, None]) * (sample.listed / sample.listed.sum())[:, None]
        return np.asarray(self.weights[:, None] * (linear - matrix @ slopes) + over_list - quantity.influence(start))
