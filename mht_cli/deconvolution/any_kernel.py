"""Sums of any function of unseen parameters, from counts of observations under any kernel."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc, chdtri

from mht_cli.arrays import Floats
from mht_cli.deconvolution.counts import Cells, EffortCounts
from mht_cli.deconvolution.diagnostics.misfit import LEVEL
from mht_cli.deconvolution.kernels import Kernel
from mht_cli.deconvolution.methods import fit_problem
from mht_cli.deconvolution.problem import Problem
from mht_cli.deconvolution.profile.curve import trace
from mht_cli.deconvolution.profile.pearson import CellFit
from mht_cli.deconvolution.results import Range
from mht_cli.notice import Notice

_POINTS_TRIED = 201


@dataclass(frozen=True)
class KernelTest:
    """Whether any distribution on the grid explains the counts."""

    statistic: float
    degrees_of_freedom: float
    p_value: float

    @classmethod
    def of(cls, cell: CellFit) -> "KernelTest":
        degrees = max(cell.degrees_of_freedom, 1)
        return cls(cell.least, degrees, float(chdtrc(degrees, cell.least)))

    def __str__(self) -> str:
        return f"chi-square {self.statistic:,.1f} on {self.degrees_of_freedom:,.0f} degrees of freedom"

    def warnings(self, advice: str) -> tuple[Notice, ...]:
        message = f"The counts do not fit the model ({self}), so no estimate or interval can be trusted. {advice}"
        return (Notice("model_misfit", message),) if self.p_value < LEVEL else ()


def fit_distribution(counts: Floats, kernel: Kernel, method: str) -> Floats:
    """The observed units' distribution over the grid: a survey of one cell, with no constraint."""
    observed = EffortCounts.unweighted(Cells.of_classes(("all",)), counts[None])
    return np.asarray(fit_problem(Problem(observed, kernel), method).distributions[0])


def sum_interval(
    cell: CellFit,
    values: Floats,
    level: float,
    variance: Callable[[Floats], Floats | float] = lambda _: 0.0,
    degrees_of_freedom: int = 1,
) -> Range:
    """The profile interval of the sum of `values`, one a grid point, over the cell's units.

    `variance` gives, for each sum, chance in it that the cell's distribution does not carry. The two share one budget.
    """
    budget = float(chdtri(degrees_of_freedom, 1 - level))
    curve = trace(cell, values, budget)
    means, costs = curve.means, curve.costs
    bottom = int(costs.argmin())
    low = _crossing(means[bottom::-1], costs[bottom::-1], budget, float(values.min()))
    high = _crossing(means[bottom:], costs[bottom:], budget, float(values.max()))
    tried = np.linspace(low, high, _POINTS_TRIED)
    sums = cell.size * tried
    reach = np.sqrt(np.maximum(variance(sums), 0) * np.maximum(budget - np.interp(tried, means, costs), 0))
    return float((sums - reach).min()), float((sums + reach).max())


def _crossing(means: Floats, costs: Floats, budget: float, limit: float) -> float:
    """Where a curve that rises from its bottom, towards `limit`, reaches the budget.

    If it was not traced that far, its last chord is continued, which by convexity can only widen the interval.
    """
    if costs[-1] >= budget:
        return float(np.interp(budget, np.maximum.accumulate(costs), means))
    if len(means) < 2 or costs[-1] <= costs[-2]:
        return limit
    continued = means[-1] + (means[-1] - means[-2]) * (budget - costs[-1]) / (costs[-1] - costs[-2])
    return float(np.median([means[-1], continued, limit]))


def whole_sum_interval(cell: CellFit, kernel: Kernel, values: Floats, level: float) -> Range:
    """Over all units, the unobserved too, where chance in the number observed counts as well.

    Horvitz-Thompson's variance is m (E[h^2 / s^2] - E[h^2 / s]). The profile carries m Var(h / s); this adds the rest.
    """
    inflated = values * kernel.inflations
    squares = cell.size * float(cell.distribution @ (values * inflated))
    return sum_interval(cell, inflated, level, lambda sums: sums**2 / cell.size - squares)


def including(interval: Range, estimate: float) -> Range:
    """An estimate need not minimise the interval's chi-square, and so could lie just outside it."""
    return min(interval[0], estimate), max(interval[1], estimate)
