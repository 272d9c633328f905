"""Say which constraint cannot be met, and what could be.

A cell's inflation can be anything between the least and the greatest on the grid, so each question is a small linear
program in y, the cells' shares of the list, and t, the response rate: sum(y) = 1, and
least * t <= y / (the cell's share of the respondents) <= greatest * t.
"""

import bisect
import math
from dataclasses import dataclass

import numpy as np
import scipy.sparse as sparse
from scipy.optimize import linprog

from mht_cli.arrays import Floats
from mht_cli.deconvolution.problem import Problem
from mht_cli.errors import NoSolutionError

_SLACK = 1e-9
_USE_TABULATE = (
    "use `mht tabulate`, whose weights have no such limit, with the class as --question and the same margins."
)


@dataclass(frozen=True)
class _Region:
    limits: "sparse.csr_matrix"
    members: Floats
    """(margins, cells + 1): which variables add up to each margin's share."""
    shares: Floats

    def range_of(self, objective: Floats, margins: int) -> tuple[float, float] | None:
        """The objective's least and greatest value under the first `margins` margins; None if they conflict."""
        whole = np.append(np.ones(len(objective) - 1), 0)
        rows, values = np.vstack([whole, self.members[:margins]]), np.append(1, self.shares[:margins])
        ends = [
            linprog(sign * objective, self.limits, np.zeros(self.limits.shape[0]), rows, values) for sign in (1, -1)
        ]
        return (ends[0].fun, -ends[1].fun) if all(end.status == 0 for end in ends) else None


def unmet_constraint(problem: Problem, least: float, greatest: float) -> NoSolutionError | None:
    """The error for the first constraint that no inflations between `least` and `greatest` meet, if there is one."""
    observed, constraints = problem.observed, problem.constraints
    margins, cells = constraints.margins, len(observed.cells)
    responding = (observed.totals / observed.totals.sum())[:, None]
    each_cell = sparse.identity(cells)
    region = _Region(
        sparse.bmat([[-each_cell, least * responding], [each_cell, -greatest * responding]], format="csr"),
        np.array([np.append(margin.members(observed.cells.covariates), 0) for margin in margins]).reshape(
            -1, cells + 1
        ),
        np.array([margin.share for margin in margins]),
    )
    response_rate = np.append(np.zeros(cells), 1)
    rates = region.range_of(response_rate, len(margins))
    if rates is None:
        first = bisect.bisect(range(len(margins)), False, key=lambda i: not region.range_of(response_rate, i + 1))
        low, high = region.range_of(region.members[first], first) or (math.nan, math.nan)
        return NoSolutionError(
            f"the margin {margins[first]} cannot be met: {'with the margins before it, ' if first else ''}"
            f"its share can only be {abs(low):.4f} to {abs(high):.4f}.",
            f"check that the margin is of this population. If it is, {_USE_TABULATE}",
        )
    return unmet_list_size(problem, *rates)


def unmet_list_size(problem: Problem, lowest_rate: float, highest_rate: float) -> NoSolutionError | None:
    constraints, respondents = problem.constraints, float(problem.observed.totals.sum())
    if not constraints.binds_list or constraints.list_size is None:
        return None
    rate = respondents / constraints.list_size
    weighted = not np.allclose(problem.observed.dispersion, 1)
    if rate > highest_rate * (1 + _SLACK):
        hint = "check the list size, and let --grid end at 1."
        if constraints.margins:
            hint = f"check the list size, and that the margins are of this population. If so, {_USE_TABULATE}"
    elif rate < lowest_rate * (1 - _SLACK) and constraints.list_constraint == "equal":
        hint = "check the list size. If it is right, some people never respond: pass --list-constraint at-most."
    else:
        return None
    return NoSolutionError(
        f"the {'weighted ' if weighted else ''}list size {constraints.list_size:,.0f} "
        f"(a response rate of {rate:.1%}) cannot be met: with "
        f"{respondents:,.0f} respondents, the grid {'and the margins allow' if constraints.margins else 'allows'} "
        f"list sizes from {math.ceil(respondents / highest_rate - 1e-6):,} to "
        f"{math.floor(respondents / lowest_rate + 1e-6):,}.",
        hint,
    )
