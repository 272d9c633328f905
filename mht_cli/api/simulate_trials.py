"""From the options of `simulate` to its trials."""

import math
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import product
from pathlib import Path
from typing import Any, TypedDict

from mht_cli.api.checks import check_whole_number, flag, given_options
from mht_cli.deconvolution.kernels import Fieldwork, Grid
from mht_cli.errors import UsageError
from mht_cli.limits import MAX_EFFORT, MAX_UNITS
from mht_cli.simulation.budget import USUAL_EFFORTS, Budget
from mht_cli.simulation.builtin import DEFAULT_SHARE, builtin_scenario, family, paper_trials
from mht_cli.simulation.fitted import fitted_list_size, fitted_scenario
from mht_cli.simulation.scenario import Scenario, Trial

_DEFAULT_ALPHA = 0.2
_DEFAULT_EFFORT = 4
_DEFAULT_LIST_SIZE = 1000
_REPEATABLE = ("scenario", "alpha", "max_attempts", "waves", "list_size")
_BUILT_IN = ("scenario", "alpha", "share")
_SETTLED_BY = {
    "paper": (*_BUILT_IN, "max_attempts", "waves", "list_size", "scenario_file", "from_model", "budget"),
    "scenario_file": (*_BUILT_IN, "from_model"),
    "from_model": _BUILT_IN,
    "budget": ("list_size",),
}
_COSTS = ("cost_per_attempt", "cost_per_case", "cost_per_interview")


class TrialOptions(TypedDict, total=False):
    """Each is a flag of `mht simulate`. Where several values are given, the trials are their product."""

    scenario: str | Sequence[str]
    alpha: float | Sequence[float]
    share: float | None
    max_attempts: int | Sequence[int]
    waves: int | Sequence[int]
    list_size: int | Sequence[int]
    paper: bool
    scenario_file: str | os.PathLike[str] | None
    from_model: str | os.PathLike[str] | None
    budget: float | None
    """Sets each trial's list size, from the costs below."""
    cost_per_attempt: float | None
    cost_per_case: float | None
    cost_per_interview: float | None


@dataclass(frozen=True)
class Plan:
    trials: tuple[Trial, ...]
    settings: Mapping[str, Any]
    """The options that were given, ready for JSON."""
    input: Mapping[str, str] | None = None
    default_method: str = "moments"
    budget: Budget | None = None


@dataclass(frozen=True)
class _Population:
    """A scenario, with the survey that it gets where the options name none."""

    scenario: Scenario
    efforts: Mapping[str, Sequence[int]] = field(default_factory=dict)
    """For each kind of fieldwork."""
    list_sizes: Sequence[int] = ()
    grid: Grid | None = None


def distinct(given: Any) -> tuple[Any, ...]:
    """One value or several, each once."""
    several = isinstance(given, Iterable) and not isinstance(given, str)
    return tuple(dict.fromkeys(given)) if several else (given,)


def plan_trials(options: TrialOptions, grid: Grid | None = None) -> Plan:
    given = _checked(options)
    budget = _budget(given)
    if "paper" in given:
        return Plan(paper_trials(grid), given)
    plan = Plan((), given)
    if "scenario_file" in given:
        populations, plan = _from_file(given["scenario_file"], plan)
    elif "from_model" in given:
        populations, plan = _from_model(given["from_model"], plan)
    else:
        populations = _built_in(given)
    if budget:
        populations = [_with_usual_efforts(each) for each in populations]
    trials = tuple(trial for each in populations for trial in _trials(each, given, grid))
    return replace(plan, trials=budget.spent_on(trials) if budget else trials, budget=budget)


def _budget(given: Mapping[str, Any]) -> Budget | None:
    amounts = {name: given[name] for name in ("budget", *_COSTS) if name in given}
    for name, amount in amounts.items():
        if not (isinstance(amount, int | float) and 0 <= amount < math.inf):
            raise UsageError(f"{flag(name)} is {amount!r}.", "give an amount of money, 0 or more.")
    if not amounts:
        return None
    if "budget" not in amounts:
        raise UsageError(f"{flag(next(iter(amounts)))} cannot apply without --budget.", "pass it, or drop the costs.")
    costs = [float(amounts.get(name, 0)) for name in _COSTS]
    if not any(costs):
        raise UsageError("--budget needs costs.", "pass --cost-per-attempt and --cost-per-case.")
    return Budget(float(amounts["budget"]), *costs)


