"""A group with its one weight, and the means to find that weight's sampling error."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from mht_cli.arrays import Ints
from mht_cli.errors import MhtError
from mht_cli.parallel.runner import Runner
from mht_cli.questionnaire.figures.intervals import Confidence
from mht_cli.questionnaire.figures.linearisation import Linearisation
from mht_cli.questionnaire.groups import Group
from mht_cli.questionnaire.plan import Plan
from mht_cli.questionnaire.results import Weighting
from mht_cli.questionnaire.weighting.adjustment import Adjustment
from mht_cli.questionnaire.weighting.replicates import replicate


class WeightedGroup:
    def __init__(self, group: Group, plan: Plan, runner: Runner) -> None:
        self.group, self.plan = group, plan
        with _naming(group):
            self.adjustment = Adjustment(group, plan)
        self.replicates = replicate(self.adjustment, runner)
        linearised = group.sampling is not None and self.replicates is None
        self.linearisation = Linearisation(self.adjustment, group.sampling) if group.sampling and linearised else None
        self.has_totals = group.roster.weighted or group.population_size is not None

    @property
    def variance(self) -> str | None:
        if self.group.roster.replicates is not None:
            return "replicate weights"
        return "bootstrap" if self.replicates else "linearised" if self.plan.level is not None else None

    def degrees_of_freedom(self, rows: Ints | None = None) -> float | None:
        """For some respondents, or all. None where nothing shows their sampling error."""
        group = self.group
        rows = np.arange(len(group.units)) if rows is None else rows
        if group.sampling:
            design = group.sampling.design
            draws = np.unique(design.draw_of_entry[group.respondents[rows]])
            in_strata = (design.stratum_sizes - 1)[np.unique(design.stratum_of_draw[draws])].sum()
            degrees = min(in_strata, design.multiplicity[draws].sum() - 1, (self.plan.replicates or np.inf) - 1)
        else:
            degrees = min(group.roster.replicates.rank if group.roster.replicates else 0, group.units[rows].sum()) - 1
        return float(degrees) if degrees >= 1 else None

    def confidence(self, rows: Ints) -> Confidence | None:
        if self.plan.level is None or (degrees := self.degrees_of_freedom(rows)) is None:
            return None
        return Confidence(self.plan.level, degrees)

    @property
    def weighting(self) -> Weighting:
        adjustment, units = self.adjustment, self.group.units
        weights = adjustment.final / units * adjustment.total
        factors = adjustment.final / adjustment.naive / (adjustment.response_rate or 1)
        size = float(1 / (adjustment.final**2 @ (1 / units)))
        ends = (float(end(each)) for each in (weights, factors) for end in (np.min, np.max))
        least_weight, greatest_weight, least_factor, greatest_factor = ends
        effect = float(units.sum()) / size
        return Weighting(adjustment.total, least_weight, greatest_weight, least_factor, greatest_factor, effect, size)


@contextmanager
def _naming(group: Group) -> Iterator[None]:
    try:
        yield
    except MhtError as error:
        if not group.by:
            raise
        raise type(error)(f"{group.name}: {error.message}", error.hint) from None
