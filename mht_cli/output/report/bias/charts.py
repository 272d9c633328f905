"""The page's figures."""

from collections.abc import Sequence
from itertools import groupby
from typing import Any

import numpy as np
from matplotlib.ticker import MaxNLocator

from mht_cli.fieldwork.response.results import KeyFigure, ResponseAnalysis
from mht_cli.output.noted_table import notes
from mht_cli.output.report.bias import findings
from mht_cli.output.report.blocks import Figure, Mark, Panel
from mht_cli.output.report.comparison import OWN_SCALES
from mht_cli.output.report.dots import Dots, dot_chart
from mht_cli.output.report.drawing import COLOURS, CORRECTED, NAIVE, inline, limits_of, new_axes, rule
from mht_cli.output.report.limits import MOST_CHART_ROWS, MOST_COMPARED_CLASSES, MOST_PANELS, largest, left_out
from mht_cli.output.report.text import group_name, label
from mht_cli.output.response.content import Content
from mht_cli.output.response.figure_tables import Steps, answer_of, stage_lookup, stage_name
from mht_cli.output.response.numbers import basis

_MOST_FULL_MARKS = 8


def group_rates(content: Content) -> Figure:
    groups = largest([each for each in content.groups if each.list_size], MOST_CHART_ROWS, lambda e: e.list_size or 0)
    rows = [Dots(group_name(each), {"corrected": each.response_rate}) for each in groups]
    chart = dot_chart(rows, "wide", "Dot chart of each group's response rate.", reference=content.summary.response_rate)
    title = f"Response rate by {label(' and '.join(groups[0].by))}, {basis(content.summary.weighted)}"
    legend: dict[Mark, str] = {"corrected": "Response rate", "known": "Whole list"}
    return Figure(title, "wide", legend, [Panel("", chart)], left_out(len(groups), len(content.groups), "groups"))


def estimates(analysis: ResponseAnalysis, content: Content, steps: Steps, interval: str) -> Figure:
    panels = []
    for variable, own in groupby(analysis.estimates, lambda each: each.variable):
        figures = list(own)
        rows = [_dots(answer_of(each), each, steps) for each in figures]
        description = f"Dot chart of {label(variable)}, before and after the correction."
        chart = dot_chart(rows, "half", description, all(each.kind == "share" for each in figures))
        panels.append(Panel(content.tables.title_of(variable), chart))
    title = "The figures before and after the correction" if steps.any else "The figures"
    return Figure(title, "half", _legend(steps, interval), panels, OWN_SCALES * (len(panels) > 1))


def over_groups(groups: Sequence[ResponseAnalysis], steps: Steps, interval: str) -> Figure:
    shown, panels = largest(groups, MOST_CHART_ROWS, lambda each: each.respondents), []
    for course in findings.leading(shown, MOST_COMPARED_CLASSES):
        rows = [_dots(group_name(g), each, steps) for g, each in zip(course.groups, course.figures, strict=True)]
        name = _name(course.figure)
        chart = dot_chart(rows, "half", f"Dot chart of {label(name)} across the groups.", course.scale.is_share)
        panels.append(Panel(name, chart))
    note = notes(OWN_SCALES, left_out(len(shown), len(groups), "groups"))
    title = f"The figures that moved most, by {label(' and '.join(groups[0].by))}"
    return Figure(title, "half", _legend(steps, interval), panels, note)


def stages(analysis: ResponseAnalysis, steps: Steps) -> Figure:
    figures = list(analysis.estimates)
    if len(figures) > MOST_PANELS:
        figures = [each.figure for each in findings.leading([analysis], MOST_PANELS)]
    by_attempts = analysis.effort == "attempts"
    legend: dict[Mark, str] = {
        "naive": "Naive",
        "band": "Naive ± 2 standard errors",
        "corrected": ("Corrected, had fieldwork stopped there" if by_attempts else "Corrected") * steps.any,
    }
    title = "The figures after each attempt" if by_attempts else "The figures as less regular respondents are let in"
    note = notes(OWN_SCALES, "Of each variable, the figure that moved most." * (len(figures) < len(analysis.estimates)))
    return Figure(title, "small", legend, [_stage_panel(analysis, each, steps) for each in figures], note)


