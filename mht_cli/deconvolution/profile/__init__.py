"""Profile intervals and the goodness-of-fit test, which both come from one chi-square."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mht_cli.arrays import Floats
from mht_cli.deconvolution.kernels import Kernel
from mht_cli.deconvolution.kernels.attempts import attempts_kernel
from mht_cli.deconvolution.problem import Fit, Problem
from mht_cli.deconvolution.profile.coarsening import coarsened
from mht_cli.deconvolution.profile.mixtures import all_at_once, one_by_one
from mht_cli.deconvolution.profile.pearson import CellFit, fit_cells
from mht_cli.deconvolution.profile.simplex import lowest_point
from mht_cli.deconvolution.profile.surface import Counts, Part
from mht_cli.deconvolution.profile.survey import Question, SurveyChiSquare, answer, fit_together, trace_bottoms
from mht_cli.deconvolution.tails import chi_square_above, squared_quantile
from mht_cli.errors import NoSolutionError
from mht_cli.sampling.design_effect import DesignEffect

__all__ = ["Counts", "FitTest", "Part", "Profile", "sharing_work"]

_DOUBTFUL_FIT = 0.2
_LARGEST_EFFECT = 6.0
_FEW_CELLS = 30
_MOST_CELLS_UNCONFIRMED = 20


@dataclass(frozen=True)
class FitTest:
    statistic: float
    degrees_of_freedom: float
    p_value: float
    efforts_p_value: float
    """With the list size and the margins left out."""
    constraints_p_value: float | None
    """Of what they add, on their own degrees of freedom, which splitting into many cells does not dilute."""


class Profile:
    def __init__(self, problem: Problem, fit: Fit, design: DesignEffect | None = None) -> None:
        self.problem, self.fit = problem, fit
        self.design = design or DesignEffect()
        self._as_fitted = SurveyChiSquare(problem, fit.kernel)
        self._cohort = _Cohort(())

    def share_intervals(
        self,
        level: float,
        classes: Sequence[int] | None = None,
        others: Counts | None = None,
        design: DesignEffect | None = None,
    ) -> Floats:
        """(classes, 2). With `others`, a count for each cell, the shares are among them, under their `design` too."""
        if classes is None and others is None:
            self._cohort.find_intervals(level)
        observed = self.problem.observed
        labels = observed.cells.classes.levels
        chosen = list(range(len(labels)) if classes is None else classes)
        inflated = self.fit.inflations * (others or observed).totals
        rest = float(self.fit.inflations @ others.rest.totals) if isinstance(others, Part) else 0
        estimates = observed.cells.by_class(inflated)[chosen] / (inflated.sum() + rest)
        intervals: Floats = np.column_stack([estimates, estimates])
        for chi_square, question in self._questions(level, chosen, design, whole=not rest):
            ranges = chi_square.share_ranges(question, others)
            ranges = np.vstack([ranges, 1 - ranges[:, ::-1]])[: len(chosen)]
            intervals[:, 0] = np.minimum(intervals[:, 0], ranges[:, 0])
            intervals[:, 1] = np.maximum(intervals[:, 1], ranges[:, 1])
        return np.clip(intervals, 0, 1)

    def _questions(
        self, level: float, chosen: Sequence[int] | None, design: DesignEffect | None, whole: bool
    ) -> Iterator[tuple[SurveyChiSquare, Question]]:
        """`whole` says that all the classes' shares add up to 1. Two classes then have one interval between them."""
        classes = len(self.problem.observed.cells.classes.levels)
        chosen = range(classes) if chosen is None else chosen
        if classes == 1 and whole:
            return
        traced = list(chosen[:1] if classes == len(chosen) == 2 and whole else chosen)
        budgets, least = self.budgets(level, design)[traced], _total(self.chi_square)
        for chi_square in self._under_each_kernel:
            if chi_square.of_efforts > least + budgets.min():
                continue
            left = budgets - (_total(chi_square) - least)
            if left.min() > 0.05:
                yield chi_square, Question(tuple(traced), tuple(left.tolist()))

    def budgets(self, level: float, design: DesignEffect | None = None) -> Floats:
        """(classes,): how far above its least the chi-square may rise within each share's interval."""
        design = self.design if design is None else design.and_efforts_of(self.design)
        labels = self.problem.observed.cells.classes.levels
        quantile = squared_quantile(level, design.degrees_of_freedom)
        return np.array([quantile * design.of_share(label) for label in labels])

    @cached_property
    def fit_test(self) -> FitTest:
        chi_square, added = self.chi_square, _constraints_in(self.problem)
        of_efforts = _degrees_of_freedom(chi_square)
        degrees = of_efforts + added
        of_constraints = chi_square.of_constraints() / self.design.largest
        statistic = chi_square.of_efforts / self.design.efforts
        return FitTest(
            statistic + of_constraints,
            degrees,
            self.p_value(statistic + of_constraints, degrees),
            self.p_value(statistic, of_efforts),
            self._confirmed(self.constraints_p_value(chi_square.of_constraints(), added)) if added else None,
        )

    def _confirmed(self, p_value: float) -> float:
        """Among many cells, a conflict with the constraints counts only as far as it outlasts merging them."""
        if p_value > _DOUBTFUL_FIT or len(self.problem.observed.cells) <= _MOST_CELLS_UNCONFIRMED:
            return p_value
        coarse = [SurveyChiSquare(each, self.chi_square.kernel) for each in coarsened(self.problem)]
        fit_together(coarse)
        trace_bottoms(coarse, self.problem.constraints.list_constraint)
        least = min(self.constraints_p_value(each.of_constraints(), _constraints_in(each.problem)) for each in coarse)
        return max(p_value, min(len(coarse) * least, 1))

    def constraints_p_value(self, added: float, degrees: int) -> float:
        """Of a chi-square that constraints add. A margin's covariate may cluster more than the classes do."""
        effect = max(self.design.largest, self.design.covariates if self.problem.constraints.margins else 1)
        return self.p_value(max(added, 0) / effect, degrees)

    def p_value(self, statistic: float, degrees: float) -> float:
        """A design effect from few PSUs is itself uncertain, which the F distribution allows for."""
        return chi_square_above(statistic, max(degrees, 1), self.design.degrees_of_freedom)

    @cached_property
    def chi_square(self) -> SurveyChiSquare:
        self._cohort.test_fits()
        # Constraints only add to it, so a kernel that fits the efforts far worse need not be traced.
        reached = _total(min(self._under_each_kernel, key=lambda each: each.of_efforts))
        return min((each for each in self._under_each_kernel if each.of_efforts <= reached), key=_total)

    @cached_property
    def _under_each_kernel(self) -> list[SurveyChiSquare]:
        """The fitted attempt effects are shrunk by their prior. Where they fit poorly, the best ones count too."""
        fitted = self._as_fitted
        doubtful = self.p_value(fitted.of_efforts, _degrees_of_freedom(fitted)) < _DOUBTFUL_FIT
        if not (self.fit.attempt_effects and doubtful):
            return [fitted]
        return [fitted, SurveyChiSquare(self.problem, _with_best_effects(self.problem, self.fit))]


