"""Rake the cells' inflated counts to the margins, keeping their total."""

from dataclasses import replace

import numpy as np

from mht_cli.arrays import Bools, Floats
from mht_cli.deconvolution.constraints import Constraints
from mht_cli.deconvolution.counts import EffortCounts
from mht_cli.deconvolution.methods.pooled.calibration import calibrate
from mht_cli.deconvolution.problem import Problem
from mht_cli.sampling.margins import Margin

_HEADROOM = 1e6
"""`calibrate` keeps inflations at 1 or more. Scaled up by this, they never meet that floor."""
_FEWEST_TO_WAIVE = 5
"""A margin that rests on fewer respondents is too thin to keep, and the lost replicates say so."""


def rake(problem: Problem, inflations: Floats, totals: Floats) -> Floats:
    """(samples, cells): inflations that meet the margins and keep their total; NaN in a row where none do."""
    rows = problem.constraints.margin_rows(problem.observed.cells)
    if not len(rows):
        return inflations
    raked = np.full_like(inflations, np.nan)
    usable = totals.any(axis=1)
    raked[usable] = calibrate(_HEADROOM * inflations[usable], totals[usable], rows, None, "off")
    # Without a level's respondents, the margins hold only in the limit where all counts vanish.
    raked[((raked <= 1) & (totals > 0)).any(axis=1)] = np.nan
    return np.asarray(raked * ((inflations * totals).sum(axis=1) / (raked * totals).sum(axis=1))[:, None])


def rake_replicates(problem: Problem, inflations: Floats, totals: Floats) -> Floats:
    """As `rake`, but where a replicate omits all the PSUs of a level, the other levels share its part."""
    raked = rake(problem, inflations, totals)
    for row in np.flatnonzero(np.isnan(raked).any(axis=1) & np.isfinite(inflations).all(axis=1)):
        if margins := _margins_of_levels_left(problem.observed, problem.constraints.margins, totals[row] > 0):
            rest = replace(problem, constraints=Constraints(margins=margins))
            raked[row] = rake(rest, inflations[row, None], totals[row, None])[0]
    return raked


def _margins_of_levels_left(observed: EffortCounts, margins: tuple[Margin, ...], occupied: Bools) -> tuple[Margin, ...]:
    """Each variable's shares among its levels that are in the `occupied` cells; none if a thin level is gone."""
    left: list[Margin] = []
    for variable in dict.fromkeys(margin.variable for margin in margins):
        named = [margin for margin in margins if margin.variable == variable]
        members = np.array([margin.members(observed.cells.covariates) for margin in named])
        # The levels without a margin count as one more.
        members = np.vstack([members, ~members.any(axis=0)])
        shares = np.array([*(margin.share for margin in named), max(1 - sum(margin.share for margin in named), 0)])
        present = np.asarray((members & occupied).any(axis=1))
        gone = ~present & members.any(axis=1)
        whole = float(shares @ present)
        if not whole or (members[gone] @ observed.respondents < _FEWEST_TO_WAIVE).any():
            return ()
        left += [replace(each, share=each.share / whole) for each, kept in zip(named, present, strict=False) if kept]
    return tuple(left)
