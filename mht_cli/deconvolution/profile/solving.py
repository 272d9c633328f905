"""Solve many surfaces at once: through their prices where that can be done and settles, and else as cone programs."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from mht_cli.arrays import Bools, Floats, Ints
from mht_cli.deconvolution.profile import dual
from mht_cli.deconvolution.profile.curve import Polyline
from mht_cli.deconvolution.profile.pricing import PricedCells
from mht_cli.deconvolution.profile.surface import Bottom, Surface

if TYPE_CHECKING:
    from mht_cli.deconvolution.profile.conic import ConicSurface

_NONRESPONDENTS = Polyline(np.zeros(1), np.zeros(1))
_FLOATS_AT_ONCE = 300_000


@dataclass(frozen=True)
class Shares:
    """Sets of a surface's cells, whose least and greatest shares within a budget of the bottom are wanted."""

    surface: Surface
    bottom: Bottom
    members: Bools
    """(sets, cells)."""
    budgets: Floats


def conic(surface: Surface, bottom: Bottom | None = None) -> "ConicSurface":
    """Imported late, since it needs SciPy."""
    from mht_cli.deconvolution.profile.conic import ConicSurface

    return ConicSurface(surface, bottom)


def find_bottoms(surfaces: Sequence[Surface]) -> list[Bottom]:
    found = {place: surface.free_bottom for place, surface in enumerate(surfaces) if not surface.is_coupled}
    for places, priced, batch in _stacks(surfaces, [surface.is_coupled for surface in surfaces]):
        solved = dual.solve(priced, batch)
        charged = (batch.rows @ solved.prices[..., None])[..., 0]
        for row in np.flatnonzero(np.isfinite(solved.figures)):
            totals, cost = surfaces[places[row]].respondents.totals, max(float(solved.figures[row]), 0)
            own = row, slice(len(totals))
            found[places[row]] = Bottom(cost, solved.inflations[own], -charged[own] * totals, solved.prices[row])
    return [found.get(place) or conic(surface).bottom for place, surface in enumerate(surfaces)]


def find_ranges(wanted: Sequence[Shares]) -> list[Floats]:
    """(sets, 2) for each."""
    ranges = [np.full((len(each.budgets), 2), np.nan) for each in wanted]
    priceable = [each.bottom.multipliers is not None for each in wanted]
    for places, priced, batch in _stacks([each.surface for each in wanted], priceable):
        ends = _ends(priced, batch, [wanted[place] for place in places])
        firsts = np.cumsum([len(ranges[place]) for place in places[:-1]], dtype=int)
        for place, part in zip(places, np.split(ends, firsts), strict=True):
            ranges[place] = part
    for each, ends in zip(wanted, ranges, strict=True):
        if np.isnan(ends).any():
            program = conic(each.surface, each.bottom)
            for row in np.flatnonzero(np.isnan(ends).any(axis=1)):
                ends[row] = program.share_range(each.members[row], each.budgets[row])
    return ranges


def _ends(priced: PricedCells, bottoms: dual.Batch, wanted: Sequence[Shares]) -> Floats:
    owners = np.repeat(np.arange(len(wanted)), [2 * len(each.budgets) for each in wanted])
    members = np.concatenate([each.members for each in wanted])
    ceilings = np.concatenate([each.bottom.cost + each.budgets for each in wanted])
    multipliers = np.array([each.bottom.multipliers for each in wanted])
    ends, step = np.empty(len(owners)), max(1, _FLOATS_AT_ONCE // bottoms.rows[0].size)
    for first in range(0, len(ends), step):
        chosen: Ints = np.arange(first, min(first + step, len(ends)))
        batch, prices = bottoms.take(owners[chosen]), multipliers[owners[chosen]]
        of_share = np.zeros((*batch.cells.shape, 2))
        of_share[:, : members.shape[1], 0], of_share[..., 1] = members[chosen // 2], -1
        batch = dual.Batch(
            batch.cells,
            np.concatenate([of_share, batch.rows], axis=2),
            np.pad(prices, ((0, 0), (2, 0))),
            batch.binds | (prices[:, -1] > 0),
            batch.at_most,
            np.where(chosen % 2, -1.0, 1.0),
            ceilings[chosen // 2],
        )
        ends[chosen] = dual.solve(priced, batch).figures
    return ends.reshape(-1, 2)


def _stacks(surfaces: Sequence[Surface], asked: Sequence[bool]) -> Iterator[tuple[list[int], PricedCells, dual.Batch]]:
    """The bottoms' problems, for each set of surfaces of one shape. A cell of under one effective unit has no price."""
    by_shape = defaultdict(list)
    for place, surface in enumerate(surfaces):
        if asked[place] and surface.own_curves:
            by_shape[surface.margin_rows.shape, surface.nonrespondents is None].append(place)
    for places in by_shape.values():
        parts = [[each for each in (surfaces[p].respondents, surfaces[p].nonrespondents) if each] for p in places]
        totals, dispersion = (
            np.concatenate([getattr(each, name) for part in parts for each in part]).reshape(len(places), -1)
            for name in ("totals", "dispersion")
        )
        whole = (totals >= (1 - 1e-9) * dispersion).all(axis=1)
        if not (places := np.array(places)[whole].tolist()):
            continue
        alike, totals, dispersion = [surfaces[place] for place in places], totals[whole], dispersion[whole]
        listed, (rank, cells) = alike[0].nonrespondents is not None, alike[0].margin_rows.shape
        curves = [curve for each in alike for curve in (*each.curves, *[_NONRESPONDENTS] * listed)]
        rows = np.zeros((*totals.shape, rank + 1))
        rows[:, :cells, :rank], rows[..., -1] = np.array([each.margin_rows for each in alike]).mT, 1
        at_most, zeros = np.array([each.never_responders and listed for each in alike]), np.zeros(len(alike))
        numbers = np.arange(totals.size).reshape(totals.shape)
        batch = dual.Batch(numbers, rows, np.zeros((len(alike), rank + 1)), listed & ~at_most, at_most, zeros, zeros)
        yield places, PricedCells(curves, totals.ravel(), dispersion.ravel()), batch
