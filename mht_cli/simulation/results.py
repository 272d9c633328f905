"""What a study reports. The fields are the keys of its JSON; None stands for a figure that too few samples gave."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from mht_cli.arrays import Floats
from mht_cli.notice import Notice
from mht_cli.simulation.accuracy import Accuracy, Coverage
from mht_cli.simulation.scenario import Trial
from mht_cli.simulation.study import Outcome


@dataclass(frozen=True)
class ShareFigures:
    """How one estimator did on one class's share."""

    label: str
    mean: float | None
    bias: float | None
    rmse: float | None
    mean_monte_carlo_error: float | None
    rmse_monte_carlo_error: float | None
    coverage: float | None
    mean_width: float | None


@dataclass(frozen=True)
class EstimatorFigures(ShareFigures):
    """The figures of the scenario's focus class, and then those of every class."""

    failures: int
    """Samples without an estimate. The other figures leave them out."""
    misfit_rate: float | None
    interval_failures: int | None
    classes: tuple[ShareFigures, ...]


@dataclass(frozen=True)
class ClassTruth:
    label: str
    share: float
    mean_respondents: float


@dataclass(frozen=True)
class TrialSummary:
    scenario: str
    alpha: float | None
    max_attempts: int | None
    waves: int | None
    list_size: int
    grid: str
    mean_attempts: float
    classes: tuple[ClassTruth, ...]
    estimators: Mapping[str, EstimatorFigures]


def identify(trial: Trial) -> tuple[str, float | None, int | None, int | None, int]:
    """The first fields of a summary: scenario, alpha, max_attempts, waves and list_size."""
    effort = trial.fieldwork.max_effort
    max_attempts, waves = (None, effort) if trial.fieldwork.kind == "panel" else (effort, None)
    return trial.scenario.name, trial.scenario.alpha, max_attempts, waves, trial.list_size


@dataclass(frozen=True)
class SampleClass:
    label: str
    share: float
    respondents: int


@dataclass(frozen=True)
class SampleSummary:
    """The truth behind one written sample."""

    scenario: str
    alpha: float | None
    max_attempts: int | None
    waves: int | None
    list_size: int
    rows: int
    classes: tuple[SampleClass, ...]


def summarise(trial: Trial, outcome: Outcome, replicates: int) -> TrialSummary:
    scenario = trial.scenario
    classes = zip(scenario.labels, scenario.true_shares.tolist(), outcome.respondents.mean.tolist(), strict=True)
    return TrialSummary(
        *identify(trial),
        grid=str(trial.fieldwork.grid),
        mean_attempts=float(outcome.attempts.mean[0]),
        classes=tuple(ClassTruth(*each) for each in classes),
        estimators={
            name: _figures(trial, accuracy, outcome.coverage.get(name), replicates)
            for name, accuracy in outcome.accuracy.items()
        },
    )


def failure_warnings(summaries: Sequence[TrialSummary], replicates: int) -> tuple[Notice, ...]:
    warnings = []
    for name in summaries[0].estimators:
        figures = [summary.estimators[name] for summary in summaries]
        if failed := sum(max(each.failures, each.interval_failures or 0) for each in figures):
            missing = "no estimate or no interval" if any(each.interval_failures for each in figures) else "no estimate"
            message = (
                f"{name} gave {missing} in {failed:,} of {replicates * len(figures):,} samples. Its figures leave "
                "those out, and may flatter it. A longer list or looser constraints would leave fewer out."
            )
            warnings.append(Notice("failed_replicates", message))
    return tuple(warnings)


def _figures(trial: Trial, accuracy: Accuracy, coverage: Coverage | None, replicates: int) -> EstimatorFigures:
    scenario = trial.scenario
    unmeasured = scenario.true_shares * math.nan
    columns = (
        scenario.true_shares + accuracy.bias,
        accuracy.bias,
        accuracy.rmse,
        accuracy.errors.monte_carlo_error,
        accuracy.rmse_monte_carlo_error,
        coverage.covered.mean if coverage else unmeasured,
        coverage.widths.mean if coverage else unmeasured,
    )
    classes = tuple(ShareFigures(*row) for row in zip(scenario.labels, *map(_known, columns), strict=True))
    return EstimatorFigures(
        **vars(classes[scenario.focus]),
        failures=replicates - accuracy.errors.samples,
        misfit_rate=_known(coverage.misfits.mean)[0] if coverage else None,
        interval_failures=replicates - coverage.covered.samples if coverage else None,
        classes=classes,
    )


def _known(values: Floats) -> list[float | None]:
    return [value if math.isfinite(value) else None for value in values.tolist()]
