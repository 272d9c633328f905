"""Move a known solution to many nearby targets at once, as a bootstrap has them. What fails is left to a solver.

With A the design over a row of ones and b the target over a 1, one cell's solution is g = max(A'y, 0), where y
minimises RIDGE |y[:-1]|^2 / 2 - b'y + |g|^2 / 2. That has only as many unknowns as efforts, so Newton's method is
cheap; and it has ended, exactly, when a step leaves the same grid points in use.
"""

import numpy as np

from mht_cli.arrays import Bools, Floats
from mht_cli.deconvolution.qp.program import RIDGE, Program, Solution

_STEPS = 100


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
        if not len(active):
            break
        duals = stepped if duals is None else _lowest_between(duals[~ended], stepped, lifted, ridge, targets[active])
        in_use = _points_in_use(duals @ lifted)
    return solution


def _lowest_between(start: Floats, end: Floats, lifted: Floats, ridge: Floats, targets: Floats) -> Floats:
    """The slope along the step is linear between the lengths at which a point comes into use, or goes out of it."""
    step = end - start
    masses, moves = start @ lifted, step @ lifted
    in_use = masses > 0
    switches = in_use != (masses + moves > 0)
    lengths = np.divide(-masses, moves, out=np.ones_like(moves), where=switches)
    order = np.argsort(lengths, axis=1)[:, : switches.sum(axis=1).max() + 1]
    lengths, changes = (np.take_along_axis(each, order, 1) for each in (lengths, switches * moves * np.abs(moves)))
    slope = np.vecdot(ridge * start - targets, step) + np.vecdot(in_use * masses, moves)
    curvature = np.vecdot(ridge * step, step) + np.vecdot(in_use * moves, moves)
    widths = np.diff(lengths, axis=1, prepend=0)
    rises = widths * (curvature[:, None] + np.cumsum(changes, axis=1) - changes)
    falling = np.clip((rises - np.cumsum(rises, axis=1) - slope[:, None]) / np.maximum(rises, 1e-100), 0, 1)
    return np.asarray(start + np.vecdot(falling, widths)[:, None] * step)


def _points_in_use(masses: Floats) -> Bools:
    """At least one, or the Hessian would be singular."""
    return np.asarray((masses > 0) | (masses == masses.max(axis=1, keepdims=True)))