@contextmanager
def sharing_work(profiles: Sequence[Profile]) -> Iterator[None]:
    """Whatever one of these surveys is asked will be worked out for all of them at once. It only saves time."""
    cohort = _Cohort(profiles if len(profiles) > 1 else ())
    for profile in profiles:
        profile._cohort = cohort
    try:
        yield
    finally:
        # Or each would keep all the others' curves in memory.
        for profile in profiles:
            profile._cohort = _Cohort(())


class _Cohort:
    """Whatever fails here is left for each profile to meet, and to report, when it is asked."""

    def __init__(self, profiles: Sequence[Profile]) -> None:
        self._profiles, self._tested = profiles, False
        self._levels: set[float] = set()

    def test_fits(self) -> None:
        if self._tested:
            return
        self._tested = True
        with suppress(NoSolutionError):
            fit_together([profile._as_fitted for profile in self._profiles])
            surveys = [survey for profile in self._profiles for survey in profile._under_each_kernel]
            for constraint in {survey.problem.constraints.list_constraint for survey in surveys}:
                alike = [each for each in surveys if each.problem.constraints.list_constraint == constraint]
                trace_bottoms(alike, constraint)

    def find_intervals(self, level: float) -> None:
        if level in self._levels:
            return
        self._levels.add(level)
        with suppress(NoSolutionError):
            answer([each for profile in self._profiles for each in profile._questions(level, None, None, whole=True)])


def _constraints_in(problem: Problem) -> int:
    return problem.constraints.binds_list + len(problem.constraints.margin_rows(problem.observed.cells))


def _total(chi_square: SurveyChiSquare) -> float:
    return chi_square.of_efforts + chi_square.of_constraints()


def _degrees_of_freedom(chi_square: SurveyChiSquare) -> float:
    return sum(cell.degrees_of_freedom for cell in chi_square.cell_fits)


def _with_best_effects(problem: Problem, fit: Fit) -> Kernel:
    # Where cells are many and small, most have the same counts as others.
    counts, repeats = np.unique(problem.observed.effective_counts, axis=0, return_counts=True)
    start, solve = np.array(fit.attempt_effects), one_by_one if len(counts) < _FEW_CELLS else all_at_once
    last_fits: list[CellFit] = []

    def kernel(effects: Floats) -> Kernel:
        bounded = np.clip(effects, -_LARGEST_EFFECT, _LARGEST_EFFECT)
        return attempts_kernel(fit.kernel.grid, counts.shape[1], tuple(bounded))

    def cost(effects: Floats) -> float:
        """Many effects fit alike, and the nearest to the fitted ones will do."""
        last_fits[:] = fit_cells(kernel(effects).probabilities, counts, solve, last_fits)
        return float(repeats @ [cell.least for cell in last_fits] + np.sum((effects - start) ** 2))

    simplex = np.vstack([start, start - 0.3 * np.eye(len(start))])
    return kernel(lowest_point(cost, simplex, width=0.02, rise=0.1))
