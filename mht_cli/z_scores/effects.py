"""The effects behind a sample of scores, and what they imply for those above a threshold."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import log_ndtr, softmax

from mht_cli.arrays import Floats
from mht_cli.deconvolution.any_kernel import including, sum_interval
from mht_cli.deconvolution.kernels import Kernel
from mht_cli.deconvolution.kernels.normal import binned_normal_kernel
from mht_cli.deconvolution.profile.mixtures import nearest_mixture
from mht_cli.deconvolution.profile.pearson import CellFit
from mht_cli.deconvolution.results import Range
from mht_cli.z_scores.sample import LOWEST_EDGE, Sample

_BIN = 0.2
"""A multiple of each step that scores are rounded to."""
_STEP = 0.1
_USUAL_TOP, _ABOVE_THRESHOLD = 12.0, 6.0
"""Scores above these share an open bin, so that their size does not stretch the grid."""
_OVERHANG = 3.0
_LEAST_HIDDEN_EFFECT = -1.0
"""Selected scores cannot rule out a vast number of very negative effects, so the grid has to."""
_SMOOTHING = 100.0
_AGAINST_HIDDEN = 30.0
_FEWEST_REAL = 20
_RESCALINGS = 4
_DEGREES_OF_FREEDOM = 2
"""With most effects exactly 0 the truth is at a corner of the model, where the usual 1 covers too seldom."""


@dataclass(frozen=True)
class Effects:
    """Turned like the scores: an effect is positive when it has the sign of its score."""

    sample: Sample
    cell: CellFit
    kernel: Kernel
    distribution: Floats
    top: float

    @classmethod
    def fit(cls, sample: Sample, farthest: float) -> "Effects":
        """`farthest` is the largest threshold or effect that will be asked about."""
        top = min(float(sample.scores[-1]) + _BIN, max(_USUAL_TOP, max(farthest, sample.cut) + _ABOVE_THRESHOLD))
        edges, least = _edges(sample, max(top, _BIN))
        grid = np.round(_STEP * np.arange(round(least / _STEP), (edges[-2] + _OVERHANG) / _STEP), 9)
        kernel = binned_normal_kernel(grid, edges, sample.folded)
        cell = CellFit.of(kernel.probabilities, np.histogram(sample.above(sample.cut), edges)[0].astype(float))
        return cls(sample, cell, kernel, _null_and_slab(cell, grid, sample.cut > 0), top)

    @property
    def grid(self) -> Floats:
        """A folded fit knows only an effect's size, and each size has either sign."""
        sizes = self.kernel.grid
        return np.concatenate([sizes, -sizes]) if self.sample.folded else sizes

    def exceeds(self, effect: float) -> Floats:
        """The part of each grid point's stretch that is above `effect`. The null point is exactly 0."""
        return np.where(self.grid > 0, np.clip((self.grid - effect) / _STEP + 0.5, 0, 1), 0)

    def noise(self, threshold: float) -> Floats:
        """How far, on average, a score that passed the threshold is above its effect: the inverse Mills ratio."""
        margin = self.grid - self.sample.boundary(threshold)
        return np.asarray(np.exp(-(margin**2) / 2 - log_ndtr(margin)) / math.sqrt(2 * math.pi))

    def thresholds(self, least: float) -> Floats:
        """`least`, then each multiple of 0.01 that selects some score and is not in the open bin."""
        steps = np.arange(math.floor(least * 100), self.top * 100) / 100
        return np.append(least, steps[(steps > least) & (steps < self.sample.scores[-1])])

    def sum(self, values: Floats, threshold: float) -> float:
        return float(self.sums(values, self.thresholds(threshold))[0])

    def sums(self, values: Floats, thresholds: Floats) -> Floats:
        """For each of the rising thresholds, the sum of the posterior means of `values` over the scores above it."""
        boundaries = [self.sample.boundary(each) for each in thresholds]
        edges = np.append(np.unique(boundaries), np.inf)
        # One more unit, spread evenly, lets a lone large score speak for itself however the fit was smoothed.
        prior = self.distribution + 1 / (self.cell.size * len(self.distribution))
        among_selected = softmax(np.resize(np.log(prior), len(self.grid)) + self._log_selected(edges[0]))
        means = binned_normal_kernel(self.grid, edges).posterior_mean(among_selected, values)
        counts = -np.diff(len(self.sample.scores) - np.searchsorted(self.sample.scores, edges, side="right"))
        return np.asarray(np.cumsum((counts * means)[::-1])[::-1][np.searchsorted(edges, boundaries)])

    def interval(self, values: Floats, threshold: float, estimate: float, level: float, counted: bool) -> Range:
        """For the sum of `values` over the selected scores. With `counted` they are 0 or 1; otherwise they are noise.

        The number selected is known, so only the sum of their departures from the estimated mean is profiled.
        To that is added the chance in the units that happen to be here, about their expected sum.
        """
        selected = len(self.sample.above(threshold))
        departures = np.exp(self._log_selected(self.sample.boundary(threshold))) * (values - estimate / selected)
        by_point = departures.reshape(-1, len(self.distribution)).sum(axis=0)

        def variance(sums: Floats) -> Floats | float:
            return (estimate + sums) * (1 - (estimate + sums) / selected) if counted else selected

        low, high = sum_interval(self.cell, by_point, level, variance, _DEGREES_OF_FREEDOM)
        return including((estimate + low, estimate + high), estimate)

    def _log_selected(self, boundary: float) -> Floats:
        """The log chance that a fitted score from each grid point is selected, and with that sign of effect."""
        cut = self.sample.boundary(self.sample.cut)
        fitted = log_ndtr(self.grid - cut)
        if self.sample.folded:
            fitted = np.logaddexp(log_ndtr(self.grid - max(cut, 0)), log_ndtr(-self.grid - max(cut, 0)))
        return np.asarray(log_ndtr(self.grid - boundary) - fitted)