def _with_usual_efforts(population: _Population) -> _Population:
    """A budget is for comparing fieldwork, so a file's own attempts and list sizes give way."""
    kind = next((kind for kind, efforts in population.efforts.items() if efforts), "attempts")
    kind = population.scenario.only_kind or kind
    return replace(population, efforts={kind: USUAL_EFFORTS[kind]}, list_sizes=())


def _checked(options: TrialOptions) -> dict[str, Any]:
    given = given_options(options, TrialOptions.__annotations__)
    for source, settled in _SETTLED_BY.items():
        if source in given and (extra := [name for name in settled if name in given]):
            raise UsageError(
                f"{flag(extra[0])} cannot apply with {flag(source)}, which settles it.", "drop one of them."
            )
    given |= {name: distinct(given[name]) for name in _REPEATABLE if name in given}
    for name, most in (("max_attempts", MAX_EFFORT), ("waves", MAX_EFFORT), ("list_size", MAX_UNITS)):
        for value in given.get(name, ()):
            check_whole_number(name, value, 1, most)
        if name in given:
            given[name] = tuple(map(int, given[name]))
    if "alpha" in given:
        given["alpha"] = tuple(map(float, given["alpha"]))
    return given | {name: os.fspath(given[name]) for name in ("scenario_file", "from_model") if name in given}


def _built_in(given: Mapping[str, Any]) -> list[_Population]:
    has_alpha = {name: family(name).max_alpha is not None for name in given.get("scenario", ("uniform",))}
    if "alpha" in given and not any(has_alpha.values()):
        raise UsageError(f"--alpha cannot apply to the scenario {next(iter(has_alpha))}.", "drop it.")
    return [
        _Population(builtin_scenario(name, alpha, given.get("share", DEFAULT_SHARE)))
        for name, applies in has_alpha.items()
        for alpha in (given.get("alpha", (_DEFAULT_ALPHA,)) if applies else (0,))
    ]


def _from_file(path: str, plan: Plan) -> tuple[list[_Population], Plan]:
    from mht_cli.stored.scenario_file import load_scenario

    file = load_scenario(Path(path))
    population = _Population(file.scenario, {"attempts": file.max_attempts, "panel": file.waves}, file.list_sizes)
    return [population], replace(plan, input={"name": path, "sha256": file.sha256})


def _from_model(path: str, plan: Plan) -> tuple[list[_Population], Plan]:
    from mht_cli.stored.model_file import load_model

    file = load_model(Path(path))
    populations = []
    for by, model in file.groups:
        name = " ".join(["model", *(f"{column}={level}" for column, level in by.items())])
        scenario, fieldwork = fitted_scenario(name, model.problem, model.fit), model.fieldwork
        sizes = [fitted_list_size(model.problem, model.fit)]
        populations.append(_Population(scenario, {fieldwork.kind: [fieldwork.max_effort]}, sizes, fieldwork.grid))
    return populations, replace(plan, input=file.provenance, default_method=file.groups[0][1].method)


def _trials(population: _Population, given: Mapping[str, Any], grid: Grid | None) -> list[Trial]:
    asked = {"attempts": given.get("max_attempts", ()), "panel": given.get("waves", ())}
    default = {population.scenario.only_kind or "attempts": [_DEFAULT_EFFORT]}
    efforts = next(each for each in (asked, population.efforts, default) if any(each.values()))
    fieldworks = [
        Fieldwork.of(kind, effort, grid or population.grid) for kind in efforts for effort in distinct(efforts[kind])
    ]
    list_sizes = distinct(given.get("list_size") or population.list_sizes or _DEFAULT_LIST_SIZE)
    return [Trial(population.scenario, fieldwork, size) for fieldwork, size in product(fieldworks, list_sizes)]
