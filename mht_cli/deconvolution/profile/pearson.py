"""Pearson's chi-square of one cell's counts, minimised over distributions on the grid."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.optimize import nnls

from mht_cli.arrays import Floats

_REWEIGHTINGS = 4
_LEAST_GROWTH = 0.5


def nearest_mixture(residuals: Floats) -> Floats:
    """The distribution g that minimises |residuals @ g|.

    Non-negative least squares with one more row, which asks for a sum of 1, finds a multiple of g exactly.
    """
    target = np.zeros(len(residuals) + 1)
    target[-1] = 1
    system = np.ones((len(target), residuals.shape[1]))
    system[:-1] = residuals
    multiple, _ = nnls(system, target, maxiter=50 * sum(system.shape))
    return np.asarray(multiple / multiple.sum())


@dataclass(frozen=True)
class CellFit:
    """The chi-square of a distribution g is size * |residuals @ g|^2."""

    size: float
    residuals: Floats
    """(outcomes, points)."""
    distribution: Floats
    expected: Floats

    @classmethod
    def of(cls, probabilities: Floats, counts: Floats) -> "CellFit":
        """`counts` are effective counts. Variances are the best fit's counts, but at least 1, for rare outcomes."""
        size = float(counts.sum())
        gaps = counts[:, None] / size - probabilities
        variances = counts
        for _ in range(_REWEIGHTINGS):
            residuals = gaps * np.sqrt(size / np.maximum(variances, 1))[:, None]
            distribution = nearest_mixture(residuals)
            expected = size * probabilities @ distribution
            if np.allclose(expected, variances, rtol=1e-3, atol=0.01):
                break
            variances = expected
        return cls(size, residuals, distribution, expected)

    @cached_property
    def _best_residuals(self) -> Floats:
        return np.asarray(np.sqrt(self.size) * (self.residuals @ self.distribution))

    @cached_property
    def least(self) -> float:
        return float(self._best_residuals @ self._best_residuals)

    def excess(self, distribution: Floats) -> float:
        """How far its chi-square is above the least, with each count's variance following its mean.

        Counts are skewed, and fixed variances would make intervals too short on one side.
        """
        best = self._best_residuals
        moves = best - np.sqrt(self.size) * (self.residuals @ distribution)
        growth = np.maximum(1 + moves / np.sqrt(np.maximum(self.expected, 1)), _LEAST_GROWTH)
        return max(-2 * float(best @ moves), 0) + float(moves @ (moves / growth))

    @property
    def degrees_of_freedom(self) -> float:
        """The counts less one, which is conservative. A count expected below 1 adds only what it can vary by."""
        return max(float(np.minimum(self.expected, 1).sum()) - 1, 0)


def fit_cells(probabilities: Floats, counts: Floats) -> list[CellFit]:
    return [CellFit.of(probabilities, row) for row in counts]
