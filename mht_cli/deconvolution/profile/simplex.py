"""Nelder and Mead's search. SciPy's takes the same steps, but loading it takes longer than the search."""

from collections.abc import Callable

import numpy as np

from mht_cli.arrays import Floats

_MOST_STEPS = 40


def lowest_point(cost: Callable[[Floats], float], corners: Floats, width: float, rise: float) -> Floats:
    """It ends when all `corners`, (dimensions + 1, dimensions), are within `width` and `rise` of the best."""
    costs = np.array([cost(corner) for corner in corners])
    for _ in range(_MOST_STEPS):
        corners, costs = corners[np.argsort(costs)], np.sort(costs)
        if np.abs(corners - corners[0]).max() <= width and costs[-1] - costs[0] <= rise:
            break
        centre = corners[:-1].mean(axis=0)
        away = centre - corners[-1]
        if (mirrored := cost(centre + away)) < costs[-2]:
            further = cost(centre + 2 * away) if mirrored < costs[0] else np.inf
            corners[-1], costs[-1] = centre + (2 if further < mirrored else 1) * away, min(further, mirrored)
            continue
        nearer = centre + (0.5 if mirrored < costs[-1] else -0.5) * away
        if (reached := cost(nearer)) <= min(mirrored, costs[-1]):
            corners[-1], costs[-1] = nearer, reached
        else:
            corners = (corners + corners[0]) / 2
            costs[1:] = [cost(corner) for corner in corners[1:]]
    return np.asarray(corners[costs.argmin()])
