"""A survey's chi-square under one kernel: its cells' curves, joined by its constraints."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from mht_cli.arrays import Floats
from mht_cli.deconvolution.constraints import ListConstraint
from mht_cli.deconvolution.kernels import Kernel
from mht_cli.deconvolution.problem import Problem
from mht_cli.deconvolution.profile.curve import Curve
from mht_cli.deconvolution.profile.merging import Merger
from mht_cli.deconvolution.profile.pearson import fit_cells
from mht_cli.deconvolution.profile.surface import Counts, Part, Surface

_MOST_CLASSES_UNMERGED = 12
_REFINEMENTS = 12
_SETTLED = 1e-3
_GROSS_CONFLICT = 1e3
"""Constraints that cost more than this contradict the efforts. The interval then stops narrowing with the sample."""


class SurveyChiSquare:
    def __init__(self, problem: Problem, kernel: Kernel) -> None:
        self.problem, self.kernel = problem, kernel
        self.cell_fits = fit_cells(kernel.probabilities, problem.observed.effective_counts)
        self.of_efforts = sum(cell.least for cell in self.cell_fits)
        """The least chi-square with no constraint."""
        self._of_constraints: dict[ListConstraint, float] = {}

    def of_constraints(self, list_constraint: ListConstraint | None = None) -> float:
        """What the margins and the list size add to that; by default, under the problem's own list constraint."""
        list_constraint = list_constraint or self.problem.constraints.list_constraint
        if list_constraint == "off" and not self.problem.constraints.margins:
            return 0.0
        if list_constraint not in self._of_constraints:
            self._of_constraints[list_constraint] = self._surface(list_constraint, 0.0).bottom.cost
        return self._of_constraints[list_constraint]

    def share_ranges(self, classes: Sequence[int], budgets: Floats, others: Counts | None) -> Floats:
        """(classes, 2): the shares whose chi-square exceeds the least by no more than each class's budget."""
        cells = self.problem.observed.cells
        divisor = max(1, self.of_constraints() / _GROSS_CONFLICT)
        surface = self._surface(self.problem.constraints.list_constraint, 1.5 * divisor * float(budgets.max()))
        surface = surface.divided(divisor) if divisor > 1 else surface
        if others is not None and not isinstance(others, Part) and not surface.is_coupled:
            # This survey's own sizes then say nothing about the inflations.
            surface, others = replace(surface, respondents=others, own_curves=False), None
        many = len(cells.classes.levels) > _MOST_CLASSES_UNMERGED
        merger = Merger(surface) if many and others is None else None
        ranges = []
        for code, budget in zip(classes, budgets, strict=True):
            members = cells.classes.codes == code
            near, members = merger.around(members, budget) if merger else (surface, members)
            ranges.append(near.share_range(members, budget, others))
        return np.array(ranges)

    @cached_property
    def _curves(self) -> list[Curve]:
        # The cells' errors add up, so the more there are, the finer each is traced.
        tolerance = min(0.01, 0.1 / len(self.cell_fits))
        return [Curve(cell, self.kernel.inflations, tolerance) for cell in self.cell_fits]

    def _surface(self, list_constraint: ListConstraint, budget: float) -> Surface:
        """Trace the curves about the surface's bottom, which may move as they are traced."""
        observed, constraints = self.problem.observed, self.problem.constraints
        nonrespondents = None
        if list_constraint != "off" and constraints.list_size is not None:
            missed = max(constraints.list_size - float(observed.totals.sum()), 0)
            nonrespondents = Counts(np.array([missed]), np.array([constraints.nonrespondent_dispersion]))
        respondents, margin_rows = Counts(observed.totals, observed.dispersion), constraints.margin_rows(observed.cells)
        for curve in self._curves:
            curve.refine(budget)
        cost = np.inf
        for _ in range(_REFINEMENTS):
            polylines = [curve.polyline for curve in self._curves]
            surface = Surface(respondents, polylines, margin_rows, nonrespondents, list_constraint == "at-most")
            # Knots only lower the bottom, so once it stays put, its prices are those that the last ones were for.
            if cost - surface.bottom.cost < _SETTLED * (1 + surface.bottom.cost):
                break
            cost, prices = surface.bottom.cost, surface.bottom.prices.tolist()
            if not sum(curve.refine(budget, price) for curve, price in zip(self._curves, prices, strict=True)):
                break
        return surface
