"""What it costs, in chi-square, for a cell's distribution to have a given mean of some value, such as 1 / s.

The cost is convex in the mean. It is traced by knots, points with their slopes, and only where it is needed.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mht_cli.arrays import Floats
from mht_cli.deconvolution.profile.pearson import CellFit, nearest_mixture

_STIFFNESS = 30.0
_RELATIVE_TOLERANCE = 0.006
_PRECISION = 2e-4
"""Where constraints pull a cell far from its best fit, this bounds the number of knots."""
_NARROWEST = 1e-11


@dataclass(frozen=True)
class Polyline:
    """A convex cost by its corners: rising `means`, and the `costs` above the cell's best fit."""

    means: Floats
    costs: Floats


class _Knot(NamedTuple):
    aim: float
    """The mean asked for, with the values scaled to run from 0 to 1."""
    mean: float
    cost: float
    squares: float
    slope: float
    """The chi-square with fixed variances, and its slope. They are exact, so they tell how sharply the curve bends."""


class Curve:
    def __init__(self, cell: CellFit, values: Floats, tolerance: float = 0.01) -> None:
        """`tolerance` is how far a chord may lie above the curve at its lowest."""
        self._cell, self._values, self._tolerance = cell, values, tolerance
        self._lowest, self._span = float(values.min()), float(np.ptp(values))
        best = float(values @ cell.distribution)
        if self._span <= 1e-12 * abs(best):
            self._knots = [_Knot(0, best, 0, cell.least, 0)]
        else:
            middle = _Knot((best - self._lowest) / self._span, best, 0, cell.least, 0)
            self._knots = [self._knot(-0.05), middle, self._knot(1.05)]

    @property
    def polyline(self) -> Polyline:
        knots = np.array(self._knots)
        means, first = np.unique(knots[:, 1], return_index=True)
        return Polyline(means, knots[first, 2])

    def refine(self, budget: float, price: float = 0.0) -> bool:
        """Add knots wherever cost - price * mean may be within `budget` of its least. Says whether it added any."""
        before = len(self._knots)
        bottom = min(knot.cost - price * knot.mean for knot in self._knots)
        done, waiting = self._knots[:1], self._knots[:0:-1]
        while waiting:
            left, right = done[-1], waiting[-1]
            height = min(left.cost - price * left.mean, right.cost - price * right.mean) - bottom
            strain = min(left.squares, right.squares) - self._cell.least
            allowed = self._tolerance + _RELATIVE_TOLERANCE * height + _PRECISION * strain
            if height <= budget and _gap(left, right) > allowed and right.aim - left.aim > _NARROWEST:
                waiting.append(self._knot((left.aim + right.aim) / 2))
                bottom = min(bottom, waiting[-1].cost - price * waiting[-1].mean)
            else:
                done.append(waiting.pop())
        self._knots = done
        return len(done) > before

    def _knot(self, aim: float) -> _Knot:
        """A penalty pulls the mean towards the aim. Wherever it lands is on the curve; the pull gives the slope."""
        cell = self._cell
        pull = _STIFFNESS * ((self._values - self._lowest) / self._span - aim)
        distribution = nearest_mixture(np.vstack([cell.residuals, pull]))
        slope = -2 * cell.size * _STIFFNESS * float(pull @ distribution) / self._span
        squares = cell.size * float(np.sum((cell.residuals @ distribution) ** 2))
        return _Knot(aim, float(self._values @ distribution), cell.excess(distribution), squares, slope)


def _gap(left: _Knot, right: _Knot) -> float:
    """The most that the chord can lie above the curve: its height over the point where the tangents cross."""
    width, rise = right.mean - left.mean, right.squares - left.squares
    below_left, below_right = rise - left.slope * width, right.slope * width - rise
    return below_left * below_right / (below_left + below_right) if min(below_left, below_right) > 0 else 0
