"""`mle` and `mle-cd`: least squares weighted by the inverse covariance of the frequencies, to a fixed point.

With the multinomial covariance the fixed point is the maximum likelihood on the grid.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from mht_cli.arrays import Floats
from mht_cli.deconvolution.methods.least_squares import CountBatch, least_squares_method
from mht_cli.deconvolution.qp.program import RIDGE

Whitening = Callable[[Floats, Floats], Floats]
"""From the kernel's probabilities and distributions (B, C, K) to A, (B, C, J, J): A'A inverts the covariance."""

_LEAST_PROBABILITY = 1e-6
_LEAST_EIGENVALUE = 1e-3
"""Either covariance can be singular. These floors keep its inverse finite."""
_SURPRISE_RANGE = (0.03, 100)
_SETTLED = 1e-4
"""A fitted frequency has settled when it moves by this part of its standard error."""
_SOLVER_NOISE = 1e-7
_MAX_ITERATIONS = 200
_BISECTIONS = 8


def _variances(probabilities: Floats, distributions: Floats) -> Floats:
    return np.asarray(np.maximum(distributions @ probabilities.T, _LEAST_PROBABILITY))


def _multinomial(probabilities: Floats, distributions: Floats) -> Floats:
    """Residuals sum to zero, and on such vectors diag(1 / Pg) inverts the multinomial covariance."""
    return np.asarray(np.eye(len(probabilities)) / np.sqrt(_variances(probabilities, distributions))[..., None])


def _compound_decision(probabilities: Floats, distributions: Floats) -> Floats:
    """The covariance sum_k g_k (diag(P_k) - P_k P_k') is the multinomial one less the variance between grid points."""
    standardise = _multinomial(probabilities, distributions)
    centred = standardise @ (probabilities - (distributions @ probabilities.T)[..., None])
    between, axes = np.linalg.eigh((centred * distributions[..., None, :]) @ centred.mT)
    return np.asarray(axes.mT @ standardise / np.sqrt(np.maximum(1 - between, _LEAST_EIGENVALUE))[..., None])


def _deconvolve(whitening: Whitening, count_batch: CountBatch) -> Floats:
    probabilities = count_batch.problem.kernel.probabilities
    points = probabilities.shape[1]
    solved = np.full((*count_batch.shares.shape, points), np.nan)
    active = np.arange(len(solved))
    whiten = _multinomial(probabilities, np.full_like(solved, 1 / points))
    current = count_batch.least_squares(
        whiten @ probabilities, _apply(whiten, count_batch.frequencies), _scales(count_batch)
    )
    tolerance = np.maximum(_SETTLED / np.sqrt(np.maximum(count_batch.totals, 1)), _SOLVER_NOISE)
    for _ in range(_MAX_ITERATIONS):
        feasible = np.isfinite(current[:, 0, 0])
        active, current = active[feasible], current[feasible]
        if not len(active):
            break
        batch = count_batch.take(active)
        proposed = _weighted_solution(whitening, batch, current)
        step = proposed - current
        change = step @ probabilities.T / np.sqrt(_variances(probabilities, current))
        settled = (np.abs(change).max(axis=2) < tolerance[active]).all(axis=1)
        solved[active[settled]] = proposed[settled]
        current = current + _step_lengths(whitening, batch, current, np.nan_to_num(step)) * step
        active, current = active[~settled], current[~settled]
    return solved


def _scales(count_batch: CountBatch) -> Floats:
    """Each cell's term counts by its effective size. An empty cell is coupled to none, so any scale will do."""
    sizes = count_batch.shares / count_batch.problem.observed.dispersion
    return np.where(sizes > 0, sizes / sizes.mean(axis=1, keepdims=True), 1)


def _apply(matrices: Floats, vectors: Floats) -> Floats:
    return np.asarray((matrices @ vectors[..., None])[..., 0])


def _weighted_solution(whitening: Whitening, count_batch: CountBatch, distributions: Floats) -> Floats:
    """Solve a program with the weighted one's gradient at `distributions`, and so with the same fixed point.

    Its curvature follows the observed frequencies, not the expected ones, which crawl where counts are zero.
    """
    probabilities = count_batch.problem.kernel.probabilities
    fitted = distributions @ probabilities.T
    whiten = whitening(probabilities, distributions)
    score = _apply(whiten.mT, _apply(whiten, fitted - count_batch.frequencies))
    surprise = np.clip(count_batch.frequencies / _variances(probabilities, distributions), *_SURPRISE_RANGE)
    whiten = whiten * np.sqrt(surprise)[..., None, :]
    targets = _apply(whiten, fitted) - np.linalg.solve(whiten.mT, score[..., None])[..., 0]
    return count_batch.least_squares(whiten @ probabilities, targets, _scales(count_batch))


def _step_lengths(whitening: Whitening, count_batch: CountBatch, start: Floats, step: Floats) -> Floats:
    """Stop where the score along the step changes sign: whole steps can circle the fixed point for ever."""
    probabilities, scales = count_batch.problem.kernel.probabilities, _scales(count_batch)
    constraints = count_batch.problem.constraints
    coupled = constraints.binds_list or bool(constraints.margins)

    def slope(lengths: Floats) -> Floats:
        at = start + lengths[..., None] * step
        columns = np.stack([at @ probabilities.T - count_batch.frequencies, step @ probabilities.T], axis=-1)
        whitened = whitening(probabilities, at) @ columns
        by_cell = whitened.prod(axis=-1).sum(axis=-1) + RIDGE * (at * step).sum(axis=-1)
        return np.asarray((scales * by_cell).sum(axis=1, keepdims=True) if coupled else by_cell)

    high = np.ones((len(scales), 1) if coupled else scales.shape)
    low = np.where(slope(high) > 0, 0, high)
    if (low < high).any():
        for _ in range(_BISECTIONS):
            middle = (low + high) / 2
            overshot = slope(middle) > 0
            low, high = np.where(overshot, low, middle), np.where(overshot, middle, high)
    return np.asarray((low + high) / 2)[..., None]


MLE = least_squares_method(partial(_deconvolve, _multinomial))
MLE_CD = least_squares_method(partial(_deconvolve, _compound_decision))
