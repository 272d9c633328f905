"""Cap the adjustments, and give what is cut off to others so that the total is kept."""

import numpy as np

from mht_cli.arrays import Floats


def capped(adjustments: Floats, counts: Floats, cap: float) -> Floats:
    """Both arrays are (..., cells, efforts), and the mean adjustment must not be above the cap.

    A cell keeps its own total if it can, which leaves the estimates as they were. The rest goes to all other cells.
    """
    inflated = (adjustments * counts).sum(axis=-1)
    within_cells = _fill(adjustments, counts, inflated, cap)
    flat = (*adjustments.shape[:-2], -1)
    return _fill(within_cells.reshape(flat), counts.reshape(flat), inflated.sum(axis=-1), cap).reshape(counts.shape)


def _fill(adjustments: Floats, counts: Floats, totals: Floats, cap: float) -> Floats:
    """min(cap, factor * adjustments), with the factor that gives each row its total; all at the cap if none does."""
    at_cap = np.zeros(adjustments.shape, dtype=bool)
    while True:
        free = np.where(at_cap, 0, adjustments * counts).sum(axis=-1)
        left = totals - cap * (counts * at_cap).sum(axis=-1)
        raised = adjustments * np.divide(left, free, out=np.ones_like(free), where=free > 0)[..., None]
        if not (over := (raised > cap) & ~at_cap).any():
            return np.where(at_cap, cap, raised)
        at_cap |= over
