"""What the summary puts into words, and which figures and groups get the page's room."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import fmean

from mht_cli.fieldwork.response.results import BenchmarkComparison, BenchmarkLevel, KeyFigure, ResponseAnalysis
from mht_cli.output.report.limits import (
    MOST_CHART_ROWS,
    MOST_DETAILED_GROUPS,
    MOST_POINTS_IN_SUMMARY,
    MOST_VARIABLE_PANELS,
    largest,
)
from mht_cli.output.report.representation import CLEAR_AT
from mht_cli.output.response.numbers import Scale

_TIE = 0.0005
"""A smaller gain or loss would not show in the summary's figures."""


@dataclass(frozen=True)
class Course:
    """One figure in each group that has it."""

    figures: Sequence[KeyFigure]
    groups: Sequence[ResponseAnalysis]

    @property
    def figure(self) -> KeyFigure:
        return self.figures[0]

    @property
    def scale(self) -> Scale:
        return Scale.of_figure(self.figure)

    @property
    def estimates(self) -> list[float]:
        return [each.naive if each.estimate is None else each.estimate for each in self.figures]

    @property
    def change(self) -> float:
        return fmean(
            self.scale.gap(value, each.naive) for value, each in zip(self.estimates, self.figures, strict=True)
        )

    @property
    def moved(self) -> float:
        """In standard errors, so that shares and means can be ranked together. Those of a tiny class are unsure."""
        least = 0.005 if self.scale.is_share else 1e-300
        return abs(self.change) / max(fmean(each.naive_standard_error for each in self.figures), least)


@dataclass(frozen=True)
class Check:
    """The hidden variables' shares: their mean errors, and in how many checks the correction helped or harmed."""

    count: int
    naive: float
    calibrated: float
    corrected: float
    better: int
    worse: int


def detailed(groups: Sequence[ResponseAnalysis]) -> list[ResponseAnalysis]:
    """All of a few; else the last, and those with the lowest response rates."""
    return [*largest(groups[:-1], MOST_DETAILED_GROUPS - 1, lambda each: -(each.response_rate or 0)), *groups[-1:]]


def courses(groups: Sequence[ResponseAnalysis]) -> list[Course]:
    found: dict[tuple[str, str | None], list[tuple[KeyFigure, ResponseAnalysis]]] = {}
    for group in groups:
        for figure in group.estimates:
            found.setdefault((figure.variable, figure.label), []).append((figure, group))
    return [Course([pair[0] for pair in pairs], [pair[1] for pair in pairs]) for pairs in found.values()]


def leading(groups: Sequence[ResponseAnalysis], most: int = MOST_POINTS_IN_SUMMARY) -> list[Course]:
    """Each variable's figure that moved most, those that moved most first. Of two that mirror each other, the later."""
    chosen: dict[str, Course] = {}
    for course in courses(groups):
        best = chosen.setdefault(course.figure.variable, course)
        if course.moved >= best.moved * (1 - 1e-6):
            chosen[course.figure.variable] = course
    return sorted(chosen.values(), key=lambda each: -each.moved)[:most]


def in_focus(analysis: ResponseAnalysis) -> ResponseAnalysis:
    """With only the variables that moved most, and the largest classes of each."""
    kept: list[KeyFigure] = []
    variables = {each.figure.variable for each in leading([analysis], MOST_VARIABLE_PANELS)}
    for variable in dict.fromkeys(each.variable for each in analysis.estimates if each.variable in variables):
        own = [each for each in analysis.estimates if each.variable == variable]
        kept += largest(own, MOST_CHART_ROWS, lambda each: each.naive)
    return replace(analysis, estimates=tuple(kept))


def figures_of(groups: Sequence[ResponseAnalysis]) -> list[KeyFigure]:
    return [figure for group in groups for figure in group.estimates]


def outside_interval(figures: Sequence[KeyFigure]) -> int:
    """As they are written, since a figure that the margins fix has an interval of no width."""
    written = [
        list(map(Scale.of_figure(each).rounded, (*each.interval, each.naive))) for each in figures if each.interval
    ]
    return sum(not low <= naive <= high for low, high, naive in written)


def clearly_shifted(figures: Sequence[KeyFigure]) -> int:
    shifts = (each.calibration_shift for each in figures)
    return sum(bool(shift and shift.p_value is not None and shift.p_value < CLEAR_AT) for shift in shifts)


def check(groups: Sequence[ResponseAnalysis]) -> Check | None:
    if not (checks := [each for group in groups for each in group.hidden if each.kind == "share"]):
        return None
    gains = [each.naive_error - each.estimate_error for each in checks]
    return Check(
        len(checks),
        fmean(each.naive_error for each in checks),
        fmean(each.calibrated_error for each in checks),
        fmean(each.estimate_error for each in checks),
        sum(gain > _TIE for gain in gains),
        sum(gain < -_TIE for gain in gains),
    )


def widest_gap(
    groups: Sequence[ResponseAnalysis],
) -> tuple[ResponseAnalysis, BenchmarkComparison, BenchmarkLevel] | None:
    """The level that respondents lack most, against the margins."""
    levels = [(group, each, level) for group in groups for each in group.benchmarks for level in each.levels]
    short = [each for each in levels if each[2].difference.estimate < 0] or levels
    return max(short, key=lambda each: abs(each[2].difference.estimate), default=None)


def with_stages(groups: Sequence[ResponseAnalysis]) -> list[ResponseAnalysis]:
    return [each for each in groups if len(each.stages) > 1]
