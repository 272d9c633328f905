"""The bottoms of many surfaces, and the ends of their shares' ranges, by Newton's method on the prices.

A surface has few constraints, so it has few prices, however many cells it has. The list's price nu is charged on a
list member and paid back on a respondent; the nonrespondents are one more cell, with an inflation of 0. Each margin has
a price on list members. The sum of the cells' values is concave in the prices, and its greatest is the bottom.

An end has two more prices: lambda on the class's list members, and -kappa on everyone's. If the sum reaches the bottom
plus the budget, no share beyond kappa / lambda is within the budget. Each step takes these two prices from the end of
the quadratic model, which is Fieller's interval for a ratio.
"""

from dataclasses import dataclass, fields

import numpy as np

from mht_cli.arrays import Bools, Floats, Ints
from mht_cli.deconvolution.profile.pricing import PricedCells, Reaction

_ITERATIONS_A_PRICE, _SPARE_PRICES = 5, 15
"""Each price that comes to rest at a tie takes a step or two of its own."""
_MAX_TRIALS = 25
_FIRST_SMOOTHING = 0.3
_SHARPENING = 10
_SETTLED = 1e-6
"""On the decrement, twice the gain that a step promises."""
_EXACT_BOTTOM, _EXACT_END = 1e-4, 1e-3
"""How far the ramps may lower the cost. They are allowed for, so the error left is far smaller."""


@dataclass(frozen=True)
class Batch:
    """B problems, each with C cells and P prices. The last price is the list's."""

    cells: Ints
    """(B, C), of the `PricedCells`."""
    rows: Floats
    """(B, C, P): how much of each price a list member pays."""
    prices: Floats
    """(B, P), to start from."""
    binds: Bools
    """(B,): whether the list's price is free to move."""
    at_most: Bools
    """(B,): whether that price must stay at 0 or above, since some people may never respond."""
    sides: Floats
    """(B,): 1 for a lower end and -1 for an upper one, whose prices start with lambda and kappa; 0 for a bottom."""
    ceilings: Floats
    """(B,): for an end, the bottom plus the budget."""

    def take(self, chosen: Ints) -> "Batch":
        return Batch(*(getattr(self, field.name)[chosen] for field in fields(self)))


@dataclass(frozen=True)
class Solved:
    figures: Floats
    """(B,): the bottom's cost, or the end's share. NaN where the method did not settle."""
    prices: Floats
    inflations: Floats
    """(B, C)."""


def solve(priced: PricedCells, batch: Batch) -> Solved:
    """The problems are all bottoms or all ends."""
    solved = Solved(np.full(len(batch.cells), np.nan), np.zeros(batch.prices.shape), np.ones(batch.cells.shape))
    places, smoothing = np.arange(len(batch.cells)), np.full(len(batch.cells), _FIRST_SMOOTHING)
    batch, ends = batch.take(places), bool(batch.sides.any())
    with np.errstate(all="ignore"):
        for _ in range(_ITERATIONS_A_PRICE * (batch.prices.shape[1] + _SPARE_PRICES)):
            reaction = _react(priced, batch.cells, batch.rows, batch.prices, smoothing)
            value, sag = reaction.value.sum(axis=1), reaction.sag.sum(axis=1)
            gradient, hessian = _derivatives(batch, reaction)
            step, aims, figures = (_towards_end if ends else _towards_bottom)(batch, value + sag, gradient, hessian)
            decrement = np.vecdot(gradient - aims, step)
            exact = sag <= (_EXACT_END if ends else np.where(figures < _SETTLED, np.inf, _EXACT_BOTTOM))
            near = np.abs(decrement) <= np.where(exact, _SETTLED, smoothing / _SHARPENING)
            unmet = (reaction.listed - reaction.responding).sum(axis=1) > 0
            switching = near & batch.at_most & np.where(batch.binds, batch.prices[:, -1] < 0, unmet)
            done = exact & (np.abs(decrement) <= _SETTLED) & ~switching
            solved.figures[places[done]], solved.prices[places[done]] = figures[done], batch.prices[done]
            solved.inflations[places[done]] = reaction.listed[done] / reaction.responding[done]

            going = np.flatnonzero(np.isfinite(decrement) & ~done)
            if not len(going):
                break
            batch, places, smoothing, switching = batch.take(going), places[going], smoothing[going], switching[going]
            lengths = _line_search(priced, batch, smoothing, step[going], aims[going], value[going], decrement[going])
            batch.prices[:] += lengths[:, None] * step[going]
            batch.binds[switching] ^= True
            batch.prices[switching, -1] = 0
            smoothing[(near & ~exact)[going] & ~switching] /= _SHARPENING
    return solved


def _react(priced: PricedCells, cells: Ints, rows: Floats, prices: Floats, smoothing: Floats) -> Reaction:
    return priced.react(cells, -prices[:, -1:], (rows @ prices[..., None])[..., 0], smoothing[:, None])


