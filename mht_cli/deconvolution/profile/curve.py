"""What it costs, in chi-square, for a cell's distribution to have a given mean of some value, such as 1 / s.

The cost is convex in the mean. It is traced by knots, points with their slopes, and only where it is needed. All the
cells under one kernel are traced together, one round of bisection at a time.
"""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from mht_cli.arrays import Bools, Floats, Ints
from mht_cli.deconvolution.profile.mixtures import Solver, all_at_once, one_by_one, supports_between, supports_of
from mht_cli.deconvolution.profile.pearson import CellFit

_STIFFNESS = 30.0
_RELATIVE_TOLERANCE = 0.006
_PRECISION = 2e-4
"""Where constraints pull a cell far from its best fit, this bounds the number of knots."""
_NARROWEST = 1e-11
_LEAST_GROWTH = 0.5
_MOST_SLOTS = 10
_FLOATS_AT_ONCE = 400_000


@dataclass(frozen=True)
class Polyline:
    """A convex cost by its corners: rising `means`, and the `costs` above the cell's best fit."""

    means: Floats
    costs: Floats


@dataclass(frozen=True)
class _Knots:
    cells: Ints
    figures: Floats
    """(knots, 5): the mean asked for, with the values scaled to run from 0 to 1; the mean; the cost; the chi-square
    with fixed variances, and its slope. The last two are exact, so they tell how sharply the curve bends."""
    supports: Ints

    def __getitem__(self, chosen: Ints | slice) -> "_Knots":
        if isinstance(chosen, slice):
            return _Knots(self.cells[chosen], self.figures[chosen], self.supports[chosen])
        return _Knots(self.cells[chosen], self.figures.take(chosen, axis=0), self.supports.take(chosen, axis=0))

    @staticmethod
    def joined(parts: Sequence["_Knots"]) -> "_Knots":
        columns = zip(*((part.cells, part.figures, part.supports) for part in parts), strict=True)
        return _Knots(*map(np.concatenate, columns))

    def renumbered(self, shift: int) -> "_Knots":
        return _Knots(self.cells + shift, self.figures, self.supports)

    def in_order(self) -> "_Knots":
        return self[np.lexsort((self.figures[:, 0], self.cells))]

    def heights(self, prices: Floats) -> Floats:
        return self.figures[:, 2] - prices[self.cells] * self.figures[:, 1]


