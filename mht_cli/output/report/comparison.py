"""Naive against corrected shares: the chart and the columns that several sections have in common."""

from collections.abc import Mapping, Sequence

from markupsafe import Markup

from mht_cli.deconvolution.results import ClassEstimate, DomainShare
from mht_cli.output.noted_table import Columns, notes
from mht_cli.output.report import dots
from mht_cli.output.report.blocks import Figure, Mark, Panel, Size
from mht_cli.output.report.drawing import share_limits
from mht_cli.output.report.limits import MOST_CHART_ROWS, MOST_COMPARED_CLASSES, largest, left_out
from mht_cli.output.report.text import Percent, interval_name, label, whole

Compared = ClassEstimate | DomainShare
Part = tuple[str, Sequence[Compared]]
"""A group or a domain: its name and its classes."""

OWN_SCALES = "Each panel has its own scale."


def legend(level: float | None) -> Mapping[Mark, str]:
    return {"naive": "Naive", "corrected": "Corrected", "interval": interval_name(level)}


def columns(percent: Percent, level: float | None) -> Columns:
    return {
        "Naive, %": lambda each: percent(each.naive),
        "Corrected, %": lambda each: percent(each.estimate),
        interval_name(level): lambda each: percent.span(each.interval),
        "Change, points": lambda each: percent.change(percent.gap(each.estimate, each.naive)),
        "Respondents, unweighted": lambda each: whole(each.respondents),
    }


def extent(shares: Sequence[Compared]) -> tuple[float, float]:
    return share_limits([value for each in shares for value in (each.naive, each.estimate, *(each.interval or ()))])


def dot_chart(rows: Sequence[tuple[str, Compared]], size: Size, description: str) -> Markup:
    marked = [dots.Dots(name, {"naive": each.naive, "corrected": each.estimate}, each.interval) for name, each in rows]
    return dots.dot_chart(marked, size, description)


def main_classes(parts: Sequence[Part], most: int) -> tuple[list[str], str]:
    """The classes with the most respondents over all parts, and a note on the others."""
    sizes: dict[str, int] = {}
    for _, classes in parts:
        for each in classes:
            sizes[each.label] = sizes.get(each.label, 0) + each.respondents
    kept = largest(list(sizes), most, sizes.__getitem__)
    return kept, left_out(len(kept), len(sizes), "classes")


def across(parts: Sequence[Part], name: str) -> list[tuple[str, Compared]]:
    """One class in every part that has it."""
    return [(part, each) for part, classes in parts for each in classes if each.label == name]


def parts_figure(title: str, parts: Sequence[Part], things: str, level: float | None) -> Figure:
    """A panel for each class, with a row for each part. `things` is what the parts are called."""
    shown = largest(parts, MOST_CHART_ROWS, lambda part: sum(each.respondents for each in part[1]))
    names, note = main_classes(shown, MOST_COMPARED_CLASSES)
    panels = [
        Panel(name, dot_chart(across(shown, name), "half", f"Dot chart of {label(name)} across the {things}."))
        for name in names
    ]
    note = notes(OWN_SCALES, note, left_out(len(shown), len(parts), things))
    return Figure(title, "half", legend(level), panels, note)


def part_rows(parts: Sequence[Part], most: int) -> tuple[list[tuple[str, Compared]], str]:
    """About `most` rows of a table, and a note on the rest. Small classes go before any part does."""
    shown = largest(parts, most, lambda part: sum(each.respondents for each in part[1]))
    names, note = main_classes(shown, most // len(shown))
    kept = set(names)
    rows = [(part, each) for part, classes in shown for each in classes if each.label in kept]
    return rows, notes(note, left_out(len(shown), len(parts), "values"))


def of_second(shares: Columns) -> Columns:
    """The same columns, for rows that pair a part's name with a share."""
    return {heading: lambda row, text=text: text(row[1]) for heading, text in shares.items()}
