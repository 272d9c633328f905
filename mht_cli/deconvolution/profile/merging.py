"""Merge the cells outside one class, so that a class's interval costs the same however many others there are.

Cells that stand alike in every margin act only through their sum. The cheapest way to move that sum takes the
segments of their curves in order of slope, which gives the merged cell's curve.
"""

from dataclasses import dataclass, replace

import numpy as np

from mht_cli.arrays import Bools, Floats, Ints
from mht_cli.deconvolution.profile.curve import Polyline
from mht_cli.deconvolution.profile.surface import Bottom, Counts, Surface

_TOLERANCE = 0.001
_NEAR_BOTTOM = 20.0
_DEVIATIONS = np.linspace(-4, 4, 65)
_DEVIATION_STEPS, _DEVIATION_RISES = np.diff(_DEVIATIONS), np.diff(_DEVIATIONS**2)


class Merger:
    def __init__(self, surface: Surface, bottom: Bottom) -> None:
        self._surface = surface
        rows = np.vstack([surface.margin_rows, np.zeros(len(surface.curves))])
        _, kinds = np.unique(np.round(rows.T, 9) + 0.0, axis=0, return_inverse=True)
        self.kinds, self._kind_of_cell = int(kinds.max()) + 1, kinds
        self._groups = [_Group(surface, bottom, np.flatnonzero(kinds == kind)) for kind in range(self.kinds)]

    def around(self, members: Bools, budget: float) -> tuple[Surface, Bools]:
        """The surface with `members` kept and the rest merged; and which of its cells are the members."""
        surface, kept = self._surface, np.flatnonzero(members)
        totals, dispersion = surface.respondents.totals, surface.respondents.dispersion
        touched = set(self._kind_of_cell[kept].tolist())
        groups = [
            group.without(members, budget) if kind in touched else group.whole(budget)
            for kind, group in enumerate(self._groups)
        ]
        rest = [group for group in groups if group]
        merged = replace(
            surface,
            respondents=Counts(
                np.append(totals[kept], [each.total for each in rest]),
                np.append(dispersion[kept], [each.dispersion for each in rest]),
            ),
            curves=[surface.curves[cell] for cell in kept] + [each.curve for each in rest],
            margin_rows=surface.margin_rows[:, [*kept, *(each.example for each in rest)]],
        )
        return merged, np.arange(len(merged.curves)) < len(kept)


@dataclass(frozen=True)
class _Merged:
    example: int
    """One of its cells."""
    total: float
    dispersion: float
    curve: Polyline


@dataclass(frozen=True)
class _Segments:
    """Pieces of the cells' curves, in order of slope. `starts`, (2, cells), is each list count and cost before them."""

    starts: Floats
    owners: Ints
    widths: Floats
    rises: Floats

    def heights(self, price: float) -> Floats:
        return _heights(self.widths, self.rises, price)

    def up_to(self, height: float, price: float) -> "_Segments":
        low = np.flatnonzero(self.heights(price) <= height)
        kept = slice(max(low[0] - 1, 0), low[-1] + 1)
        before, cells = slice(kept.start), self.starts.shape[1]
        passed = np.array([np.bincount(self.owners[before], part[before], cells) for part in (self.widths, self.rises)])
        return _Segments(self.starts + passed, self.owners[kept], self.widths[kept], self.rises[kept])

    def without(self, cells: Bools) -> "_Segments":
        kept = ~cells[self.owners]
        return _Segments(self.starts * ~cells, self.owners[kept], self.widths[kept], self.rises[kept])


class _Stretches:
    """Runs of segments, each as one. Leaving cells out takes their own segments from each run, and no more work."""

    def __init__(self, segments: _Segments, price: float) -> None:
        corners = _corners(np.append(0, np.cumsum(segments.widths)), segments.heights(price))
        self._segments, self._runs = segments, np.repeat(np.arange(len(corners) - 1), np.diff(corners))
        self._whole = self._sums(np.arange(len(self._runs)), len(corners) - 1)
        self._by_owner = np.argsort(segments.owners, kind="stable")
        self._firsts = np.searchsorted(segments.owners[self._by_owner], np.arange(segments.starts.shape[1] + 1))

    def without(self, cells: Bools) -> tuple[Floats, Floats, Floats]:
        """The list count and cost at the start, the widths, and the rises."""
        own = [self._by_owner[self._firsts[cell] : self._firsts[cell + 1]] for cell in np.flatnonzero(cells)]
        widths, rises = self._whole - self._sums(np.concatenate(own), self._whole.shape[1]) if own else self._whole
        kept = widths > 1e-9 * self._whole[0]
        return self._segments.starts @ ~cells, widths[kept], rises[kept]

    def _sums(self, chosen: Ints, runs: int) -> Floats:
        parts = self._segments.widths, self._segments.rises
        return np.array([np.bincount(self._runs[chosen], part[chosen], runs) for part in parts], dtype=float)


