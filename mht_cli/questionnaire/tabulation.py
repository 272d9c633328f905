"""Every figure of a questionnaire, group by group."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from mht_cli.arrays import Ints
from mht_cli.parallel.progress import counted
from mht_cli.parallel.runner import Runner
from mht_cli.questionnaire.diagnostics import notes_on, notes_on_figures, warnings_on
from mht_cli.questionnaire.figures.assembling import Assembly
from mht_cli.questionnaire.figures.estimands import Item, batches
from mht_cli.questionnaire.figures.measuring import Measurer
from mht_cli.questionnaire.groups import Group, split
from mht_cli.questionnaire.plan import Plan
from mht_cli.questionnaire.results import DomainFigures, Tabulation
from mht_cli.questionnaire.weighted_group import WeightedGroup
from mht_cli.sampling.roster import Roster

_GROUPS_IN_A_RUN = 12


@dataclass(frozen=True)
class _Run:
    """Groups that follow each other, each with its change from the one before."""

    before: Group | None
    groups: Sequence[Group]


def tabulate_roster(roster: Roster, plan: Plan, runner: Runner) -> tuple[Tabulation, ...]:
    groups = split(roster, plan)
    items = list(batches(roster, max(len(group.roster) for group in groups), len(plan.quantiles)))
    runs = _runs(groups) if plan.changes else [_Run(None, [group]) for group in groups]
    if len(runs) == 1:
        found = _tabulate_run(plan, items, runner, runs[0])
    else:
        found = [
            each for run in runner.map(partial(_tabulate_run, plan, items, Runner()), runs, "Groups") for each in run
        ]
    return tuple(found)


def describe(weighted: WeightedGroup) -> Tabulation:
    """With no figures yet."""
    group = weighted.group
    return Tabulation(
        by=group.by,
        method=weighted.plan.method,
        respondents=float(group.units.sum()),
        list_size=group.list_size,
        response_rate=weighted.adjustment.response_rate,
        population_size=group.population_size,
        variance=weighted.variance,
        degrees_of_freedom=weighted.degrees_of_freedom(),
        weighting=weighted.weighting,
        questions=(),
        numbers=(),
        ratios=(),
        domains=(),
        warnings=tuple(warnings_on(weighted)),
        notes=tuple(notes_on(weighted)),
    )


def _runs(groups: Sequence[Group]) -> list[_Run]:
    """Changes run along the last --by column, within the levels of the others."""
    series: dict[tuple[str, ...], list[Group]] = {}
    for group in groups:
        series.setdefault(tuple(group.by.values())[:-1], []).append(group)
    return [
        _Run(each[start - 1] if start else None, each[start : start + _GROUPS_IN_A_RUN])
        for each in series.values()
        for start in range(0, len(each), _GROUPS_IN_A_RUN)
    ]


def _tabulate_run(plan: Plan, items: Sequence[Sequence[Item]], runner: Runner, run: _Run) -> list[Tabulation]:
    before, found = WeightedGroup(run.before, plan, runner) if run.before else None, []
    for group in run.groups:
        weighted = WeightedGroup(group, plan, runner)
        found.append(_tabulate_group(weighted, before, items))
        before = weighted
    return found


def _tabulate_group(
    weighted: WeightedGroup, before: WeightedGroup | None, items: Sequence[Sequence[Item]]
) -> Tabulation:
    group, roster, quantiles = weighted.group, weighted.group.roster, weighted.plan.quantiles
    levels, earlier_levels = _domain_levels(group), _domain_levels(before.group) if before else {}
    whole = Assembly(float(group.units.sum()))
    parts = {key: Assembly(float(group.units[codes == code].sum())) for key, (codes, code) in levels.items()}
    for batch in counted(items, "Questions"):
        measurer, earlier = Measurer(weighted, batch), Measurer(before, batch) if before else None
        whole.add(batch, measurer.measure(), None, earlier.measure() if earlier else None)
        for key in counted(list(levels), "Domains"):
            (codes, code), change = levels[key], None
            if earlier and key in earlier_levels:
                change = earlier.measure(np.flatnonzero(earlier_levels[key][0] == code))
            outside = np.flatnonzero((codes != code) & (codes >= 0))
            rest = measurer.measure(outside) if len(outside) else None
            parts[key].add(batch, measurer.measure(np.flatnonzero(codes == code)), rest, change)
    questions, numbers, ratios = whole.tables(roster, quantiles)
    domains = [
        DomainFigures(variable, level, part.respondents, *part.tables(roster, quantiles))
        for (variable, level), part in parts.items()
    ]
    found = replace(describe(weighted), questions=questions, numbers=numbers, ratios=ratios, domains=tuple(domains))
    return replace(found, notes=(*found.notes, *notes_on_figures(found)))


def _domain_levels(group: Group) -> dict[tuple[str, str], tuple[Ints, int]]:
    """For each level that has respondents: the domain's codes for all of them, and its own."""
    levels: dict[tuple[str, str], tuple[Ints, int]] = {}
    for domain in group.roster.domains:
        codes = domain.codes[group.respondents]
        levels |= {(domain.name, domain.levels[code]): (codes, code) for code in np.unique(codes).tolist() if code >= 0}
    return levels