def _edges(sample: Sample, top: float) -> tuple[Floats, float]:
    """The bins' edges, and the least effect that the grid needs."""
    if sample.holds == "selected":
        least = 0 if sample.folded else min(_LEAST_HIDDEN_EFFECT, max(sample.cut, LOWEST_EDGE) - _OVERHANG)
        return np.append(_rising(sample.boundary(max(sample.cut, LOWEST_EDGE)), top), np.inf), least
    if sample.folded:
        return np.concatenate([[0], _rising(sample.boundary(_BIN), top), [np.inf]]), 0
    inner = _rising(sample.boundary(LOWEST_EDGE), top)
    return np.concatenate([[-np.inf], inner, [np.inf]]), LOWEST_EDGE - _OVERHANG


def _rising(start: float, stop: float) -> Floats:
    return start + _BIN * np.arange(max(math.ceil((stop - start) / _BIN), 1) + 1)


def _null_and_slab(cell: CellFit, grid: Floats, negatives_hidden: bool) -> Floats:
    """Minimise chi-square + _SMOOTHING * sum(q^2), where q is the distribution of the effects that are not 0.

    Scores barely tell an effect of 0 from a small one, and the best fit alone often moves every null to 0.1 or 0.2,
    which reads as no false discoveries. The penalty spreads the real effects out, and leaves the null free.
    Where the scores that would show negative effects are missing, it takes more evidence to fit any.
    """
    weights = _SMOOTHING * np.where(negatives_hidden & (grid < 0), _AGAINST_HIDDEN, grid != 0)
    share = 1.0
    for _ in range(_RESCALINGS):
        penalty = np.diag(np.sqrt(weights / cell.size) / share)
        distribution = nearest_mixture(np.vstack([cell.residuals, penalty]))
        share = max(float(distribution[grid != 0].sum()), min(_FEWEST_REAL / cell.size, 1))
    return distribution
