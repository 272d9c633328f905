"""A survey's chi-square under one kernel: its cells' curves, joined by its constraints.

The functions work on many surveys at once, which is far faster than one by one, and leave what they find in each.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mht_cli.arrays import Floats, Ints
from mht_cli.deconvolution.constraints import ListConstraint
from mht_cli.deconvolution.kernels import Kernel
from mht_cli.deconvolution.problem import Problem
from mht_cli.deconvolution.profile.curve import Curves, Polyline
from mht_cli.deconvolution.profile.merging import Merger
from mht_cli.deconvolution.profile.pearson import CellFit, fit_cells
from mht_cli.deconvolution.profile.solving import Shares, conic, find_bottoms, find_ranges
from mht_cli.deconvolution.profile.surface import Bottom, Counts, Part, Surface
from mht_cli.parallel.progress import counted

_MOST_CLASSES_UNMERGED = 12
_CURVES_AT_ONCE = 2000
_REFINEMENTS = 12
_SETTLED = 1e-3
_GROSS_CONFLICT = 1e3
"""Constraints that cost more than this contradict the efforts. The interval then stops narrowing with the sample."""


@dataclass(frozen=True)
class Question:
    """The shares of these classes whose chi-square exceeds the least by no more than each one's budget."""

    classes: tuple[int, ...]
    budgets: tuple[float, ...]


@dataclass(frozen=True)
class _Traced:
    curves: Curves
    surface: Surface
    bottom: Bottom


class SurveyChiSquare:
    def __init__(self, problem: Problem, kernel: Kernel) -> None:
        self.problem, self.kernel = problem, kernel
        self._bottoms: dict[ListConstraint, _Traced] = {}
        self._surfaces: dict[float, _Traced] = {}
        self._ranges: dict[Question, Floats] = {}

    @cached_property
    def cell_fits(self) -> list[CellFit]:
        return fit_cells(self.kernel.probabilities, self.problem.observed.effective_counts)

    @cached_property
    def fits_above_floor(self) -> list[CellFit]:
        """The same with the grid's floor doubled."""
        return fit_cells(_above_floor(self.kernel), self.problem.observed.effective_counts)

    @cached_property
    def of_efforts(self) -> float:
        """The least chi-square with no constraint."""
        return sum(cell.least for cell in self.cell_fits)

    def of_constraints(self, list_constraint: ListConstraint | None = None) -> float:
        """What the margins and the list size add to that; by default, under the problem's own list constraint."""
        list_constraint = list_constraint or self.problem.constraints.list_constraint
        if not self._is_coupled(list_constraint):
            return 0.0
        trace_bottoms([self], list_constraint)
        return self._bottoms[list_constraint].bottom.cost

    def share_ranges(self, question: Question, others: Counts | None) -> Floats:
        """(classes, 2). With `others`, a count for each cell, the shares are among them."""
        if others is None:
            answer([(self, question)])
            return self._ranges[question]
        ((surface, bottom),) = _surfaces_for([(self, question)])
        if not isinstance(others, Part) and not surface.is_coupled:
            # This survey's own sizes then say nothing about the inflations.
            surface, others = replace(surface, respondents=others, own_curves=False), None
        program, codes = conic(surface), self.problem.observed.cells.classes.codes
        merger = Merger(surface, bottom) if others is None and self._has_many_classes else None
        ranges = []
        for code, budget in counted(list(zip(question.classes, question.budgets, strict=True)), "Intervals"):
            members = codes == code
            if merger:
                near, members = merger.around(members, budget)
                program = conic(near)
            ranges.append(program.share_range(members, budget, others))
        return np.array(ranges)

    @property
    def _has_many_classes(self) -> bool:
        return len(self.problem.observed.cells.classes.levels) > _MOST_CLASSES_UNMERGED

    @cached_property
    def _margin_rows(self) -> Floats:
        return self.problem.constraints.margin_rows(self.problem.observed.cells)

    def _is_coupled(self, list_constraint: ListConstraint) -> bool:
        return list_constraint != "off" or bool(self.problem.constraints.margins)

    def _surface(self, curves: list[Polyline], list_constraint: ListConstraint | None) -> Surface:
        observed, constraints = self.problem.observed, self.problem.constraints
        list_constraint, nonrespondents = list_constraint or constraints.list_constraint, None
        if list_constraint != "off" and constraints.list_size is not None:
            missed = max(constraints.list_size - float(observed.totals.sum()), 0)
            nonrespondents = Counts(np.array([missed]), np.array([constraints.nonrespondent_dispersion]))
        respondents = Counts(observed.totals, observed.dispersion)
        return Surface(respondents, curves, self._margin_rows, nonrespondents, list_constraint == "at-most")


def fit_together(surveys: Sequence[SurveyChiSquare]) -> None:
    for alike in _by_kernel(surveys):
        kernel, counts = alike[0].kernel, np.concatenate([each.problem.observed.effective_counts for each in alike])
        fits, raised = iter(fit_cells(kernel.probabilities, counts)), iter(fit_cells(_above_floor(kernel), counts))
        for survey in alike:
            cells = range(len(survey.problem.observed.cells))
            survey.cell_fits, survey.fits_above_floor = [next(fits) for _ in cells], [next(raised) for _ in cells]


def trace_bottoms(surveys: Sequence[SurveyChiSquare], list_constraint: ListConstraint) -> None:
    waiting = [each for each in surveys if each._is_coupled(list_constraint) and list_constraint not in each._bottoms]
    for alike in _by_kernel(waiting):
        for survey, traced in zip(alike, _trace(alike, np.zeros(len(alike)), list_constraint), strict=True):
            survey._bottoms[list_constraint] = traced


