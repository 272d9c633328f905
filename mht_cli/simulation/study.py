"""A Monte Carlo study: many samples from each trial, each given to every estimator."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import reduce
from itertools import islice
from operator import add

import numpy as np

from mht_cli.arrays import Floats
from mht_cli.deconvolution.constraints import Constraints, ListConstraint
from mht_cli.deconvolution.counts import Cells, EffortCounts
from mht_cli.deconvolution.methods import METHODS
from mht_cli.deconvolution.problem import Problem, Replicates
from mht_cli.parallel.runner import Runner
from mht_cli.simulation.accuracy import Accuracy, Average, Coverage
from mht_cli.simulation.coverage import measure_coverage
from mht_cli.simulation.sampling import Samples, draw, expected_counts, generator
from mht_cli.simulation.scenario import Trial

CHUNK_SIZE = 250
"""Samples drawn from one random stream. Changing it changes what a seed gives."""


@dataclass(frozen=True)
class Study:
    """What is done with every trial."""

    seed: int
    methods: tuple[str, ...] = ("moments",)
    replicates: int = 1000
    list_constraint: ListConstraint = "off"
    solver: str | None = None
    level: float | None = None
    """The level of the intervals whose coverage is wanted, if it is."""


@dataclass(frozen=True)
class Outcome:
    """What a trial's samples showed."""

    respondents: Average
    attempts: Average
    """Spent on the whole list, as one column. Every member of a panel is tried once a wave."""
    accuracy: Mapping[str, Accuracy]
    """For "naive", "oracle" and each method."""
    coverage: Mapping[str, Coverage]
    """For each method, if the study has a level."""

    def __add__(self, other: "Outcome") -> "Outcome":
        return Outcome(
            self.respondents + other.respondents,
            self.attempts + other.attempts,
            {name: mine + other.accuracy[name] for name, mine in self.accuracy.items()},
            {name: mine + other.coverage[name] for name, mine in self.coverage.items()},
        )


@dataclass(frozen=True)
class _Chunk:
    study: Study
    trial: Trial
    number: int


def run_study(study: Study, trials: tuple[Trial, ...], runner: Runner | None = None) -> list[Outcome]:
    """One outcome a trial. It depends on the seed, but not on the runner or the other trials and methods."""
    numbers = range(-(-study.replicates // CHUNK_SIZE))
    chunks = [_Chunk(study, trial, number) for trial in trials for number in numbers]
    parts = (runner or Runner()).map(_run_chunk, chunks)
    return [reduce(add, islice(parts, len(numbers) - 1), first) for first in parts]


def _run_chunk(chunk: _Chunk) -> Outcome:
    study, trial = chunk.study, chunk.trial
    size = min(CHUNK_SIZE, study.replicates - chunk.number * CHUNK_SIZE)
    samples = draw(trial, size, generator(study.seed, trial, chunk.number))
    cells, truth = trial.scenario.cells, trial.scenario.true_shares
    respondents = samples.counts.sum(axis=2)
    problem = _problem(study, trial)
    list_sizes = np.full(size, float(trial.list_size)) if problem.constraints.binds_list else None
    # The paper's oracle divides by the list size, so its shares are unbiased but need not add up to 1.
    shares = {"naive": _shares(cells, respondents), "oracle": cells.by_class(samples.oracle_totals) / trial.list_size}
    for name in study.methods:
        inflations = METHODS[name].refit(problem, Replicates(samples.counts, list_sizes))
        shares[name] = _shares(cells, respondents * inflations)
    return Outcome(
        Average.of(cells.by_class(respondents)),
        Average.of(_attempts_spent(trial, samples)[:, None]),
        {name: Accuracy.of(estimates, truth) for name, estimates in shares.items()},
        _coverage(study, problem, samples, truth),
    )


def _coverage(study: Study, problem: Problem, samples: Samples, truth: Floats) -> dict[str, Coverage]:
    if study.level is None:
        return {}
    return {
        name: measure_coverage(problem, METHODS[name], samples.counts, truth, study.level) for name in study.methods
    }


def _problem(study: Study, trial: Trial) -> Problem:
    """What the samples have in common, with their expected counts as the observed ones."""
    scenario = trial.scenario
    list_size = None if study.list_constraint == "off" else float(trial.list_size)
    return Problem(
        EffortCounts.unweighted(scenario.cells, expected_counts(trial)),
        trial.fieldwork.kernel(),
        Constraints(list_size, study.list_constraint, scenario.margins),
        study.solver,
    )


def _shares(cells: Cells, totals: Floats) -> Floats:
    """NaN for a sample in which nobody responded."""
    with np.errstate(invalid="ignore"):
        return cells.shares(totals)


def _attempts_spent(trial: Trial, samples: Samples) -> Floats:
    most = trial.fieldwork.max_effort
    if trial.fieldwork.kind == "panel":
        return np.full(len(samples.counts), float(most * trial.list_size))
    return np.asarray(samples.counts.sum(axis=1) @ np.arange(1, most + 1) + most * samples.nonrespondents.sum(axis=1))
