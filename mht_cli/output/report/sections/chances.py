"""The fitted distributions of the chance of responding."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from markupsafe import Markup

from mht_cli.arrays import Floats
from mht_cli.deconvolution.saved_model import Fitted
from mht_cli.output.noted_table import Table
from mht_cli.output.report.bars import bar_axes
from mht_cli.output.report.blocks import Figure, Panel
from mht_cli.output.report.cells import Panelled
from mht_cli.output.report.drawing import COLOURS, inline, rule
from mht_cli.output.report.text import label

_BANDS = (0, 0.2, 0.4, 0.6, 0.8, 1)
_WIDEST_BAR = 0.05


@dataclass(frozen=True)
class Chances:
    figure: Figure
    table: Table


def chances(model: Fitted) -> Chances:
    panelled, points = Panelled.of(model.cells), np.array(model.kernel.points)
    sizes = np.array([sum(cell.counts) for cell in model.cells])

    def averaged(by_cell: Floats) -> Floats:
        return panelled.sums(sizes[:, None] * by_cell) / panelled.sums(sizes)[:, None]

    masses = averaged(np.array([cell.distribution for cell in model.cells]))
    inflations = averaged(np.array([[cell.inflation] for cell in model.cells]))[:, 0]
    chance = "Chance per attempt" if model.kernel.kind == "attempts" else "Chance per wave"
    panels = [
        Panel(name, _chart(points, mass, masses.max(), chance, f"Distribution of the chances fitted to {label(name)}."))
        for name, mass in zip(panelled.names, masses, strict=True)
    ]
    rows = [
        [
            name,
            *(f"{100 * part:z.0f}" for part in np.histogram(points.round(9), _BANDS, weights=mass)[0]),
            f"{mass @ points:.2f}",
            f"{inflation:.2f}",
        ]
        for name, mass, inflation in zip(panelled.names, masses, inflations, strict=True)
    ]
    headings = ["Class", *(f"{low:g} to {high:g}" for low, high in pairwise(_BANDS)), "Mean chance", "Inflation"]
    return Chances(
        Figure(f"Respondents by fitted {chance.lower()}", "small", {}, panels, panelled.note),
        Table(f"Per cent of respondents in each band of {chance.lower()}", headings, rows),
    )


def _chart(points: Floats, mass: Floats, tallest: float, chance: str, description: str) -> Markup:
    axes = bar_axes(points, mass, float(np.diff(points).min(initial=_WIDEST_BAR)), COLOURS["corrected"], chance)
    axes.set(xlim=(0, 1.03), ylim=(0, min(1.05 * tallest, 1)))
    axes.set_xticks([0, 0.5, 1], ["0", "0.5", "1"])
    rule(axes.yaxis, 4)
    return inline(axes, description)
