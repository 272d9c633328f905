"""What each cell does when it is charged a price a for a respondent and b for a list member.

A cell has m respondents, of effective size n = m / d. At a corner of its curve with inflation mu and cost D, let
x = 1 + D / n. The least of its term of the surface plus a M + b theta is then

    2 n (sqrt(Q) - 1),   at   M = m x / sqrt(Q),  theta = mu M,   where Q = min over corners of x (1 + d (a + b mu)).

With w the corner's place from 0 to 1 along the curve, Q = e min(x - r x w), for two numbers e and r that the prices
give. So a search for r finds the best corner. Newton's method needs slopes that do not jump, so about each r at which
two corners tie, a ramp mixes them. It lowers the term by at most a quarter of the `smoothing`.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mht_cli.arrays import Bools, Floats, Ints
from mht_cli.deconvolution.profile.curve import Polyline

_STRAIGHT = 1e-8
"""A corner that lies less than this below its neighbours' chord, in chi-square, is none."""
_LEAST_SPAN = 1e-9


@dataclass(frozen=True)
class Reaction:
    """Each array has the shape of the prices. All are NaN for prices at which a cell would grow without end."""

    value: Floats
    responding: Floats
    listed: Floats
    sag: Floats
    """How far the ramp has lowered the value."""
    stiffness: Floats
    """The negated Hessian by (a, b) is stiffness (M, theta)^2 + ramp (along)^2, with squares as outer products."""
    ramp: Floats
    along: tuple[Floats, Floats]


class PricedCells:
    def __init__(self, curves: Sequence[Polyline], totals: Floats, dispersion: Floats) -> None:
        """Each effective size must be 1 or more."""
        sizes, lengths = totals / dispersion, np.array([len(curve.means) for curve in curves])
        means, costs = (np.concatenate([getattr(curve, name) for curve in curves]) for name in ("means", "costs"))
        last = np.cumsum(lengths) - 1
        lowest, spans = means[last - lengths + 1], np.maximum(means[last] - means[last - lengths + 1], _LEAST_SPAN)
        cells = np.repeat(np.arange(len(curves)), lengths)
        places, heights = (means - lowest[cells]) / spans[cells], costs / (sizes[cells] + costs)
        # A curve of one point gets a second, all but on it.
        short = places[last] < 1
        cells, places, heights = (
            np.insert(values, last[short] + 1, added)
            for values, added in ((cells, np.flatnonzero(short)), (places, 1), (heights, heights[last[short]]))
        )
        cells, places, heights = _lower_hull(cells, places, heights, sizes)

        left = np.flatnonzero(cells[1:] == cells[:-1])
        excess = heights / (1 - heights)
        moments = (1 + excess) * places
        rises, moves, owners = excess[left + 1] - excess[left], moments[left + 1] - moments[left], cells[left]
        # Where x w falls along a curve, no price at all makes the earlier corner the better one.
        reached = (moves > 0) | np.append(owners[1:] != owners[:-1], True)
        left, rises, moves, owners = left[reached], rises[reached], np.maximum(moves[reached], 1e-100), owners[reached]
        ties = rises / moves
        follows = owners[1:] == owners[:-1]
        gaps = np.where(follows, np.diff(ties), np.inf)
        room = np.minimum(np.minimum(np.append(gaps, np.inf), np.append(np.inf, gaps)), 1 - ties) / 2
        self._cells = np.array([sizes, totals, dispersion, lowest, spans])
        self._edges = np.array([ties, np.maximum(room, 1e-100), excess[left], moments[left], moves])
        self._boundaries = 2 * owners[:-1] + np.where(follows, _key((ties[1:] + ties[:-1]) / 2), 1)

    def react(self, cells: Ints, on_respondent: Floats, on_member: Floats, smoothing: Floats) -> Reaction:
        sizes, totals, dispersion, lowest, spans = self._cells.take(cells, axis=1)
        shift = dispersion * (on_respondent + on_member * lowest)
        base, pull = 1 + shift, -dispersion * on_member * spans
        base[base <= np.maximum(pull, 0)] = np.nan
        ratio = pull / base
        edges = np.searchsorted(self._boundaries, 2 * cells + _key(ratio))
        ties, room, excess, moments, moves = self._edges.take(edges, axis=1)
        half_width = np.minimum(smoothing / (sizes * moves), room)
        part = np.clip((ratio - ties) / (2 * half_width) + 0.5, 0, 1)
        mixed = moves * part * (1 - part)
        moments = moments + part * moves
        excess = excess + part * moves * ties - mixed * half_width
        # Q - 1 is kept apart from the 1, since a large cell's value is a small difference of large numbers.
        above_one = shift + base * excess - pull * moments
        root = np.sqrt(1 + above_one)
        responding = totals * (1 + excess) / root
        return Reaction(
            value=2 * sizes * above_one / (1 + root),
            responding=responding,
            listed=responding * lowest + totals * moments * spans / root,
            sag=sizes * base * mixed * half_width / root,
            stiffness=1 / (2 * sizes * root),
            ramp=(mixed > 0) * totals * dispersion * moves / (2 * half_width * base * root),
            along=(ratio, ratio * lowest + spans),
        )


def _key(ratio: Floats) -> Floats:
    """Rises with r from -1 to 1, so that one sorted array can hold every cell's ties."""
    return ratio / (2 - ratio)


def _lower_hull(cells: Ints, places: Floats, heights: Floats, sizes: Floats) -> tuple[Ints, Floats, Floats]:
    while True:
        widths, rises = np.diff(places), np.diff(heights)
        bends = (rises[1:] * widths[:-1] - rises[:-1] * widths[1:]) * sizes[cells[1:-1]]
        flat: Bools = np.zeros(len(cells), dtype=bool)
        flat[1:-1] = (cells[2:] == cells[:-2]) & (bends <= _STRAIGHT * (widths[1:] + widths[:-1]))
        if not flat.any():
            return cells, places, heights
        # Two corners close together can each hide the other's bend, so neighbours do not go in one pass.
        flat[1:-1:2] &= ~(flat[:-2:2] | flat[2::2])
        cells, places, heights = cells[~flat], places[~flat], heights[~flat]
