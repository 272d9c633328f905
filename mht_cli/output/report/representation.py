"""Charts of who responded, which both pages show."""

from collections.abc import Sequence
from typing import TypeVar

from mht_cli.fieldwork.response.results import BenchmarkComparison, FrameComparison, LevelComparison, NumberComparison
from mht_cli.output.noted_table import notes
from mht_cli.output.report.blocks import Figure, Mark, Panel
from mht_cli.output.report.dots import Dots, dot_chart
from mht_cli.output.report.drawing import share_limits
from mht_cli.output.report.limits import MOST_CHART_ROWS, MOST_POINTS_IN_SUMMARY, MOST_VARIABLE_PANELS, largest
from mht_cli.output.report.text import label
from mht_cli.output.response.numbers import basis

Tested = TypeVar("Tested", FrameComparison, NumberComparison, BenchmarkComparison)

CLEAR_AT = 0.05
_FEWEST_DRAWN = 10
_SOME_LEVELS = f"Only a variable's {MOST_CHART_ROWS} largest levels are drawn."


def is_clear(variable: FrameComparison | NumberComparison | BenchmarkComparison) -> bool:
    return variable.test is not None and variable.test.p_value < CLEAR_AT


def split_by_clarity(variables: Sequence[FrameComparison | NumberComparison]) -> tuple[list[str], list[str]]:
    """The names of those by which respondents clearly differ, and of the others."""
    return [v.variable for v in variables if is_clear(v)], [v.variable for v in variables if not is_clear(v)]


def differing(variables: Sequence[Tested]) -> list[Tested]:
    """The few that a summary names, the clearest first."""
    clear = sorted(filter(is_clear, variables), key=lambda each: each.test.p_value if each.test else 1)
    return clear[:MOST_POINTS_IN_SUMMARY]


def rates_figure(frame: Sequence[FrameComparison], weighted: bool) -> Figure:
    """Every panel has the same scale."""
    shown = _clearest(frame)
    levels = [_drawn(each.levels) for each in shown]
    has_small = any(
        0 < level.listed < _FEWEST_DRAWN and level not in own
        for each, own in zip(shown, levels, strict=True)
        for level in each.levels
    )
    rows = [[_rate_dots(level) for level in each] for each in levels]
    limits = share_limits([value for each in rows for row in each for value in row.values])
    panels = []
    for variable, own in zip(shown, rows, strict=True):
        overall = sum(each.list_share * (each.response_rate or 0) for each in variable.levels)
        description = f"Dot chart of the response rate by {label(variable.variable)}."
        panels.append(Panel(variable.variable, dot_chart(own, "half", description, True, limits, overall)))
    legend: dict[Mark, str] = {"corrected": "Response rate", "interval": "± 2 standard errors", "known": "Whole list"}
    note = notes(_left_out(shown, frame), f"Levels with under {_FEWEST_DRAWN} cases are not drawn." * has_small)
    return Figure(f"Response rate by level, {basis(weighted)}", "half", legend, panels, note)


def margins_figure(benchmarks: Sequence[BenchmarkComparison], weighted: bool) -> Figure:
    shown, panels = _clearest(benchmarks), []
    for variable in shown:
        levels = largest(variable.levels, MOST_CHART_ROWS, lambda each: each.benchmark)
        rows = [Dots(each.level, {"naive": each.respondent_share, "known": each.benchmark}) for each in levels]
        description = f"Dot chart of respondents against the population, by {label(variable.variable)}."
        panels.append(Panel(variable.variable, dot_chart(rows, "half", description)))
    legend: dict[Mark, str] = {"naive": f"Respondents, {basis(weighted)}", "known": "Population"}
    return Figure("Shares of respondents and of the population", "half", legend, panels, _left_out(shown, benchmarks))


def _clearest(variables: Sequence[Tested]) -> list[Tested]:
    return largest(variables, MOST_VARIABLE_PANELS, lambda each: -each.test.p_value if each.test else -1)


def _left_out(shown: Sequence[FrameComparison | BenchmarkComparison], variables: Sequence[object]) -> str:
    return notes(
        f"Of the {len(variables)} variables, the {len(shown)} that differ most clearly are drawn."
        * (len(shown) < len(variables)),
        _SOME_LEVELS * any(len(each.levels) > MOST_CHART_ROWS for each in shown),
    )


def _drawn(levels: Sequence[LevelComparison]) -> list[LevelComparison]:
    """A tiny level's rate may be 0 or 100%, and would set the scale for all."""
    sizeable = [each for each in levels if each.listed >= _FEWEST_DRAWN] or [each for each in levels if each.listed]
    return largest(sizeable, MOST_CHART_ROWS, lambda each: each.listed)


def _rate_dots(level: LevelComparison) -> Dots:
    rate, reach = level.response_rate or 0, 2 * (level.response_rate_error or 0)
    return Dots(level.level, {"corrected": rate}, (max(rate - reach, 0), min(rate + reach, 1)))
