"""The one weight, and its replicates, for each entry of a roster."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mht_cli.arrays import Floats
from mht_cli.parallel.runner import Runner
from mht_cli.questionnaire.groups import Group, split
from mht_cli.questionnaire.plan import Plan
from mht_cli.questionnaire.results import Tabulation
from mht_cli.questionnaire.tabulation import describe
from mht_cli.questionnaire.weighted_group import WeightedGroup
from mht_cli.questionnaire.weighting.replicates import Replicates, replicate_scales, weights_type
from mht_cli.sampling.roster import Roster


@dataclass(frozen=True)
class RowWeights:
    groups: tuple[Tabulation, ...]
    """Without figures."""
    weights: Floats
    """For all the units of each entry together; 0 for a nonrespondent."""
    replicates: NDArray[np.floating[Any]] | None
    """(entries, replicates)."""
    scales: Floats | None
    """A figure's variance is the sum of scale * (replicate's figure - figure)^2."""
    degrees_of_freedom: float | None
    """The least among the groups."""


def weigh_roster(roster: Roster, plan: Plan, runner: Runner) -> RowWeights:
    plan = replace(plan, level=None)
    groups, scales = split(roster, plan), replicate_scales(roster, plan)
    weights, replicates, described = np.zeros(len(roster)), None, []
    if scales is not None:
        replicates = np.zeros((len(roster), len(scales)), weights_type(int(roster.responded.sum()) * len(scales)))
    found = (
        [_weigh(plan, runner, groups[0])]
        if len(groups) == 1
        else runner.map(partial(_weigh, plan, Runner()), groups, "Groups")
    )
    for group, (tabulation, own, own_replicates) in zip(groups, found, strict=True):
        described.append(tabulation)
        weights[group.entries[group.respondents]] = own
        if replicates is not None and own_replicates is not None:
            replicates[group.entries[group.respondents]] = own_replicates.weights.T
    degrees = min((each.degrees_of_freedom for each in described if each.degrees_of_freedom), default=None)
    return RowWeights(tuple(described), weights, replicates, scales, degrees)


def _weigh(plan: Plan, runner: Runner, group: Group) -> tuple[Tabulation, Floats, Replicates | None]:
    weighted = WeightedGroup(group, plan, runner)
    return describe(weighted), weighted.adjustment.final * weighted.adjustment.total, weighted.replicates
