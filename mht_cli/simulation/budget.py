"""The best use of a budget: each number of attempts gets the longest list that the money pays for."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np

from mht_cli.errors import UsageError
from mht_cli.limits import MAX_UNITS
from mht_cli.simulation.results import TrialSummary
from mht_cli.simulation.sampling import expected_counts
from mht_cli.simulation.scenario import Trial

USUAL_EFFORTS = {"attempts": (1, 2, 3, 4, 5, 6, 8, 10, 12, 15, 20), "panel": (2, 3, 4, 5, 6, 8)}
_MOST_FAILURES = 0.05
"""The error of a method that fails more often is that of its lucky samples."""
_STANDARD_ERRORS_APART = 2


@dataclass(frozen=True)
class Budget:
    total: float
    per_attempt: float
    per_case: float
    per_interview: float

    def cost(self, trial: Trial) -> float:
        """As expected. A nonrespondent takes every attempt, and a panel's member one in each wave."""
        most, responding = trial.fieldwork.max_effort, expected_counts(trial).sum(axis=0)
        attempts, interviews = float(most * trial.list_size), float(responding.sum())
        if trial.fieldwork.kind == "attempts":
            attempts -= float(responding @ np.arange(most)[::-1])
        return self.per_case * trial.list_size + self.per_attempt * attempts + self.per_interview * interviews

    def spent_on(self, trials: Sequence[Trial]) -> tuple[Trial, ...]:
        """Each with the list that it can afford."""
        prices = [self.cost(replace(trial, list_size=1)) for trial in trials]
        if not max(prices) <= self.total <= min(prices) * MAX_UNITS:
            raise UsageError(
                f"--budget {self.total:g} pays for {'no case' if self.total < max(prices) else 'too many cases'}: "
                f"one costs {min(prices):.4g} to {max(prices):.4g}.",
                "give the budget and the costs in one currency.",
            )
        # Rounding must not lose the last case of a list that the budget meets exactly.
        sizes = (math.floor(self.total / price * (1 + 1e-12)) for price in prices)
        return tuple(replace(trial, list_size=size) for trial, size in zip(trials, sizes, strict=True))


@dataclass(frozen=True)
class Choice:
    """One way to spend the budget. The errors are those of the share of the class `label`."""

    scenario: str
    alpha: float | None
    max_attempts: int | None
    waves: int | None
    list_size: int
    respondents: float
    cost: float
    label: str
    naive_rmse: float | None
    method: str
    """The one of those tried that does best here."""
    rmse: float | None
    """None if too many samples gave no estimate."""
    rmse_monte_carlo_error: float | None
    best: bool = False
    near_best: bool = False
    """Whether the simulation cannot tell it from the best."""


def compare_choices(
    budget: Budget, trials: Sequence[Trial], summaries: Sequence[TrialSummary], methods: Sequence[str], replicates: int
) -> tuple[Choice, ...]:
    """Each scenario has its own best."""
    choices = [
        _choice(budget.cost(trial), each, methods, replicates) for trial, each in zip(trials, summaries, strict=True)
    ]
    groups = groupby(choices, key=lambda choice: (choice.scenario, choice.alpha))
    return tuple(choice for _, group in groups for choice in _ranked(list(group)))


def _choice(cost: float, summary: TrialSummary, methods: Sequence[str], replicates: int) -> Choice:
    figures = summary.estimators
    errors = {name: figures[name].rmse for name in methods if figures[name].failures <= _MOST_FAILURES * replicates}
    method = min(errors, key=lambda name: errors[name] or 0, default=methods[0])
    return Choice(
        *(summary.scenario, summary.alpha, summary.max_attempts, summary.waves, summary.list_size),
        respondents=sum(each.mean_respondents for each in summary.classes),
        cost=cost,
        label=figures[method].label,
        naive_rmse=figures["naive"].rmse,
        method=method,
        rmse=errors.get(method),
        rmse_monte_carlo_error=figures[method].rmse_monte_carlo_error if errors else None,
    )


def _ranked(choices: Sequence[Choice]) -> Iterator[Choice]:
    best = min((each for each in choices if each.rmse is not None), key=lambda each: each.rmse or 0, default=None)
    for each in choices:
        if best is None or best.rmse is None or each.rmse is None:
            yield each
        else:
            noise = math.hypot(each.rmse_monte_carlo_error or 0, best.rmse_monte_carlo_error or 0)
            yield replace(each, best=each is best, near_best=each.rmse - best.rmse <= _STANDARD_ERRORS_APART * noise)
