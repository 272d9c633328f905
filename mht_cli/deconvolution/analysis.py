"""A survey's respondents together with the model that inflates them, which may come from an earlier survey."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mht_cli.arrays import Floats, Ints
from mht_cli.deconvolution.counts import Cells, EffortCounts, count_efforts, find_cells
from mht_cli.deconvolution.fitting import FittedModel, Listed, Settings, fit_survey
from mht_cli.deconvolution.information import common_effort
from mht_cli.deconvolution.kernels import Kernel
from mht_cli.deconvolution.profile import Profile
from mht_cli.errors import InputError, UsageError
from mht_cli.sampling.design import Design, SinglePsu
from mht_cli.sampling.design_effect import DesignEffect
from mht_cli.sampling.tally import Tally

_WIDEST_SPREAD = 100
"""Where efforts say nothing, a cell may be inflated this many times more than the whole sample."""


@dataclass(frozen=True)
class Sampling:
    """What the analyst knows of the sample beyond its rows."""

    list_size: int | None = None
    population_size: float | None = None
    single_psu: SinglePsu = "error"
    dropped: int = 0
    """Units of the file, in whichever group, that were left out for a missing value."""

    def design_of(self, tally: Tally) -> Design | None:
        return Design.of(tally, self.single_psu) if tally.strata or tally.psus else None


@dataclass(frozen=True)
class Analysis:
    tally: Tally
    model: FittedModel
    borrowed: bool
    """Whether the model was fitted to another survey."""
    listed: Listed | None
    population_size: float | None
    design: Design | None
    design_effect: DesignEffect
    dropped: int

    @classmethod
    def of(
        cls, tally: Tally, sampling: Sampling, source: Settings | FittedModel, design: Design | None = None
    ) -> "Analysis":
        """`source` is how to fit a model to this survey, or the model to borrow. `design` is a wider sample's."""
        if not tally.responded.any():
            raise InputError("nobody responded.", "leave out those rows, or check --by.")
        listed = Listed.of(tally, sampling.list_size, sampling.dropped)
        sampled = listed.units if listed else tally.units.sum()
        if sampling.population_size is not None and sampling.population_size < sampled:
            raise UsageError(
                f"--population-size {sampling.population_size:,.0f} is less than the sample of {sampled:,.0f}.",
                "give the number of units in the population, not in thousands.",
            )
        if isinstance(source, Settings) and sampling.population_size == tally.units[tally.responded].sum():
            # The whole population responded, so there is nobody to make up for.
            listed = listed or Listed.of(tally, round(sampled), 0)
            if source.list_constraint == "off" and source.fieldwork.grid.stop == 1:
                source = replace(source, list_constraint="equal")
        design = design or sampling.design_of(tally)
        effect = DesignEffect.of(tally, design)
        model = source if isinstance(source, FittedModel) else fit_survey(tally, listed, source, effect)
        return cls(tally, model, model is source, listed, sampling.population_size, design, effect, sampling.dropped)

    @property
    def cells(self) -> Cells:
        """The model's. All that is reported is on these cells and their classes."""
        return self.model.problem.observed.cells

    @cached_property
    def profile(self) -> Profile:
        """Shared, so that a report's several analyses run the fit test once."""
        return Profile(self.model.problem, self.model.fit, self.model.design_effect)

    @cached_property
    def interval_profile(self) -> Profile:
        """Efforts that say nothing must not decide who fills the list, so any nonrespondent may be of any class.

        Nor may efforts move the interval of a list that nobody is missing from.
        """
        problem, constraints = self.model.problem, self.model.problem.constraints
        observed = problem.observed
        uninformed = constraints.list_constraint == "equal" and common_effort(observed)
        if observed.counts.shape[1] == 1 or not (uninformed or self.model.is_a_plain_count):
            return self.profile
        assert constraints.list_size
        chances = np.array([min(observed.totals.sum() / constraints.list_size, 1) / _WIDEST_SPREAD, 1])
        kernel = Kernel(problem.kernel.name, chances, np.ones((1, 2)), chances)
        blind = replace(problem, observed=replace(observed, counts=observed.totals[:, None]), kernel=kernel)
        return Profile(blind, replace(self.model.fit, kernel=kernel, attempt_effects=()), self.model.design_effect)

    @cached_property
    def own_observed(self) -> EffortCounts:
        """This survey's counts on its own cells. No effort is read for a borrowed model."""
        return count_efforts(self.tally, 1) if self.borrowed else self.model.problem.observed

    @cached_property
    def own_cell_of_entry(self) -> Ints:
        return find_cells(self.tally)[1]

    @cached_property
    def class_of_own_cell(self) -> Ints:
        own, known = (
            self.own_observed.cells.classes,
            {label: code for code, label in enumerate(self.cells.classes.levels)},
        )
        if unknown := [label for label in own.levels if label not in known]:
            raise InputError(
                f"the model has no class {unknown[0]!r} in this group.", "fit it to data that hold every class."
            )
        return np.array([known[label] for label in own.levels])[own.codes]

    @cached_property
    def model_cell_of_own_cell(self) -> Ints:
        """-1 for a combination of class and covariates that the model never saw."""
        own = self.own_observed.cells
        known = {self.cells.labels(cell): cell for cell in range(len(self.cells))}
        return np.array([known.get(own.labels(cell), -1) for cell in range(len(own))])

    def on_model_cells(self, values: Floats) -> Floats:
        """Move the last axis from this survey's cells to the model's.

        A cell that the model never saw is spread over its class, and so takes the class's mean inflation.
        """
        if not self.borrowed:
            return values
        places, totals, codes = (
            self.model_cell_of_own_cell,
            self.model.problem.observed.totals,
            self.cells.classes.codes,
        )
        unseen = Cells(replace(self.cells.classes, codes=self.class_of_own_cell)).by_class(values * (places < 0))
        moved = unseen[..., codes] * totals / self.cells.by_class(totals)[codes]
        moved[..., places[places >= 0]] += values[..., places >= 0]
        return np.asarray(moved)

    def on_own_cells(self, inflations: Floats) -> Floats:
        """Move inflations the other way."""
        places, totals = self.model_cell_of_own_cell, self.model.problem.observed.totals
        by_class = self.cells.by_class(inflations * totals) / self.cells.by_class(totals)
        return np.where(places >= 0, inflations[..., places], by_class[..., self.class_of_own_cell])

    @cached_property
    def totals(self) -> Floats:
        """This survey's weighted respondents in each of the model's cells."""
        return self.on_model_cells(self.own_observed.totals)

    @cached_property
    def dispersion(self) -> Floats:
        return self.dispersion_of(self.own_observed.totals, self.own_observed.totals * self.own_observed.dispersion)

    def dispersion_of(self, totals: Floats, squares: Floats) -> Floats:
        """On the model's cells, from sums on this survey's. An empty cell takes the mean."""
        totals, squares = self.on_model_cells(totals), self.on_model_cells(squares)
        mean = np.full(len(totals), squares.sum() / totals.sum())
        return np.asarray(np.divide(squares, totals, out=mean, where=totals > 0))

    @cached_property
    def class_respondents(self) -> Floats:
        """Unweighted, in each of the model's classes."""
        return np.round(self.cells.by_class(self.on_model_cells(self.own_observed.respondents)))

    @property
    def everyone_responded(self) -> bool:
        size = self.listed.units if self.listed else self.population_size
        return size is not None and size <= self.own_observed.respondents.sum()

    @property
    def is_full_count(self) -> bool:
        """Whether the whole population responded."""
        return self.population_size is not None and self.population_size <= self.own_observed.respondents.sum()

    @cached_property
    def inflated(self) -> Floats:
        """The list members that each cell's respondents stand for."""
        return self.totals * self.model.fit.inflations

    @cached_property
    def shares(self) -> Floats:
        return self.cells.shares(self.inflated)

    @cached_property
    def effort_pattern(self) -> Floats:
        """(own cells, efforts): E[1/S | effort, cell], up to a factor for each cell."""
        if self.borrowed:
            return np.ones_like(self.own_observed.counts)
        fit = self.model.fit
        return np.maximum(fit.kernel.posterior_mean(fit.distributions, fit.kernel.inflations), 1)

    def adjustments(self, counts: Floats, inflations: Floats) -> Floats:
        """(..., own cells, efforts): factors on the design weights, whose mean in each cell is its inflation."""
        patterned = (counts * self.effort_pattern).sum(axis=-1)
        scale = np.divide(counts.sum(axis=-1), patterned, out=np.ones_like(patterned), where=patterned > 0)
        return np.asarray(self.effort_pattern * (scale * self.on_own_cells(inflations))[..., None])

    def by_entry(self, values: Floats) -> Floats:
        """From (..., own cells, efforts) to one value for each entry of the tally; zero for nonrespondents."""
        return np.asarray(values[..., self.own_cell_of_entry, self.tally.effort - 1] * self.tally.responded)
