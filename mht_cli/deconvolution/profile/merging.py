"""Merge the cells outside one class, so that a class's interval costs the same however many others there are.

Cells that stand alike in every margin act only through their sum. The cheapest way to move that sum takes the
segments of their curves in order of slope, which gives the merged cell's curve.
"""

from dataclasses import dataclass, replace

import numpy as np

from mht_cli.arrays import Bools, Floats, Ints
from mht_cli.deconvolution.profile.curve import Polyline
from mht_cli.deconvolution.profile.surface import Counts, Surface

_TOLERANCE = 0.003
_NEAR_BOTTOM = 20.0
_DEVIATIONS = np.linspace(-4, 4, 65)


class Merger:
    def __init__(self, surface: Surface) -> None:
        self._surface = surface
        rows = np.vstack([surface.margin_rows, np.zeros(len(surface.curves))])
        _, kinds = np.unique(np.round(rows.T, 9) + 0.0, axis=0, return_inverse=True)
        self._groups = [_Group(surface, np.flatnonzero(kinds == kind)) for kind in range(kinds.max() + 1)]

    def around(self, members: Bools, budget: float) -> tuple[Surface, Bools]:
        """The surface with `members` kept and the rest merged; and which of its cells are the members."""
        surface, kept = self._surface, np.flatnonzero(members)
        totals, dispersion = surface.respondents.totals, surface.respondents.dispersion
        groups = [(group, rest) for group in self._groups if len(rest := group.cells[~members[group.cells]])]
        sizes = np.array([_size(totals[rest], dispersion[rest]) for _, rest in groups]).reshape(-1, 2)
        merged = replace(
            surface,
            respondents=Counts(np.append(totals[kept], sizes[:, 0]), np.append(dispersion[kept], sizes[:, 1])),
            curves=[surface.curves[cell] for cell in kept] + [group.curve(members, budget) for group, _ in groups],
            margin_rows=surface.margin_rows[:, [*kept, *(rest[0] for _, rest in groups)]],
        )
        return merged, np.arange(len(merged.curves)) < len(kept)


def _size(totals: Floats, dispersion: Floats) -> tuple[float, float]:
    """The merged count and its dispersion."""
    return totals.sum(), np.average(dispersion, weights=totals + 1e-300)


@dataclass(frozen=True)
class _Segments:
    """Pieces of the cells' curves, in order of slope. `starts`, (2, cells), is each list count and cost before them."""

    starts: Floats
    owners: Ints
    widths: Floats
    rises: Floats

    def heights(self, price: float) -> Floats:
        """At each corner, above the lowest."""
        heights = np.append(0, np.cumsum(self.rises - price * self.widths))
        return np.asarray(heights - heights.min())

    def up_to(self, height: float, price: float) -> "_Segments":
        low = np.flatnonzero(self.heights(price) <= height)
        kept = slice(max(low[0] - 1, 0), low[-1] + 1)
        before, cells = slice(kept.start), self.starts.shape[1]
        passed = np.array([np.bincount(self.owners[before], part[before], cells) for part in (self.widths, self.rises)])
        return _Segments(self.starts + passed, self.owners[kept], self.widths[kept], self.rises[kept])

    def without(self, cells: Bools) -> "_Segments":
        kept = ~cells[self.owners]
        return _Segments(self.starts * ~cells, self.owners[kept], self.widths[kept], self.rises[kept])


class _Group:
    def __init__(self, surface: Surface, cells: Ints) -> None:
        self.cells, self._surface = cells, surface
        self._sizes = surface.respondents.totals + 1e-9 * surface.respondents.dispersion
        curves = [surface.curves[cell] for cell in cells]
        owners = np.repeat(cells, [len(curve.means) - 1 for curve in curves])
        widths = np.concatenate([np.diff(curve.means) for curve in curves]) * self._sizes[owners]
        rises = np.concatenate([np.diff(curve.costs) for curve in curves])
        order = np.argsort(rises / widths, kind="stable")
        lowest = np.zeros((2, len(surface.curves)))
        lowest[:, cells] = (
            self._sizes[cells] * [curve.means[0] for curve in curves],
            [curve.costs[0] for curve in curves],
        )
        self._price = surface.bottom.prices[cells].sum() / self._sizes[cells].sum()
        self._all = _Segments(lowest, owners[order], widths[order], rises[order])
        self._near_bottom = self._all.up_to(_NEAR_BOTTOM, self._price)

    def curve(self, left_out: Bools, budget: float) -> Polyline:
        cells, bottom = self.cells[~left_out[self.cells]], self._surface.bottom
        sizes, inflations = self._sizes[cells], bottom.inflations[cells]
        # The few segments near the bottom will do, unless those of the cells left out were most of them.
        segments = self._near_bottom.without(left_out)
        heights = segments.heights(self._price)
        if min(heights[0], heights[-1]) < 2 * budget:
            segments = self._all.without(left_out)
        (start, first_cost), widths, rises = segments.starts.sum(axis=1), segments.widths, segments.rises

        # Chance in the cells' sizes moves the sum too, since their inflations differ.
        spread = inflations - np.average(inflations, weights=sizes)
        deviation = np.sqrt(sizes * self._surface.respondents.dispersion[cells] @ spread**2)
        if deviation > 1e-9 * sizes.sum():
            more_widths, more_rises = deviation * np.diff(_DEVIATIONS), np.diff(_DEVIATIONS**2)
            places = np.searchsorted(rises / widths, more_rises / more_widths)
            widths, rises = np.insert(widths, places, more_widths), np.insert(rises, places, more_rises)
            start, first_cost = start + deviation * _DEVIATIONS[0], first_cost + _DEVIATIONS[0] ** 2

        means = (start + np.append(0, np.cumsum(widths))) / sizes.sum()
        costs = np.maximum(first_cost + np.append(0, np.cumsum(rises)), 0)
        corners = _corners(means, costs - bottom.prices[cells].sum() * means, budget)
        return Polyline(means[corners], costs[corners])


def _corners(means: Floats, heights: Floats, budget: float) -> list[int]:
    """Enough points to follow the curve where it is within the budget of its bottom (Douglas-Peucker)."""
    heights = heights - heights.min()
    low = np.flatnonzero(heights <= 2 * budget)
    ends = (max(int(low[0]) - 1, 0), min(int(low[-1]) + 1, len(means) - 1))
    corners, stretches = set(ends), [ends]
    while stretches:
        left, right = stretches.pop()
        gaps = np.interp(means[left:right], means[[left, right]], heights[[left, right]]) - heights[left:right]
        if right - left > 1 and gaps.max() > _TOLERANCE * (1 + heights[worst := left + int(gaps.argmax())]):
            corners.add(worst)
            stretches += [(left, worst), (worst, right)]
    return sorted(corners)
