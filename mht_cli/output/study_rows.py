"""A simulation's results as flat rows, for CSV and data frames."""

from collections.abc import Sequence
from typing import Any

from mht_cli.output.json_text import plain
from mht_cli.simulation.results import DesignSummary, SampleSummary

Row = dict[str, Any]


def study_rows(summaries: Sequence[DesignSummary]) -> list[Row]:
    """One for each design, estimator and class."""
    rows = []
    for design in map(plain, summaries):
        truths, estimators = design.pop("classes"), design.pop("estimators")
        for name, estimator in estimators.items():
            for truth, figures in zip(truths, estimator.pop("classes"), strict=True):
                rows.append(design | {"estimator": name} | truth | estimator | figures)
    return rows


def sample_rows(summary: SampleSummary) -> list[Row]:
    """One for each class."""
    design = plain(summary)
    truths = design.pop("classes")
    return [design | truth for truth in truths]
