"""What a nonresponse bias analysis reports. Field names are the JSON keys, but `label` is written as "class".

Shares, means and response rates have the design weights unless their name says otherwise. Counts have none.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

Rates = Mapping[str, float | None]
Fractions = Mapping[str, tuple[float, float]]
"""Each rate's numerator and denominator."""
Kind = Literal["share", "mean", "ratio"]
Interval = tuple[float, float]


@dataclass(frozen=True)
class FTest:
    statistic: float
    degrees_of_freedom: tuple[float, float]
    p_value: float


@dataclass(frozen=True)
class Gap:
    """A difference, with a two-sided t-test of its being zero."""

    estimate: float
    standard_error: float
    p_value: float | None


@dataclass(frozen=True)
class LevelComparison:
    level: str
    listed: float
    respondents: float
    list_share: float
    respondent_share: float
    nonrespondent_share: float | None
    response_rate: float | None
    response_rate_error: float | None
    unweighted_response_rate: float | None
    difference: Gap
    """Respondents less the list: the bias in this share."""
    relative_bias: float | None
    """Over the list's share."""
    difference_from_issued: Gap | None
    """From every case that was issued, where some are not on the list."""
    rates: Rates
    weighted_rates: Rates


@dataclass(frozen=True)
class FrameComparison:
    variable: str
    test: FTest | None
    levels: tuple[LevelComparison, ...]


@dataclass(frozen=True)
class NumberComparison:
    variable: str
    test: FTest | None
    list_mean: float
    respondent_mean: float
    nonrespondent_mean: float | None
    difference: Gap
    relative_bias: float | None
    difference_from_issued: Gap | None


@dataclass(frozen=True)
class BenchmarkLevel:
    level: str
    benchmark: float
    respondent_share: float
    difference: Gap


@dataclass(frozen=True)
class BenchmarkComparison:
    variable: str
    test: FTest | None
    levels: tuple[BenchmarkLevel, ...]


@dataclass(frozen=True)
class Coefficient:
    level: str | None
    """None for a number, whose coefficient is for one unit of it."""
    estimate: float | None
    """None where it is infinite, or another column repeats this one."""
    standard_error: float | None
    p_value: float | None


@dataclass(frozen=True)
class Term:
    variable: str
    reference: str | None
    test: FTest | None
    """Of the variable, given all the others."""
    coefficients: tuple[Coefficient, ...]


@dataclass(frozen=True)
class Regression:
    variable: str
    label: str | None
    link: Literal["logit", "identity"]
    explained: float
    """The part of the outcome's variance that the fitted values remove."""
    terms: tuple[Term, ...]


@dataclass(frozen=True)
class PartialLevel:
    level: str
    unconditional: float
    """Below zero for a level that is under-represented."""
    conditional: float


@dataclass(frozen=True)
class Partial:
    variable: str
    unconditional: float
    conditional: float
    levels: tuple[PartialLevel, ...]


@dataclass(frozen=True)
class RIndicator:
    estimate: float
    standard_error: float
    adjusted: float
    """Without the spread that fitting the propensities would find by chance."""
    coefficient_of_variation: float
    partial: tuple[Partial, ...]


@dataclass(frozen=True)
class Scenario:
    """The nonrespondents' figure is a multiple of the respondents', or one of the respondents' percentiles."""

    multiple: float | None
    percentile: float | None
    value: float
    """The list's figure, were that so."""
    naive_bias: float
    corrected_bias: float | None
    bias_within_frame: float | None
    """What weighting to the frame would leave, if the multiple held among people who are alike on the frame."""


@dataclass(frozen=True)
class WhatIf:
    move: float
    gap: float
    """How far the nonrespondents must be from the respondents to move the figure that much."""
    to_lower: float | None
    """The nonrespondents' figure that would do it; None where no share could."""
    to_raise: float | None
    corrected_gap: float | None
    """The gap that would account for the whole correction."""
    bounds: Interval | None
    """Of a share: with none, and with all, of the nonrespondents."""
    scenarios: tuple[Scenario, ...]


@dataclass(frozen=True)
class OutsideFigure:
    """Another source's value for a figure. The differences allow for its standard error."""

    value: float
    standard_error: float
    naive_difference: Gap
    corrected_difference: Gap | None


@dataclass(frozen=True)
class KeyFigure:
    variable: str
    label: str | None
    kind: Kind
    respondents: float
    """Those in its base."""
    naive: float
    naive_standard_error: float
    calibrated: float | None
    estimate: float | None
    standard_error: float | None
    interval: Interval | None
    calibration_shift: Gap | None
    """Calibrated less naive."""
    benchmark: OutsideFigure | None
    what_if: WhatIf | None


@dataclass(frozen=True)
class StageFigure:
    variable: str
    label: str | None
    naive: float | None
    standard_error: float | None
    estimate: float | None
    """Corrected, had fieldwork stopped here."""


@dataclass(frozen=True)
class Stage:
    """Those interviewed within this many attempts; in a panel, those who answered at least this many waves."""

    effort: int
    respondents: float
    response_rate: float | None
    r_indicator: float | None
    estimates: tuple[StageFigure, ...]
    frame: tuple[StageFigure, ...]


@dataclass(frozen=True)
class HiddenFigure:
    level: str | None
    known: float
    naive: float
    calibrated: float
    estimate: float


@dataclass(frozen=True)
class HiddenCheck:
    """Each error is the mean distance from the known figures."""

    variable: str
    known_from: Literal["frame", "benchmark"]
    kind: Kind
    naive_error: float
    calibrated_error: float
    estimate_error: float
    levels: tuple[HiddenFigure, ...]


@dataclass(frozen=True)
class ResponseAnalysis:
    """One group, or the whole file."""

    by: Mapping[str, str]
    weighted: bool
    respondents: float
    list_size: float | None
    response_rate: float | None
    unweighted_response_rate: float | None
    statuses: Mapping[str, float]
    weighted_statuses: Mapping[str, float]
    rates: Rates
    weighted_rates: Rates
    fractions: Fractions
    weighted_fractions: Fractions
    frame: tuple[FrameComparison, ...] = ()
    frame_numbers: tuple[NumberComparison, ...] = ()
    benchmarks: tuple[BenchmarkComparison, ...] = ()
    r_indicator: RIndicator | None = None
    response_model: Regression | None = None
    estimates: tuple[KeyFigure, ...] = ()
    outcome_models: tuple[Regression, ...] = ()
    effort: Literal["attempts", "panel"] | None = None
    stages: tuple[Stage, ...] = ()
    hidden: tuple[HiddenCheck, ...] = ()
    notes: tuple[str, ...] = ()
