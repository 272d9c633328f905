"""Move a known solution to many nearby targets at once, as a bootstrap has them. What fails is left to a solver.

With A the design over a row of ones and b the target over a 1, one cell's solution is g = max(A'y, 0), where y
minimises RIDGE |y[:-1]|^2 / 2 - b'y + |g|^2 / 2. That has only as many unknowns as efforts, so Newton's method is
cheap; and it has ended, exactly, when a step leaves the same grid points in use.
"""

import numpy as np

from mht_cli.arrays import Bools, Floats
from mht_cli.deconvolution.qp.program import RIDGE, Program, Solution

_STEPS = 10
_LINE_SEARCHES = 3


def follow(program: Program, known: Floats) -> Solution:
    """`program` has one cell, no coupling and a shared design; `known`, (B, K), holds a solution near each."""
    lifted = np.vstack([program.design, np.ones(program.shape[2])])
    products = (lifted.T[:, :, None] * lifted.T[:, None, :]).reshape(program.shape[2], -1)
    ridge = np.append(np.full(len(program.design), RIDGE), 0)
    targets = np.column_stack([program.targets[:, 0], np.ones(len(known))])

    solution, active, in_use = Solution.missing(program), np.arange(len(known)), known > 1e-9
    duals = None
    for _ in range(_STEPS):
        hessians = (in_use @ products).reshape(-1, len(ridge), len(ridge)) + np.diag(ridge)
        stepped = np.linalg.solve(hessians, targets[active, :, None])[..., 0]
        masses = stepped @ lifted
        ended = ((masses > 0) == in_use).all(axis=1)
        solution.distributions[active[ended], 0] = np.maximum(masses[ended], 0)
        active, stepped = active[~ended], stepped[~ended]
        duals = stepped if duals is None else _damped(duals[~ended], stepped, lifted, ridge, targets[active])
        in_use = _points_in_use(duals @ lifted)
    return solution


def _damped(start: Floats, end: Floats, lifted: Floats, ridge: Floats, targets: Floats) -> Floats:
    """Near the lowest point between `start` and `end`."""
    step, length = end - start, np.ones((len(start), 1))
    moves = step @ lifted
    for _ in range(_LINE_SEARCHES):
        at = start + length * step
        masses = np.maximum(at @ lifted, 0)
        slope = np.vecdot(ridge * at - targets, step) + np.vecdot(masses, moves)
        curvature = np.vecdot(ridge * step, step) + np.vecdot((masses > 0) * moves, moves)
        length = np.clip(length - (slope / np.maximum(curvature, 1e-100))[:, None], 0, 1)
    return start + length * step


def _points_in_use(masses: Floats) -> Bools:
    """At least one, or the Hessian would be singular."""
    return np.asarray((masses > 0) | (masses == masses.max(axis=1, keepdims=True)))