def _derivatives(batch: Batch, reaction: Reaction) -> tuple[Floats, Floats]:
    """The gradient and the negated Hessian. A price that is held gets no gradient, and no tie to the others."""
    slopes, bends = reaction.listed[..., None] * batch.rows, reaction.along[1][..., None] * batch.rows
    slopes[..., -1] -= reaction.responding
    bends[..., -1] -= reaction.along[0]
    slopes[~batch.binds, :, -1] = bends[~batch.binds, :, -1] = 0
    hessian = (slopes * reaction.stiffness[..., None]).mT @ slopes + (bends * reaction.ramp[..., None]).mT @ bends
    diagonal = np.einsum("bpp->bp", hessian)
    diagonal += np.where(diagonal > 0, 1e-14 * diagonal, 1)
    return np.einsum("bcp->bp", slopes), hessian


def _towards_bottom(_batch: Batch, value: Floats, gradient: Floats, hessian: Floats) -> tuple[Floats, Floats, Floats]:
    """The step, the gradient that it aims for, and the figure that it predicts."""
    step = _divide(hessian, gradient[..., None])[..., 0]
    return step, np.zeros(step.shape), value + np.vecdot(gradient, step) / 2


def _towards_end(batch: Batch, value: Floats, gradient: Floats, hessian: Floats) -> tuple[Floats, Floats, Floats]:
    # With the other prices at their best, (class's count, -whole count) = centre - spread @ (lambda, kappa).
    now, ties = batch.prices[:, :2], hessian[:, :2, 2:]
    followed = _divide(hessian[:, 2:, 2:], np.concatenate([ties.mT, gradient[:, 2:, None]], axis=2))
    through = ties @ followed
    spread, counts = hessian[:, :2, :2] - through[..., :2], gradient[:, :2] - through[..., 2]
    moved = _times(spread, now)
    least = value + np.vecdot(gradient[:, 2:], followed[..., 2]) / 2 - np.vecdot(counts + moved / 2, now)
    # Across a tie the model can put its own bottom above the ceiling. The prices then only halve.
    reach = np.maximum(2 * (batch.ceilings - least), np.vecdot(moved, now) / 4)
    centre, shares = counts + moved, -gradient[:, 0] / gradient[:, 1]
    for _ in range(3):
        ray = np.column_stack([np.ones(len(shares)), shares])
        prices = (batch.sides * np.sqrt(reach / np.vecdot(_times(spread, ray), ray)))[:, None] * ray
        counts = centre - _times(spread, prices)
        found = -counts[:, 0] / counts[:, 1]
        shares = np.where(counts[:, 1] < 0, np.clip(found, shares / 2, (1 + shares) / 2), shares)
    others = followed[..., 2] - _times(followed[..., :2], prices - now)
    return np.hstack([prices - now, others]), np.hstack([counts, np.zeros(others.shape)]), found


def _line_search(
    priced: PricedCells, batch: Batch, smoothing: Floats, step: Floats, aims: Floats, value: Floats, decrement: Floats
) -> Floats:
    """The whole step, or a length near the top of value - aims @ prices. Crossing tangents find a tie at once."""
    lengths, pending, offset = np.ones(len(step)), np.arange(len(step)), np.vecdot(aims, step)
    moves = (batch.rows @ step[..., None])[..., 0]
    low, high = np.array([0 * value, value, decrement]), np.full((3, len(step)), np.nan)
    for _ in range(_MAX_TRIALS):
        at = lengths[pending]
        prices = batch.prices[pending] + at[:, None] * step[pending]
        reaction = _react(priced, batch.cells[pending], batch.rows[pending], prices, smoothing[pending])
        slope = np.vecdot(reaction.listed, moves[pending]) - reaction.responding.sum(axis=1) * step[pending, -1]
        trial = np.array([at, reaction.value.sum(axis=1) - at * offset[pending], slope - offset[pending]])
        rising, allowed = trial[2] > 0, np.abs(decrement[pending]) / 2 + _SETTLED / 100
        low[:, pending[rising]], high[:, pending[~rising]] = trial[:, rising], trial[:, ~rising]
        gained = trial[1] >= value[pending] - _SETTLED
        pending = pending[~((rising & (at == 1)) | ((np.abs(trial[2]) <= allowed) & (rising | gained)))]
        if not len(pending):
            break
        (start, first, steep), (stop, last, falling) = low[:, pending], high[:, pending]
        crossing = ((last - first) / (stop - start) - falling) / (steep - falling)
        lengths[pending] = start + (stop - start) * np.clip(np.nan_to_num(crossing, nan=0.5), 0.001, 0.999)
    lengths[pending] = low[0, pending]
    return lengths


def _divide(matrices: Floats, right: Floats) -> Floats:
    """NaN for a singular matrix, at which NumPy would give up on the whole batch."""
    try:
        return np.asarray(np.linalg.solve(matrices, right), dtype=float)
    except np.linalg.LinAlgError:
        singular = np.linalg.slogdet(matrices).sign == 0
        return np.asarray(np.linalg.solve(np.where(singular[:, None, None], np.nan, matrices), right), dtype=float)


def _times(matrices: Floats, vectors: Floats) -> Floats:
    return np.asarray(np.einsum("bij,bj->bi", matrices, vectors))
