"""From a tally and the analyst's settings to a fitted model."""

from dataclasses import dataclass, replace

from mht_cli.deconvolution.constraints import Constraints, ListConstraint
from mht_cli.deconvolution.counts import Cells, count_efforts, mean_weight
from mht_cli.deconvolution.inflating import fit_inflations
from mht_cli.deconvolution.kernels import Fieldwork
from mht_cli.deconvolution.problem import Fit, Problem
from mht_cli.errors import InputError, NoSolutionError
from mht_cli.notice import Notice
from mht_cli.sampling.design_effect import DesignEffect
from mht_cli.sampling.margins import Margin
from mht_cli.sampling.tally import Tally


@dataclass(frozen=True)
class Settings:
    fieldwork: Fieldwork
    method: str = "moments"
    solver: str | None = None
    list_constraint: ListConstraint = "off"
    margins: tuple[Margin, ...] = ()
    """Spelled as the tally spells them."""


@dataclass(frozen=True)
class FittedModel:
    """All that a model file holds for one group."""

    fieldwork: Fieldwork
    method: str
    problem: Problem
    fit: Fit
    design_effect: DesignEffect
    warnings: tuple[Notice, ...] = ()

    @property
    def is_a_plain_count(self) -> bool:
        """With nobody missing, no margins, and a fit that knows it, nothing rests on the efforts."""
        constraints, respondents = self.problem.constraints, self.problem.observed.totals.sum()
        complete = constraints.list_size is not None and constraints.list_size <= respondents * (1 + 1e-9)
        return bool(complete and constraints.binds_list and not constraints.margins)


@dataclass(frozen=True)
class Listed:
    """The issued sample."""

    units: float
    weighted: float
    """On the scale of the counts."""
    nonrespondent_dispersion: float

    @classmethod
    def of(cls, tally: Tally, list_size: int | None, dropped: int) -> "Listed | None":
        """Where only the list's size is given, its nonrespondents are taken to weigh what respondents do.

        Dropped respondents leave that list too, or they would pass for nonrespondents.
        """
        unit, in_file = mean_weight(tally), float(tally.units.sum())
        like = ~tally.responded if tally.whole_list and not tally.responded.all() else tally.responded
        dispersion = float(tally.weight_squares[like].sum() / tally.weight[like].sum()) / unit
        if tally.whole_list:
            return cls(tally.listed_units, float(tally.weight.sum()) / unit, dispersion)
        if list_size is None:
            return None
        if list_size < (in_file := in_file + dropped):
            raise NoSolutionError(
                f"the list size {list_size:,} cannot be met: the file holds {in_file:,.0f} people, so it must be "
                f"{in_file:,.0f} or more.",
                "--list-size is the whole issued sample, respondents included.",
            )
        return cls(list_size - dropped, list_size - dropped, dispersion)


def fit_survey(tally: Tally, listed: Listed | None, settings: Settings, design_effect: DesignEffect) -> FittedModel:
    observed = count_efforts(tally, settings.fieldwork.max_effort)
    constraints = Constraints(margins=settings.margins)
    if listed is not None:
        constraints = replace(
            constraints,
            list_size=listed.weighted,
            list_constraint=settings.list_constraint,
            nonrespondent_dispersion=listed.nonrespondent_dispersion,
        )
    _check_margins_have_respondents(observed.cells, settings.margins)
    problem = Problem(observed, settings.fieldwork.kernel(), constraints, settings.solver)
    fit = fit_inflations(problem, settings.method, design_effect)
    return FittedModel(settings.fieldwork, settings.method, problem, fit, design_effect)


def _check_margins_have_respondents(cells: Cells, margins: tuple[Margin, ...]) -> None:
    for margin in margins:
        if margin.share > 0 and not margin.members(cells.covariates).any():
            raise InputError(
                f"no respondent has {margin.variable} {margin.level!r}, so the margin {margin} cannot be met.",
                "merge that level with another, in the file and in the margins.",
            )
