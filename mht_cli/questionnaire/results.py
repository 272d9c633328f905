"""What a questionnaire's analysis reports.

Field names are the JSON keys, but `label` is written as "class", and the keys of a `figure` stand in its place.
"""

from collections.abc import Mapping
from dataclasses import dataclass

from mht_cli.notice import Notice

Interval = tuple[float, float]
FEW_RESPONDENTS = 30
"""A base below this is flagged."""


@dataclass(frozen=True)
class Difference:
    estimate: float
    standard_error: float | None
    interval: Interval | None


@dataclass(frozen=True)
class Figure:
    """A figure with nobody in its base is None throughout."""

    naive: float | None
    """Under the design weights."""
    calibrated: float | None
    """With the frame and the margins."""
    estimate: float | None
    """With the efforts too."""
    standard_error: float | None = None
    """The design's sampling error."""
    interval: Interval | None = None
    """It also holds what the nonrespondents leave unknown."""
    difference: Difference | None = None
    """In a domain: from the respondents outside it."""
    change: Difference | None = None
    """From the group before."""


@dataclass(frozen=True)
class ClassFigures:
    label: str
    respondents: float
    figure: Figure
    """The share."""
    total: Figure | None
    """None without design weights or a population size."""


@dataclass(frozen=True)
class QuestionFigures:
    question: str
    respondents: float
    """Those who answered it, unweighted."""
    missing: float
    classes: tuple[ClassFigures, ...]


@dataclass(frozen=True)
class NumberFigures:
    variable: str
    respondents: float
    missing: float
    mean: Figure
    total: Figure | None
    quantiles: Mapping[str, Figure]
    """By probability, as in "0.5"."""


@dataclass(frozen=True)
class RatioFigures:
    ratio: str
    respondents: float
    missing: float
    figure: Figure


@dataclass(frozen=True)
class DomainFigures:
    variable: str
    level: str
    respondents: float
    questions: tuple[QuestionFigures, ...]
    numbers: tuple[NumberFigures, ...]
    ratios: tuple[RatioFigures, ...]


@dataclass(frozen=True)
class Weighting:
    """The one weight of a group. A factor is a final weight over its design weight."""

    total: float
    least_weight: float
    greatest_weight: float
    least_factor: float
    greatest_factor: float
    design_effect: float
    """Kish's, from unequal weights alone."""
    effective_size: float


@dataclass(frozen=True)
class Tabulation:
    """One group. Where only the weight was asked for, it has no figures."""

    by: Mapping[str, str]
    method: str
    respondents: float
    list_size: float | None
    response_rate: float | None
    """Weighted; None where the list's size is unknown."""
    population_size: float | None
    variance: str | None
    """"linearised", "bootstrap" or "replicate weights"."""
    degrees_of_freedom: float | None
    weighting: Weighting
    questions: tuple[QuestionFigures, ...]
    numbers: tuple[NumberFigures, ...]
    ratios: tuple[RatioFigures, ...]
    domains: tuple[DomainFigures, ...]
    warnings: tuple[Notice, ...]
    notes: tuple[str, ...]