class _Tracer:
    """Finds knots. A penalty pulls the mean towards an aim: it lands on the curve, and the pull is the slope there."""

    def __init__(self, fits: Sequence[CellFit], values: Floats, solve: Solver) -> None:
        self._solve, self._values = solve, values
        self._lowest, self._span = float(values.min()), float(np.ptp(values))
        self._matrix = np.vstack([fits[0].probabilities, (values - self._lowest) / (self._span or 1)])
        self._slots = min(len(self._matrix), _MOST_SLOTS)
        self._sizes, self.least = np.array([(fit.size, fit.least) for fit in fits]).T
        self._frequencies, self._scales, self._expected, self._distributions = (
            np.array([getattr(fit, name) for fit in fits])
            for name in ("frequencies", "scales", "expected", "distribution")
        )

    def first_knots(self) -> _Knots:
        """Each cell's best fit, and the two ends."""
        cells, best = np.arange(len(self._sizes)), self._distributions @ self._values
        figures = np.column_stack([self._distributions @ self._matrix[-1], best, 0 * best, self.least, 0 * best])
        middle = _Knots(cells, figures, supports_of(self._distributions, self._slots))
        starts = middle[np.tile(np.flatnonzero(self._span > 1e-12 * np.abs(best)), 2)]
        ends = self.knots(starts, np.repeat([-0.05, 1.05], len(starts.cells) // 2))
        return _Knots.joined([middle, *ends]).in_order()

    def knots(self, starts: _Knots, aims: Floats) -> list[_Knots]:
        step = _FLOATS_AT_ONCE // max(self._matrix.shape)
        return [self._knots(starts[at : at + step], aims[at : at + step]) for at in range(0, len(aims), step)]

    def _knots(self, starts: _Knots, aims: Floats) -> _Knots:
        cells = starts.cells
        sizes, frequencies, scales = self._sizes[cells], self._frequencies[cells], self._scales[cells]
        targets, stiffened = np.column_stack([frequencies, aims]), np.column_stack([scales, 0 * aims + _STIFFNESS])
        distributions = self._solve(self._matrix, targets, stiffened, starts.supports)
        fitted = distributions @ self._matrix.T
        scales = scales * np.sqrt(sizes)[:, None]
        residuals, expected = scales * (frequencies - fitted[:, :-1]), self._expected[cells]
        # Counts are skewed, so each one's variance follows its mean. Fixed ones make intervals too short on one side.
        moves = scales * (fitted[:, :-1] - expected / sizes[:, None])
        growth = np.maximum(1 + moves / np.sqrt(np.maximum(expected, 1)), _LEAST_GROWTH)
        costs = np.maximum(-2 * np.vecdot(residuals + moves, moves), 0) + np.vecdot(moves, moves / growth)
        slopes = 2 * sizes * _STIFFNESS**2 * (aims - fitted[:, -1]) / self._span
        figures = np.column_stack([aims, distributions @ self._values, costs, np.vecdot(residuals, residuals), slopes])
        return _Knots(cells, figures, supports_of(distributions, self._slots))


@dataclass(frozen=True)
class Curves:
    """Those of many cells. Each array that a method takes or gives has one entry a cell."""

    _fits: Sequence[CellFit]
    _values: Floats
    _tolerances: Floats
    _solve: Solver
    _knots: _Knots
    """In order of cell and aim."""

    @classmethod
    def of(cls, fits: Sequence[CellFit], values: Floats, tolerances: Floats, solve: Solver = all_at_once) -> "Curves":
        """A tolerance is how far a chord may lie above the curve at its lowest."""
        return cls(fits, values, tolerances, solve, _Tracer(fits, values, solve).first_knots())

    @staticmethod
    def joined(parts: Sequence["Curves"]) -> "Curves":
        """They share their kernel and values."""
        firsts = itertools.accumulate((len(part._fits) for part in parts), initial=0)
        knots = _Knots.joined([part._knots.renumbered(first) for part, first in zip(parts, firsts, strict=False)])
        fits, tolerances = [fit for part in parts for fit in part._fits], [part._tolerances for part in parts]
        return Curves(fits, parts[0]._values, np.concatenate(tolerances), parts[0]._solve, knots)

    def split(self, lengths: Sequence[int]) -> list["Curves"]:
        firsts = list(itertools.accumulate(lengths, initial=0))
        knots = itertools.pairwise(np.searchsorted(self._knots.cells, firsts).tolist())
        return [
            Curves(self._fits[a:b], self._values, self._tolerances[a:b], self._solve, self._knots[i:j].renumbered(-a))
            for (a, b), (i, j) in zip(itertools.pairwise(firsts), knots, strict=True)
        ]

    def polylines(self) -> list[Polyline]:
        cells, (means, costs) = self._knots.cells, self._knots.figures.T[1:3]
        # Where a curve has ended, aims further out land on the same mean, but for rounding.
        while (repeated := (np.diff(means) <= 0) & (np.diff(cells) == 0)).any():
            kept = np.append(True, ~repeated)
            cells, means, costs = cells[kept], means[kept], costs[kept]
        ends = np.searchsorted(cells, np.arange(len(self._tolerances) + 1)).tolist()
        return [Polyline(means[first:last], costs[first:last]) for first, last in itertools.pairwise(ends)]

    def refined(self, budgets: Floats, prices: Floats) -> tuple["Curves", Bools]:
        """With knots wherever cost - price * mean may be within the budget of its least; and which cells gained any."""
        knots, gained = self._knots, np.zeros(len(prices), dtype=bool)
        tracer = _Tracer(self._fits, self._values, self._solve)
        bottoms = np.minimum.reduceat(knots.heights(prices), np.searchsorted(knots.cells, np.arange(len(prices))))
        inner = np.flatnonzero(knots.cells[1:] == knots.cells[:-1])
        left, right, found = knots[inner], knots[inner + 1], []
        while True:
            cells = left.cells
            heights = np.minimum(left.heights(prices), right.heights(prices)) - bottoms[cells]
            strain = np.minimum(left.figures[:, 3], right.figures[:, 3]) - tracer.least[cells]
            allowed = self._tolerances[cells] + _RELATIVE_TOLERANCE * heights + _PRECISION * strain
            wide = right.figures[:, 0] - left.figures[:, 0] > _NARROWEST
            split = np.flatnonzero((heights <= budgets[cells]) & (_gaps(left.figures, right.figures) > allowed) & wide)
            if not len(split):
                break
            left, right = left[split], right[split]
            starts = replace(left, supports=supports_between(left.supports, right.supports))
            middle = _Knots.joined(tracer.knots(starts, (left.figures[:, 0] + right.figures[:, 0]) / 2))
            np.minimum.at(bottoms, middle.cells, middle.heights(prices))
            gained[middle.cells] = True
            found.append(middle)
            left, right = _Knots.joined([left, middle]), _Knots.joined([middle, right])
        return replace(self, _knots=_Knots.joined([knots, *found]).in_order()) if found else self, gained


def trace(cell: CellFit, values: Floats, budget: float) -> Polyline:
    """One cell's curve, as far as the budget."""
    curves = Curves.of([cell], values, np.array([0.01]), one_by_one)
    return curves.refined(np.array([budget]), np.zeros(1))[0].polylines()[0]


def _gaps(left: Floats, right: Floats) -> Floats:
    """The most that each chord can lie above the curve: its height over the point where the tangents cross."""
    width, rise = right[:, 1] - left[:, 1], right[:, 3] - left[:, 3]
    below_left, below_right = np.maximum(rise - left[:, 4] * width, 0), np.maximum(right[:, 4] * width - rise, 0)
    return np.asarray(below_left * below_right / np.maximum(below_left + below_right, 1e-300))
