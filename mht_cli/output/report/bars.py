"""The small bar charts of the efforts and of the chances."""

import numpy as np
from matplotlib.axes import Axes

from mht_cli.arrays import Floats
from mht_cli.output.report.drawing import new_axes


def bar_axes(places: Floats, heights: Floats, width: float, colour: str, measure: str) -> Axes:
    """`measure` is what the places are."""
    axes = new_axes("small", 104, left=46, bottom=44, right=10)
    axes.set_xlabel(measure)
    # One outline with gaps is much quicker to draw than a shape for each bar.
    edges = (places[:, None] + [-width / 2, width / 2]).ravel()
    axes.stairs(np.column_stack([heights, 0 * heights]).ravel()[:-1], edges, fill=True, color=colour)
    return axes
