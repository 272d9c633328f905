"""`mle` and `mle-cd`: least squares weighted by the inverse covariance of the frequencies, to a fixed point.

With the multinomial covariance this is Fisher scoring, and the fixed point is the maximum likelihood on the grid.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from mht_cli.model.arrays import Floats
from mht_cli.model.methods.least_squares import Tables, least_squares_method
from mht_cli.model.qp.program import RIDGE

Whiten = Callable[[Floats, Floats, Floats], Floats]
"""From the kernel's probabilities, distributions (B, C, K) and columns (B, C, J, n), the columns in standard units."""

_LEAST_PROBABILITY = 1e-7
_LEAST_EIGENVALUE = 1e-3
"""Either covariance can be singular. These floors keep its inverse finite."""
_TOLERANCE = 1e-7
_MAX_ITERATIONS = 400
_BISECTIONS = 8


def _deviations(probabilities: Floats, distributions: Floats) -> Floats:
    return np.asarray(np.sqrt(np.maximum(distributions @ probabilities.T, _LEAST_PROBABILITY)))[..., None]


def _multinomial(probabilities: Floats, distributions: Floats, columns: Floats) -> Floats:
    """Residuals sum to zero, and on such vectors diag(1 / Pg) inverts the multinomial covariance."""
    return columns / _deviations(probabilities, distributions)


def _compound_decision(probabilities: Floats, distributions: Floats, columns: Floats) -> Floats:
    """The covariance sum_k g_k (diag(P_k) - P_k P_k') is the multinomial one less the variance between grid points."""
    deviations = _deviations(probabilities, distributions)
    centred = (probabilities - (distributions @ probabilities.T)[..., None]) / deviations
    between, axes = np.linalg.eigh((centred * distributions[..., None, :]) @ centred.mT)
    return np.asarray(axes.mT @ (columns / deviations) / np.sqrt(np.maximum(1 - between, _LEAST_EIGENVALUE))[..., None])


def _deconvolve(whiten: Whiten, tables: Tables) -> Floats:
    probabilities = tables.problem.kernel.probabilities
    points = probabilities.shape[1]
    solved = np.full((*tables.shares.shape, points), np.nan)
    active = np.arange(len(solved))
    current = _weighted_solution(whiten, tables, np.full_like(solved, 1 / points))
    for _ in range(_MAX_ITERATIONS):
        feasible = np.isfinite(current[:, 0, 0])
        active, current = active[feasible], current[feasible]
        if not len(active):
            break
        batch = tables.take(active)
        proposed = _weighted_solution(whiten, batch, current)
        step = proposed - current
        change = _multinomial(probabilities, current, (step @ probabilities.T)[..., None])
        settled = np.abs(change).max(axis=(1, 2, 3)) < _TOLERANCE
        solved[active[settled]] = proposed[settled]
        current = current + _step_lengths(whiten, batch, current, np.nan_to_num(step)) * step
        active, current = active[~settled], current[~settled]
    return solved


def _scales(tables: Tables) -> Floats:
    """Each cell's term counts by its effective size. An empty cell is coupled to none, so any scale will do."""
    sizes = tables.shares / tables.problem.table.dispersion
    return np.where(sizes > 0, sizes / sizes.mean(axis=1, keepdims=True), 1)


def _weighted_solution(whiten: Whiten, tables: Tables, distributions: Floats) -> Floats:
    probabilities = tables.problem.kernel.probabilities
    design = np.broadcast_to(probabilities, (*tables.shares.shape, *probabilities.shape))
    whitened = whiten(probabilities, distributions, np.concatenate([design, tables.frequencies[..., None]], axis=-1))
    return tables.least_squares(whitened[..., :-1], whitened[..., -1], _scales(tables))


def _step_lengths(whiten: Whiten, tables: Tables, start: Floats, step: Floats) -> Floats:
    """Stop where the score along the step changes sign: whole steps can circle the fixed point for ever."""
    probabilities, scales = tables.problem.kernel.probabilities, _scales(tables)
    constraints = tables.problem.constraints
    coupled = constraints.binds_list or bool(constraints.margins)

    def slope(lengths: Floats) -> Floats:
        at = start + lengths[..., None] * step
        columns = np.stack([at @ probabilities.T - tables.frequencies, step @ probabilities.T], axis=-1)
        by_cell = whiten(probabilities, at, columns).prod(axis=-1).sum(axis=-1) + RIDGE * (at * step).sum(axis=-1)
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
