"""Observed against fitted efforts."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from markupsafe import Markup
from matplotlib.ticker import MaxNLocator

from mht_cli.arrays import Floats
from mht_cli.deconvolution.saved_model import Fitted
from mht_cli.output.noted_table import Table, notes
from mht_cli.output.report.bars import bar_axes
from mht_cli.output.report.blocks import Figure, Panel
from mht_cli.output.report.cells import Panelled
from mht_cli.output.report.comparison import OWN_SCALES
from mht_cli.output.report.drawing import COLOURS, CORRECTED, inline, rule
from mht_cli.output.report.text import label, whole

_COLUMNS = 10
_MOST_COLUMNS = 3 * _COLUMNS
_DIGITS_IN_A_ROW = 70


@dataclass(frozen=True)
class Efforts:
    figure: Figure
    tables: list[Table]


def efforts(model: Fitted) -> Efforts:
    panelled, cells = Panelled.of(model.cells), model.fit_test.cells
    observed = panelled.sums(np.array([cell.observed for cell in cells]))
    fitted = panelled.sums(np.array([cell.fitted for cell in cells]))
    effort = "attempts" if model.kernel.kind == "attempts" else "waves answered"
    panels = [
        Panel(name, _chart(seen, expected, effort, f"Bar chart of the respondents in {label(name)}, by {effort}."))
        for name, seen, expected in zip(panelled.names, observed, fitted, strict=True)
    ]
    title = f"Respondents by number of {effort}"
    return Efforts(
        Figure(title, "small", {"bar": "Observed", "corrected": "Fitted"}, panels, notes(OWN_SCALES, panelled.note)),
        list(_tables(title, panelled.names, np.stack([observed, fitted], axis=1))),
    )


def _chart(observed: Floats, fitted: Floats, effort: str, description: str) -> Markup:
    places = np.arange(1.0, len(observed) + 1)
    axes = bar_axes(places, observed, 0.8, COLOURS["pale"], effort.capitalize())
    axes.set(xlim=(0.4, len(places) + 0.6), ylim=(0, 1.08 * max(observed.max(), fitted.max(), 1)))
    axes.xaxis.set_major_locator(MaxNLocator(9, steps=[1, 2, 5, 10], integer=True, min_n_ticks=1))
    rule(axes.yaxis, 4, percent=False, whole=True)
    (dots,) = axes.plot(places, fitted, linewidth=1, **CORRECTED)
    dots.set_markersize(min(max(90 / len(places), 1), 6))
    return inline(axes, description)


def _tables(title: str, names: list[str], counts: Floats) -> Iterator[Table]:
    """`counts` is (panels, observed and fitted, efforts). It is cut into tables that fit a page's width."""
    headings = [str(effort + 1) for effort in range(min(counts.shape[2], _MOST_COLUMNS))]
    if counts.shape[2] > _MOST_COLUMNS:
        counts, headings[-1] = np.add.reduceat(counts, range(_MOST_COLUMNS), axis=2), f"{_MOST_COLUMNS}+"
    columns = min(_COLUMNS, _DIGITS_IN_A_ROW // (len(whole(counts.max())) + 1))
    for start in range(0, len(headings), columns):
        part = slice(start, start + columns)
        rows = [
            [name, kind, *map(whole, row[part])]
            for name, pair in zip(names, counts, strict=True)
            for kind, row in zip(("observed", "fitted"), pair, strict=True)
        ]
        yield Table(title + (", continued" if start else ""), ["Class", "Count", *headings[part]], rows, labels=2)
