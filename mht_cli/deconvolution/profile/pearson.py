"""Pearson's chi-square of each cell's counts, minimised over distributions on the grid."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mht_cli.arrays import Floats
from mht_cli.deconvolution.profile.mixtures import Solver, all_at_once, one_by_one, supports_of

_REWEIGHTINGS = 4


@dataclass(frozen=True)
class CellFit:
    """The chi-square of a distribution g is size * |scales * (frequencies - probabilities @ g)|^2."""

    probabilities: Floats
    """(outcomes, points)."""
    size: float
    frequencies: Floats
    scales: Floats
    distribution: Floats
    expected: Floats
    least: float
    degrees_of_freedom: float
    """The counts less one, which is conservative. A count expected below 1 adds only what it can vary by."""

    @classmethod
    def of(cls, probabilities: Floats, counts: Floats) -> "CellFit":
        return fit_cells(probabilities, counts[None], one_by_one)[0]

    @property
    def residuals(self) -> Floats:
        """(outcomes, points)."""
        return (self.frequencies[:, None] - self.probabilities) * self.scales[:, None]


def fit_cells(
    probabilities: Floats, counts: Floats, solve: Solver = all_at_once, near: Sequence[CellFit] = ()
) -> list[CellFit]:
    """`counts` are effective counts. Variances are the best fit's counts, but at least 1, for rare outcomes.

    A call costs about the same for one cell as for a hundred. It starts from `near`, the fits under a like kernel.
    """
    sizes = counts.sum(axis=1, keepdims=True)
    frequencies, expected = counts / sizes, counts.astype(float)
    scales, distributions = np.empty(counts.shape), np.empty((len(counts), probabilities.shape[1]))
    moving = np.arange(len(counts))
    supports = supports_of(np.array([fit.distribution for fit in near]), len(probabilities)) if near else None
    for _ in range(_REWEIGHTINGS):
        if not len(moving):
            break
        variances = expected[moving]
        scales[moving] = np.sqrt(sizes[moving] / np.maximum(variances, 1))
        distributions[moving] = solve(probabilities, frequencies[moving], scales[moving], supports)
        expected[moving] = sizes[moving] * (distributions[moving] @ probabilities.T)
        moving = moving[(np.abs(expected[moving] - variances) > 0.01 + 1e-3 * variances).any(axis=1)]
        supports = supports_of(distributions[moving], len(probabilities))
    least = sizes[:, 0] * ((scales * (frequencies - expected / sizes)) ** 2).sum(axis=1)
    degrees = np.maximum(np.minimum(expected, 1).sum(axis=1) - 1, 0)
    columns = (sizes[:, 0].tolist(), frequencies, scales, distributions, expected, least.tolist(), degrees.tolist())
    return [CellFit(probabilities, *fields) for fields in zip(*columns, strict=True)]