class _Group:
    def __init__(self, surface: Surface, bottom: Bottom, cells: Ints) -> None:
        self._cells, self._inflations = cells, bottom.inflations[cells]
        self._totals, self._dispersion = surface.respondents.totals[cells], surface.respondents.dispersion[cells]
        self._sizes = self._totals + 1e-9 * self._dispersion
        curves = [surface.curves[cell] for cell in cells]
        owners = np.repeat(np.arange(len(cells)), [len(curve.means) - 1 for curve in curves])
        widths = np.concatenate([np.diff(curve.means) for curve in curves]) * self._sizes[owners]
        rises = np.concatenate([np.diff(curve.costs) for curve in curves])
        order = np.argsort(rises / widths, kind="stable")
        lowest = np.array([self._sizes * [each.means[0] for each in curves], [each.costs[0] for each in curves]])
        self._price = bottom.prices[cells].sum() / self._sizes.sum()
        self._all = _Segments(lowest, owners[order], widths[order], rises[order])
        self._near_bottom = _Stretches(self._all.up_to(_NEAR_BOTTOM, self._price), self._price)
        self._whole: dict[float, _Merged | None] = {}

    def whole(self, budget: float) -> _Merged | None:
        if budget not in self._whole:
            self._whole = {budget: self._merged(np.zeros(len(self._cells), dtype=bool), budget)}
        return self._whole[budget]

    def without(self, members: Bools, budget: float) -> _Merged | None:
        return self._merged(members[self._cells], budget)

    def _merged(self, left_out: Bools, budget: float) -> _Merged | None:
        sizes = self._sizes * ~left_out
        if not (size := sizes.sum()):
            return None
        # The few segments near the bottom will do, unless those of the cells left out were most of them.
        (start, first_cost), widths, rises = self._near_bottom.without(left_out)
        if _heights(widths, rises, self._price)[[0, -1]].min() < 2 * budget:
            segments = self._all.without(left_out).up_to(2 * budget, self._price)
            (start, first_cost), widths, rises = segments.starts.sum(axis=1), segments.widths, segments.rises

        # Chance in the cells' sizes moves the sum too, since their inflations differ.
        spread = self._inflations - sizes @ self._inflations / size
        deviation = np.sqrt(sizes * self._dispersion @ spread**2)
        if deviation > 1e-9 * size:
            widths, rises = np.append(widths, deviation * _DEVIATION_STEPS), np.append(rises, _DEVIATION_RISES)
            order = np.argsort(rises / widths, kind="stable")
            widths, rises = widths[order], rises[order]
            start, first_cost = start + deviation * _DEVIATIONS[0], first_cost + _DEVIATIONS[0] ** 2

        means = np.cumsum(np.append(start, widths)) / size
        curve = Polyline(means, np.maximum(np.cumsum(np.append(first_cost, rises)), 0))
        total, example = float(self._totals @ ~left_out), self._cells[left_out.argmin()]
        return _Merged(example, total, sizes @ self._dispersion / size, curve)


def _heights(widths: Floats, rises: Floats, price: float) -> Floats:
    """At each corner, above the lowest."""
    heights = np.cumsum(np.append(0, rises - price * widths))
    return np.asarray(heights - heights.min())


def _corners(means: Floats, heights: Floats) -> list[int]:
    """Enough points to follow the curve (Douglas-Peucker)."""
    corners, stretches = {0, len(means) - 1}, [(0, len(means) - 1)]
    while stretches:
        left, right = stretches.pop()
        gaps = np.interp(means[left:right], means[[left, right]], heights[[left, right]]) - heights[left:right]
        if right - left > 1 and gaps.max() > _TOLERANCE * (1 + heights[worst := left + int(gaps.argmax())]):
            corners.add(worst)
            stretches += [(left, worst), (worst, right)]
    return sorted(corners)