def answer(questions: Sequence[tuple[SurveyChiSquare, Question]]) -> None:
    """Each survey stands in them once."""
    waiting, unmerged = [(survey, asked) for survey, asked in questions if asked not in survey._ranges], {}
    for (survey, asked), (surface, bottom) in zip(waiting, _surfaces_for(waiting), strict=True):
        codes = survey.problem.observed.cells.classes.codes
        if survey._has_many_classes:
            survey._ranges[asked] = np.vstack(list(_merged_ranges(Merger(surface, bottom), codes, asked)))
        else:
            members = codes == np.array(asked.classes)[:, None]
            unmerged[survey, asked] = Shares(surface, bottom, members, np.array(asked.budgets))
    for (survey, asked), ranges in zip(unmerged, find_ranges(list(unmerged.values())), strict=True):
        survey._ranges[asked] = ranges


def _merged_ranges(merger: Merger, codes: Ints, asked: Question) -> Iterator[Floats]:
    classes, step = list(zip(asked.classes, asked.budgets, strict=True)), max(1, _CURVES_AT_ONCE // (1 + merger.kinds))
    for part in counted([classes[first : first + step] for first in range(0, len(classes), step)], "Intervals"):
        surfaces, members = zip(*(merger.around(codes == code, budget) for code, budget in part), strict=True)
        each = zip(surfaces, find_bottoms(surfaces), members, part, strict=True)
        yield from find_ranges(
            [Shares(near, low, own[None], np.array([budget])) for near, low, own, (_, budget) in each]
        )


def _surfaces_for(questions: Sequence[tuple[SurveyChiSquare, Question]]) -> list[tuple[Surface, Bottom]]:
    divisors = {survey: max(1, survey.of_constraints() / _GROSS_CONFLICT) for survey, _ in questions}
    reach = {survey: 1.5 * divisors[survey] * max(asked.budgets) for survey, asked in questions}
    for alike in _by_kernel([survey for survey in reach if reach[survey] not in survey._surfaces]):
        for survey, traced in zip(alike, _trace(alike, np.array([reach[each] for each in alike]), None), strict=True):
            survey._surfaces = {reach[survey]: traced}
    found = []
    for survey, divisor in divisors.items():
        traced = survey._surfaces[reach[survey]]
        surface = traced.surface.divided(divisor) if divisor > 1 else traced.surface
        found.append((surface, find_bottoms([surface])[0] if divisor > 1 else traced.bottom))
    return found


def _trace(surveys: list[SurveyChiSquare], budgets: Floats, list_constraint: ListConstraint | None) -> list[_Traced]:
    """Trace the curves about each surface's bottom, which may move as they are traced."""
    lengths = np.array([len(survey.cell_fits) for survey in surveys])
    curves, _ = _curves_so_far(surveys, lengths).refined(np.repeat(budgets, lengths), np.zeros(lengths.sum()))
    parts, moving = curves.split(lengths.tolist()), list(range(len(surveys)))
    traced: dict[int, _Traced] = {}
    for _ in range(_REFINEMENTS):
        surfaces = [surveys[place]._surface(parts[place].polylines(), list_constraint) for place in moving]
        before = {place: traced[place].bottom.cost for place in moving if place in traced}
        for place, surface, bottom in zip(moving, surfaces, find_bottoms(surfaces), strict=True):
            traced[place] = _Traced(parts[place], surface, bottom)
        # Knots only lower the bottom, so once it stays put, its prices are those that the last ones were for.
        if not (moving := [place for place in moving if _is_falling(traced[place], before.get(place, np.inf))]):
            break
        prices, sizes = np.concatenate([traced[place].bottom.prices for place in moving]), lengths[moving]
        curves = Curves.joined([parts[place] for place in moving])
        curves, gained = curves.refined(np.repeat(budgets[moving], sizes), prices)
        for place, part in zip(moving, curves.split(sizes.tolist()), strict=True):
            parts[place] = part
        if not (moving := np.array(moving)[np.logical_or.reduceat(gained, np.cumsum(sizes) - sizes)].tolist()):
            break
    return [traced[place] for place in range(len(surveys))]


def _is_falling(traced: _Traced, before: float) -> bool:
    return traced.surface.is_coupled and before - traced.bottom.cost >= _SETTLED * (1 + traced.bottom.cost)


def _curves_so_far(surveys: list[SurveyChiSquare], lengths: Ints) -> Curves:
    """Those of each survey's own bottom, and no later ones: an answer does not depend on what was asked before."""
    own = [survey._bottoms.get(survey.problem.constraints.list_constraint) for survey in surveys]
    if all(own):
        return Curves.joined([traced.curves for traced in own if traced])
    # The cells' errors add up, so the more there are, the finer each is traced.
    tolerances = np.repeat(np.minimum(0.01, 0.1 / lengths), lengths)
    return Curves.of([fit for each in surveys for fit in each.cell_fits], surveys[0].kernel.inflations, tolerances)


def _by_kernel(surveys: Sequence[SurveyChiSquare]) -> list[list[SurveyChiSquare]]:
    alike = defaultdict(list)
    for survey in surveys:
        kernel, constraints = survey.kernel, survey.problem.constraints
        arrays = (kernel.grid, kernel.probabilities, kernel.response_probability)
        alike[constraints.list_constraint, bool(constraints.margins), *map(np.ndarray.tobytes, arrays)].append(survey)
    return list(alike.values())


def _above_floor(kernel: Kernel) -> Floats:
    return kernel.probabilities[:, kernel.grid >= min(2 * kernel.grid[0], (kernel.grid[0] + kernel.grid[-1]) / 2)]
