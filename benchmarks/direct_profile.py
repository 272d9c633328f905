"""The profile interval by its definition, to hold the product's against. It shares no code with it, and is slow.

A share t is kept if the smallest Pearson chi-square of a list in which the class holds t exceeds the overall smallest
by less than the quantile. Each minimum is found by Newton's method, on non-negative least squares.
"""

import numpy as np
from scipy.optimize import brentq, nnls
from scipy.stats import chi2


def direct_interval(counts, kernel, members, list_size=None, never_responders=False, margins=(), level=0.95):
    """`counts` is (cells, efforts); `members` marks the class's cells; a margin is a mask of cells and a share."""
    cells, points = len(counts), len(kernel.grid)
    design = np.kron(np.eye(cells), kernel.probabilities * kernel.response_probability)
    observed = counts.ravel().astype(float)
    if list_size is not None:
        design = np.vstack([design, np.tile(1 - kernel.response_probability, cells)])
        observed = np.append(observed, list_size - counts.sum())
    if never_responders:
        design = np.column_stack([design, np.eye(len(design))[-1]])

    def holds(mask, share):
        return np.pad(np.repeat(np.asarray(mask) - share, points), (0, int(never_responders)))

    known = [holds(mask, share) for mask, share in margins]
    least, best = _least_pearson(design, observed, known)
    centre = best[: cells * points] @ np.repeat(members, points) / best[: cells * points].sum()

    def excess(share):
        return _least_pearson(design, observed, [*known, holds(members, share)])[0] - least - chi2.ppf(level, 1)

    return brentq(excess, 1e-3, centre, xtol=1e-6), brentq(excess, centre, 1 - 1e-3, xtol=1e-6)


def _least_pearson(design, observed, zero_rows):
    def pearson(listed):
        expected = np.maximum(design @ listed, 1e-9)
        return np.sum((observed - expected) ** 2 / expected)

    def step(expected):
        slope, curvature = 1 - (observed / expected) ** 2, 2 * np.maximum(observed, 0.3) ** 2 / expected**3
        rows = np.vstack([design * np.sqrt(curvature)[:, None], *(1e3 * row for row in zero_rows)])
        target = np.pad((expected - slope / curvature) * np.sqrt(curvature), (0, len(zero_rows)))
        return nnls(rows, target, maxiter=100 * rows.shape[1])[0]

    listed = step(np.maximum(observed, 1))
    for _ in range(30):
        proposed = step(np.maximum(design @ listed, 0.05))
        before = pearson(listed)
        listed = min((listed + part * (proposed - listed) for part in (1, 0.5, 0.2, 0.05, 0)), key=pearson)
        if before - pearson(listed) < 1e-5:
            break
    return pearson(listed), listed
