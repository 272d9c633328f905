"""Monte Carlo studies of populations whose truth is known."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Unpack

from mht_cli.api.checks import check_choice, check_level, check_whole_number, given_options
from mht_cli.api.options import Names
from mht_cli.api.simulate_trials import TrialOptions, distinct, plan_trials
from mht_cli.deconvolution.constraints import ListConstraint
from mht_cli.deconvolution.kernels import Grid
from mht_cli.deconvolution.methods import METHODS
from mht_cli.errors import UsageError
from mht_cli.limits import MAX_REPLICATES
from mht_cli.notice import Notice
from mht_cli.output.json_text import envelope, plain
from mht_cli.output.study_rows import study_rows
from mht_cli.parallel.runner import Runner
from mht_cli.sampling.seeds import draw_seed
from mht_cli.simulation.budget import Budget, Choice, compare_choices
from mht_cli.simulation.results import TrialSummary, failure_warnings, summarise
from mht_cli.simulation.study import Study, run_study

if TYPE_CHECKING:
    import pandas

    from mht_cli.output.terminal import Block


@dataclass(frozen=True)
class StudyResult:
    cells: tuple[TrialSummary, ...]
    """One for each trial."""
    warnings: tuple[Notice, ...]
    study: Study
    record: Mapping[str, Any]
    """What is needed to repeat the study."""
    budget: Budget | None = None
    choices: tuple[Choice, ...] = ()
    """With a budget, one for each trial."""

    @property
    def best(self) -> tuple[Choice, ...]:
        """The best use of the budget in each scenario."""
        return tuple(choice for choice in self.choices if choice.best)

    def to_dict(self) -> dict[str, Any]:
        """The JSON that the command prints."""
        planned = {"best": self.best, "choices": self.choices} if self.budget else {}
        return envelope("simulate", plain({**planned, "cells": self.cells, "warnings": self.warnings, **self.record}))

    def to_frame(self) -> "pandas.DataFrame":
        """The rows that the command prints as CSV."""
        import pandas

        return pandas.DataFrame(self.rows())

    def rows(self) -> list[dict[str, Any]]:
        return list(map(plain, self.choices)) if self.budget else study_rows(self.cells)

    def blocks(self) -> Iterable["Block"]:
        from mht_cli.output.study_budget import budget_blocks
        from mht_cli.output.study_tables import study_blocks

        if self.budget:
            return budget_blocks(self.choices, self.budget, self.study)
        return study_blocks(self.cells, self.study)

    def __str__(self) -> str:
        from mht_cli.output.terminal import as_text

        return as_text(self.blocks())

    def _repr_html_(self) -> str:
        from mht_cli.output.terminal import as_html

        return as_html(self.blocks())


def simulate(
    *,
    method: Names = (),
    list_constraint: ListConstraint = "off",
    grid: str | None = None,
    solver: str | None = None,
    replicates: int = 1000,
    coverage: bool = False,
    level: float | None = None,
    seed: int | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Callable[[int, int], None] | None = None,
    **trials: Unpack[TrialOptions],
) -> StudyResult:
    """How the naive, the oracle and the chosen methods do over many samples. A `level` implies `coverage`.

    With a `budget`, the result's `best` names the attempts and the list size that give the least error.
    `progress` is called with the chunks of samples done, and their number.
    """
    fitting = {"list_constraint": list_constraint, "solver": solver}
    given_options(fitting, fitting)
    check_whole_number("replicates", replicates, 1, MAX_REPLICATES)
    check_whole_number("seed", seed, 0)
    level = 0.95 if coverage and level is None else level
    if level is not None:
        check_level(level)
    runner = Runner(jobs, scheduler, progress)
    plan = plan_trials(trials, None if grid is None else Grid.parse(grid))
    methods = distinct(method) or (plan.default_method,)
    _check_methods(methods, solver)
    study = Study(draw_seed() if seed is None else int(seed), methods, int(replicates), list_constraint, solver, level)

    outcomes = run_study(study, plan.trials, runner)
    cells = tuple(summarise(*each, study.replicates) for each in zip(plan.trials, outcomes, strict=True))
    settings = {**plan.settings, "grid": grid, **plain(study)}
    record = {"replicates": study.replicates, "seed": study.seed, "settings": settings, "input": plan.input}
    choices = compare_choices(plan.budget, plan.trials, cells, methods, study.replicates) if plan.budget else ()
    return StudyResult(cells, failure_warnings(cells, study.replicates), study, record, plan.budget, choices)


def _check_methods(methods: tuple[str, ...], solver: str | None) -> None:
    for name in methods:
        check_choice("method", name, METHODS)
    if solver is not None and not any(METHODS[name].uses_qp_solver for name in methods):
        raise UsageError(f"--solver cannot apply to --method {methods[0]}, which solves no QP.", "drop it.")
