"""A simulation's results as flat rows, for CSV and data frames."""

from collections.abc import Sequence
from typing import Any

from mht_cli.output.json_text import plain
from mht_cli.simulation.results import SampleSummary, TrialSummary

Row = dict[str, Any]


def study_rows(summaries: Sequence[TrialSummary]) -> list[Row]:
    """One for each trial, estimator and class."""
    rows = []
    for trial in map(plain, summaries):
        truths, estimators = trial.pop("classes"), trial.pop("estimators")
        for name, estimator in estimators.items():
            for truth, figures in zip(truths, estimator.pop("classes"), strict=True):
                rows.append(trial | {"estimator": name} | truth | estimator | figures)
    return rows


def sample_rows(summary: SampleSummary) -> list[Row]:
    """One for each class."""
    trial = plain(summary)
    truths = trial.pop("classes")
    return [trial | truth for truth in truths]
