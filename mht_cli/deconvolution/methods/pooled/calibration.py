"""Rake the cells' list counts to the margins, keeping every inflation at 1 or more.

The raked counts N minimise sum(N log(N / fitted) - N), subject to N >= respondents and to linear constraints
R N = t. Then N = max(respondents, fitted * exp(R' y)), and Newton's method finds y.
"""

import numpy as np

from mht_cli.arrays import Floats
from mht_cli.deconvolution.constraints import ListConstraint

_MAX_ITERATIONS = 100
_MAX_HALVINGS = 60
_TOLERANCE = 1e-12


def calibrate(
    inflations: Floats, totals: Floats, margin_rows: Floats, list_sizes: Floats | None, constraint: ListConstraint
) -> Floats:
    """(samples, cells): inflations that meet the margins and the list constraint; NaN in a row where none do."""
    if not len(margin_rows):
        return inflations
    if constraint == "off" or list_sizes is None:
        shares = totals / totals.sum(axis=1, keepdims=True)
        return _rake(inflations, shares, margin_rows, np.zeros(len(margin_rows)))
    shares = totals / list_sizes[:, None]
    raked = np.full_like(inflations, np.inf)
    fills_list = np.ones(len(totals), dtype=bool)
    if constraint == "at-most":
        raked = _rake(inflations, shares, margin_rows, np.zeros(len(margin_rows)))
        fills_list = (raked * shares).sum(axis=1) > 1
    rows = np.vstack([margin_rows, np.ones(totals.shape[1])])
    raked[fills_list] = _rake(inflations[fills_list], shares[fills_list], rows, np.append(np.zeros(len(rows) - 1), 1))
    return raked


def _rake(inflations: Floats, shares: Floats, rows: Floats, targets: Floats) -> Floats:
    raked = np.full_like(inflations, np.nan)
    active = np.flatnonzero(np.isfinite(inflations).all(axis=1))
    logs = np.log(inflations[active])
    for _ in range(_MAX_ITERATIONS):
        current = np.exp(np.maximum(logs, 0))
        counts = shares[active] * current
        residuals = counts @ rows.T - targets
        miss = np.abs(residuals).sum(axis=1) / counts.sum(axis=1)
        done = miss < _TOLERANCE
        raked[active[done]] = current[done]
        active, logs, counts, residuals, miss = (values[~done] for values in (active, logs, counts, residuals, miss))
        if not len(active):
            break
        # Cells held at 1 have no curvature, and empty cells can make rows redundant.
        curvature = np.where(logs >= 0, counts, counts * np.minimum(miss, 1e-3)[:, None])
        hessian = (rows * curvature[:, None]) @ rows.T
        hessian += 1e-13 * counts.sum(axis=1)[:, None, None] * np.eye(len(rows))
        step = -np.linalg.solve(hessian, residuals[..., None])[..., 0]
        moves = np.where(counts > 0, step @ rows, 0)
        logs = logs + _step_length(logs, moves, shares[active], step @ targets)[:, None] * moves
        logs = np.minimum(logs, 200)
    return raked


def _step_length(logs: Floats, moves: Floats, shares: Floats, gain: Floats) -> Floats:
    """Halve each step until the dual falls all along it. Its slope is exact where its value is lost in rounding."""
    rise = np.max(moves / (5 - np.minimum(logs, 0)), axis=1)
    length = 1 / np.maximum(rise, 1)
    slope_at_start = (shares * np.exp(np.maximum(logs, 0)) * moves).sum(axis=1) - gain
    for _ in range(_MAX_HALVINGS):
        slope = (shares * np.exp(np.maximum(logs + length[:, None] * moves, 0)) * moves).sum(axis=1) - gain
        overshot = slope > 0.01 * np.abs(slope_at_start)
        if not overshot.any():
            break
        length[overshot] /= 2
    return np.asarray(length)