def hidden(analysis: ResponseAnalysis, steps: Steps) -> Figure | None:
    checks = [each for each in analysis.hidden if each.kind == "share"]
    shown = largest(checks, MOST_CHART_ROWS, lambda each: each.naive_error)
    rows = [
        Dots(
            each.variable,
            {
                "naive": 100 * each.naive_error,
                "calibrated": 100 * each.calibrated_error if steps.both else None,
                "corrected": 100 * each.estimate_error,
            },
        )
        for each in shown
    ]
    if not rows:
        return None
    limits = 0, 1.08 * max(0.1, *(value for row in rows for value in row.values))
    chart = dot_chart(rows, "wide", "Dot chart of the error in each hidden variable.", False, limits)
    title = "Error in each hidden variable's shares, points"
    return Figure(title, "wide", _legend(steps, ""), [Panel("", chart)], left_out(len(shown), len(checks), "errors"))


def _name(figure: KeyFigure) -> str:
    return f"{figure.variable}: {answer_of(figure)}"


def _legend(steps: Steps, interval: str) -> dict[Mark, str]:
    return {
        "naive": "Naive",
        "calibrated": "Calibrated" * steps.both,
        "corrected": "Corrected" * steps.any,
        "interval": interval,
    }


def _dots(name: str, figure: KeyFigure, steps: Steps) -> Dots:
    marks: dict[Mark, float | None] = {
        "naive": figure.naive,
        "calibrated": figure.calibrated if steps.both else None,
        "corrected": figure.estimate if steps.any else None,
    }
    return Dots(name, marks, figure.interval)


def _stage_panel(analysis: ResponseAnalysis, figure: KeyFigure, steps: Steps) -> Panel:
    """A stage at which nobody is in the figure's base is a gap."""
    found = [stage_lookup(stage)[figure.variable, figure.label] for stage in analysis.stages]
    places, is_share = [stage.effort for stage in analysis.stages], figure.kind == "share"
    values = [(each.naive, each.standard_error, each.estimate if steps.any else None) for each in found]
    naive, errors, corrected = np.array(values, dtype=float).T
    # The first stages' errors may be huge, and would flatten the line if the scale held them.
    reach = 2 * np.minimum(errors, 2 * errors[-1])
    drawn = np.concatenate([corrected, naive - reach, naive + reach])
    limits = limits_of(drawn[np.isfinite(drawn)].tolist(), is_share)
    axes = new_axes("small", 104, left=50, bottom=44, right=10)
    step = 0.4 if places[-1] > places[0] else -0.4
    axes.set(xlim=(places[0] - step, places[-1] + step), ylim=limits, xlabel=stage_name(analysis))
    axes.xaxis.set_major_locator(MaxNLocator(7, steps=[1, 2, 5, 10], integer=True, min_n_ticks=1))
    rule(axes.yaxis, 4, is_share)
    band = [np.clip(naive + sign * 2 * errors, *limits) for sign in (-1, 1)]
    known = np.isfinite(naive)
    outline = np.array(places)[known], band[0][known], band[1][known]
    axes.fill([*outline[0], *outline[0][::-1]], [*outline[1], *outline[2][::-1]], color=COLOURS["band"], zorder=0)
    size: dict[str, Any] = {"markersize": 5 if len(places) <= _MOST_FULL_MARKS else 3, "mew": 1}
    axes.plot(places, naive, linestyle="--", linewidth=1, **NAIVE | size)
    made = np.isfinite(corrected)
    axes.plot(np.array(places)[made], corrected[made], linewidth=1.5, **CORRECTED | size)
    return Panel(_name(figure), inline(axes, f"Line chart of {label(_name(figure))}, stage by stage."))
