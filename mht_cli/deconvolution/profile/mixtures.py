"""For each of many targets, the distribution g that minimises |scales * (target - matrix @ g)|.

Non-negative least squares with one more row, which asks for a sum of 1, finds a multiple of g exactly. SciPy solves one
such problem a call, and takes half of a small run to load. So for the small matrices of surveys, Lawson and Hanson's
method runs here on all targets at once. What fails its test of optimality goes to SciPy.
"""

from collections.abc import Callable

import numpy as np

from mht_cli.arrays import Bools, Floats, Ints

Solver = Callable[[Floats, Floats, Floats, Ints | None], Floats]
"""From a matrix (rows, points), targets and scales (problems, rows) and supports to start from, to distributions."""

UNUSED = -1
_MOST_ROWS = 32
_AT_ONCE = 4096
_ROUNDING = 2e-15
_RECHECK_TOLERANCE = 1e-13


def nearest_mixture(residuals: Floats) -> Floats:
    """The distribution g that minimises |residuals @ g|."""
    from scipy.optimize import nnls

    target = np.zeros(len(residuals) + 1)
    target[-1] = 1
    system = np.ones((len(target), residuals.shape[1]))
    system[:-1] = residuals
    multiple, _ = nnls(system, target, maxiter=50 * sum(system.shape))
    return np.asarray(multiple / multiple.sum())


def one_by_one(matrix: Floats, targets: Floats, scales: Floats, _supports: Ints | None = None) -> Floats:
    pairs = zip(targets[..., None], scales[..., None], strict=True)
    return np.array([nearest_mixture((target - matrix) * scale) for target, scale in pairs])


def all_at_once(matrix: Floats, targets: Floats, scales: Floats, supports: Ints | None = None) -> Floats:
    """`supports`, (problems, slots), holds the grid points of nearby solutions, padded with UNUSED."""
    if len(matrix) > _MOST_ROWS:
        return one_by_one(matrix, targets, scales)
    if supports is None:
        supports = np.zeros((len(targets), 1), dtype=np.int64)
    distributions = np.zeros((len(targets), matrix.shape[1]))
    for first in range(0, len(targets), _AT_ONCE):
        part = slice(first, first + _AT_ONCE)
        _lawson_hanson(matrix, targets[part].T, scales[part].T, supports[part].T.astype(np.int64), distributions[part])
    if (failed := ~distributions.any(axis=1)).any():
        distributions[failed] = one_by_one(matrix, targets[failed], scales[failed])
    return np.asarray(distributions / distributions.sum(axis=1, keepdims=True))


def supports_of(distributions: Floats, slots: int) -> Ints:
    """(problems, slots): the first of the grid points in use."""
    problems, points = np.nonzero(distributions)
    places = np.arange(len(points)) - np.searchsorted(problems, problems)
    supports = np.full((len(distributions), slots + 1), UNUSED, dtype=np.int16)
    supports[problems, np.minimum(places, slots)] = points
    return supports[:, :slots].astype(np.int16)


def supports_between(first: Ints, second: Ints) -> Ints:
    """A start for a target halfway between two. As a target moves, its points slide along the grid."""
    alike = ((first == UNUSED) == (second == UNUSED)).all(axis=1, keepdims=True)
    return np.where(alike, (first + second) // 2, first)


def _lawson_hanson(matrix: Floats, targets: Floats, scales: Floats, support: Ints, found: Floats) -> None:
    """Fills the rows of `found` that it solves. The problem is the last axis here, so that each operation is long."""
    support = support[: (support != UNUSED).any(axis=1).sum()]
    weights = (support != UNUSED) / (support != UNUSED).sum(axis=0)
    places, size = np.arange(len(found)), 1 + np.sqrt((scales**2).sum(axis=0))
    waiting = np.zeros(len(places))
    for _ in range(3 * matrix.shape[1] + 10):
        used = support != UNUSED
        best, residuals = _least_squares(matrix, targets, scales, support, used)
        blocked = used & ~(best > 0)
        inside = ~blocked.any(axis=0)
        # A point that was just added and gets no weight promised only rounding error, or the method has broken down.
        stuck = (blocked & (weights == 0)).any(axis=0)
        shares = np.divide(weights, weights - best, out=np.ones_like(best), where=blocked & (weights > 0))
        length = np.where(stuck, 0, shares.min(axis=0))
        weights = weights + length * (np.where(np.isfinite(best), best, 0) - weights)
        dropped = blocked & (shares <= length)
        weights[dropped], support[dropped] = 0, UNUSED

        pulls = residuals[:-1] * scales
        gains = pulls.T @ matrix
        entering = gains.argmin(axis=1)
        promise = residuals[-1] + np.einsum("db,db->b", pulls, targets) - gains[np.arange(len(places)), entering]
        settled = inside & ((promise <= _ROUNDING * size) | (support == entering).any(axis=0))
        waiting = np.where(inside, promise, waiting)
        if (adding := np.flatnonzero(inside & ~settled)).size:
            if used[:, adding].all(axis=0).any():
                support = np.vstack([support, np.full(len(places), UNUSED)])
                weights = np.vstack([weights, np.zeros(len(places))])
            support[support[:, adding].argmin(axis=0), adding] = entering[adding]
        if (done := settled | stuck).any():
            slots, solved = np.nonzero((weights > 0) & (done & (waiting <= _RECHECK_TOLERANCE * size)))
            found[places[solved], support[slots, solved]] = weights[slots, solved]
            if not (left := np.flatnonzero(~done)).size:
                return
            places, size, waiting, support = places[left], size[left], waiting[left], support.take(left, axis=1)
            targets, scales, weights = (each.take(left, axis=1) for each in (targets, scales, weights))


def _least_squares(
    matrix: Floats, targets: Floats, scales: Floats, support: Ints, used: Bools
) -> tuple[Floats, Floats]:
    """The weights on the support, of any sign, and their residuals, by modified Gram-Schmidt."""
    slots, problems = support.shape
    columns = np.zeros((len(matrix) + 1, slots + 1, problems))
    np.multiply(targets[:, None] - matrix.take(support, axis=1), scales[:, None], out=columns[:-1, :-1])
    columns[-1] = 1
    columns[:, :-1] *= used
    triangle = np.empty((slots, slots + 1, problems))
    for slot in range(slots):
        products = np.einsum("db,dsb->sb", columns[:, slot], columns[:, slot:])
        ratios = np.divide(products[1:], products[0] + 1e-200, out=triangle[slot, slot + 1 :])
        columns[:, slot + 1 :] -= columns[:, slot, None] * ratios
    weights = triangle[:, -1]
    for slot in range(slots - 1, 0, -1):
        weights[:slot] -= triangle[:slot, slot] * weights[slot]
    return weights, columns[:, -1]
