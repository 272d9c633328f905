"""The shares and the checks of every --by group."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from markupsafe import Markup

from mht_cli.deconvolution.results import Estimate
from mht_cli.output.noted_table import Columns, Table, notes, p_value
from mht_cli.output.report import comparison
from mht_cli.output.report.blocks import Figure, Panel
from mht_cli.output.report.comparison import Compared, Part
from mht_cli.output.report.drawing import COLOURS, CORRECTED, NAIVE, inline, new_axes, rule
from mht_cli.output.report.limits import MOST_COMPARED_CLASSES, MOST_TABLE_ROWS, largest, left_out
from mht_cli.output.report.sections.shares import BOUNDS, bound_columns, total_columns
from mht_cli.output.report.text import Percent, group_name, label, whole

_LETTERS_ON_AN_AXIS = 56
_LONGEST_TICK = 12
_MOST_FULL_MARKS = 30


@dataclass(frozen=True)
class Series:
    figure: Figure
    table: Table
    totals: Table | None
    bounds: Table | None
    checks: Table


def series(groups: Sequence[Estimate], percent: Percent) -> Series:
    first, parts = groups[0], parts_of(groups)
    by = label(" and ".join(first.by))
    rows, note = comparison.part_rows(parts, MOST_TABLE_ROWS)

    def table(title: str, columns: Columns) -> Table:
        named: Columns = {"Group": lambda row: row[0], "Class": lambda row: row[1].label}
        return Table.of(f"{title}, by {by}", rows, {**named, **comparison.of_second(columns)}, 2, note)

    draw = _line_figure if _is_sequence(groups) else comparison.parts_figure
    return Series(
        draw(f"Each class's share, by {by}", parts, "groups", first.level),
        table("Naive and corrected shares", comparison.columns(percent, first.level)),
        table("Population totals", total_columns(first.level)) if first.population_size else None,
        table(BOUNDS, bound_columns(percent)) if first.list_size else None,
        _checks(groups, by),
    )


def parts_of(groups: Sequence[Estimate]) -> list[Part]:
    return [(group_name(group), group.classes) for group in groups]


def _is_sequence(groups: Sequence[Estimate]) -> bool:
    """Dates and numbers have an order that a line may follow. Regions do not."""
    return len(groups) > 2 and len(groups[0].by) == 1 and all(group_name(group)[:1].isdigit() for group in groups)


def _line_figure(title: str, parts: Sequence[Part], things: str, level: float | None) -> Figure:
    names, note = comparison.main_classes(parts, MOST_COMPARED_CLASSES)
    periods = [period for period, _ in parts]
    panels = [
        Panel(
            name,
            _line_chart(
                periods, dict(comparison.across(parts, name)), f"Line chart of {label(name)} across the {things}."
            ),
        )
        for name in names
    ]
    return Figure(title, "wide", comparison.legend(level), panels, notes(comparison.OWN_SCALES, note))


def _line_chart(periods: Sequence[str], shares: dict[str, Compared], description: str) -> Markup:
    """A period that lacks the class is a gap."""
    values = np.full((len(periods), 4), np.nan)
    for place, period in enumerate(periods):
        if share := shares.get(period):
            values[place] = share.naive, share.estimate, *(share.interval or (np.nan, np.nan))
    naive, estimate, low, high = values.T
    places = np.arange(len(periods))
    axes = new_axes("wide", 130, left=72, bottom=34, right=40)
    axes.set(xlim=(-0.5, len(periods) - 0.5), ylim=comparison.extent(list(shares.values())))
    rule(axes.yaxis, 4)
    ticks = [label(period, _LONGEST_TICK) for period in periods]
    step = math.ceil(len(ticks) / (_LETTERS_ON_AN_AXIS // (max(map(len, ticks)) + 2)))
    axes.set_xticks(places[::step], ticks[::step])
    # One broken line, so that a period between two gaps still shows its interval.
    ends = np.column_stack([low, high, np.full(len(places), np.nan)]).ravel()
    axes.plot(np.repeat(places, 3), ends, color=COLOURS["pale"], linewidth=min(7, 400 / len(places)))
    smaller: dict[str, Any] = {"markersize": 4} if len(periods) > _MOST_FULL_MARKS else {}
    axes.plot(places, naive, linestyle="--", linewidth=1, **NAIVE | smaller)
    axes.plot(places, estimate, linewidth=1.8, **CORRECTED | smaller)
    return inline(axes, description)


def _checks(groups: Sequence[Estimate], by: str) -> Table:
    columns: Columns = {
        "Group": group_name,
        "Warnings": lambda group: ", ".join(warning.code for warning in group.warnings) or "none",
        "Respondents, unweighted": lambda group: whole(group.respondents),
        "Listed, unweighted": lambda group: whole(group.list_size),
        "Fit test, p": lambda group: p_value(group.fit_test.p_value) if group.fit_test.degrees_of_freedom else "",
    }
    shown = largest(groups, MOST_TABLE_ROWS, lambda group: group.respondents)
    return Table.of(f"Respondents and checks, by {by}", shown, columns, 2, left_out(len(shown), len(groups), "groups"))
