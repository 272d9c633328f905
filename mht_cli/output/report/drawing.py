"""A matplotlib chart as SVG that can stand inside a page, the same whatever the user's settings."""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from xml.etree import ElementTree

import matplotlib
from markupsafe import Markup
from matplotlib.axes import Axes
from matplotlib.axis import Axis, XAxis
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from mht_cli.output.report.blocks import Mark, Size

# Blue against orange survives every common colour blindness. The marks differ in shape too, for grey print.
COLOURS = {
    "corrected": "#12508a",
    "naive": "#c25700",
    "calibrated": "#59636f",
    "known": "#1c232b",
    "pale": "#8fb2d6",
    "band": "#e1ebf5",
    "grid": "#e2e5e9",
}
NAIVE: dict[str, Any] = {"marker": "D", "markersize": 7, "color": COLOURS["naive"], "mfc": "white", "mew": 1.5}
CORRECTED: dict[str, Any] = {"marker": "o", "markersize": 7, "color": COLOURS["corrected"], "mew": 0}
MARKS: dict[Mark, dict[str, Any]] = {
    "known": {"marker": "|", "markersize": 14, "color": COLOURS["known"], "mew": 1.5},
    "naive": NAIVE,
    "calibrated": {"marker": "s", "markersize": 7, "color": COLOURS["calibrated"], "mfc": "white", "mew": 1.2},
    "corrected": CORRECTED,
}
"""In the order in which they are drawn."""

_WIDTHS = {"wide": 720, "half": 348, "small": 224}
_POINTS_IN_AN_INCH = 72
_SETTINGS: dict[Any, Any] = {
    "svg.fonttype": "none",
    "text.parse_math": False,
    "font.size": 12,
    "axes.axisbelow": True,
    "axes.edgecolor": "#6b7480",
    "axes.spines.left": False,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "grid.color": COLOURS["grid"],
    "lines.solid_capstyle": "butt",
    "xtick.color": "#6b7480",
    "xtick.major.pad": 6,
    "ytick.left": False,
    "ytick.major.pad": 1,
}
_LONG_DECIMALS = re.compile(r"(\.\d\d)\d+")


@contextmanager
def house_style() -> Iterator[None]:
    """Every chart is made and written within this."""
    defaults: dict[Any, Any] = {
        name: matplotlib.rcParamsDefault[name] for name in matplotlib.rcParamsDefault if name != "backend"
    }
    with matplotlib.rc_context(defaults | _SETTINGS), warnings.catch_warnings():
        # The browser sets the text, from its own fonts.
        warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not support")
        yield


def new_axes(size: Size, height: float, left: float, bottom: float = 28, right: float = 20, top: float = 14) -> Axes:
    """`height` is that of the plot alone. Margins are fixed, since the fonts are not known until the page is read."""
    width, whole = _WIDTHS[size], bottom + height + top
    figure = Figure(figsize=(width / _POINTS_IN_AN_INCH, whole / _POINTS_IN_AN_INCH), frameon=False)
    return figure.add_axes((left / width, bottom / whole, 1 - (left + right) / width, height / whole), facecolor="none")


def rule(axis: Axis, steps: int, percent: bool = True, whole: bool = False) -> None:
    """Grid lines at round values."""
    # Numbers side by side need more room than numbers above each other.
    fewest = 2 if isinstance(axis, XAxis) else 3
    axis.set_major_locator(MaxNLocator(steps, steps=[1, 2, 5, 10], integer=whole, min_n_ticks=fewest))
    axis.set_major_formatter(
        PercentFormatter(1, decimals=_decimals(axis)) if percent else lambda value, _: _short(value)
    )
    axis.grid(True)


def share_limits(shares: list[float]) -> tuple[float, float]:
    """Room around the shares, never so close that a trifle looks like a gulf."""
    low, high = min(shares), max(shares)
    room = max(0.08 * (high - low), 0.02 * min(high, 0.5), 1e-4)
    return max(low - room, 0), min(high + room, 1)


def limits_of(values: list[float], are_shares: bool) -> tuple[float, float]:
    if are_shares:
        return share_limits(values)
    low, high = min(values), max(values)
    room = max(0.08 * (high - low), 0.01 * max(abs(low), abs(high))) or 1
    return low - room, high + room


def inline(axes: Axes, description: str) -> Markup:
    """`description` is the text alternative."""
    stream = io.StringIO()
    assert isinstance(axes.figure, Figure)
    canvas: Any = FigureCanvasSVG(axes.figure)
    canvas.print_svg(stream)
    drawn = ElementTree.fromstring(stream.getvalue())
    svg = ElementTree.Element("svg", {"viewBox": drawn.attrib["viewBox"], "role": "img", "aria-label": description})
    shapes = {f"#{each.get('id')}": each for each in drawn.iterfind(".//{*}defs/{*}path")}
    svg.extend(_flattened(drawn, shapes))
    return Markup(ElementTree.tostring(svg, encoding="unicode"))


def _flattened(parent: ElementTree.Element, shapes: dict[str, ElementTree.Element]) -> Iterator[ElementTree.Element]:
    """Only what is drawn. Ids would clash between charts, and matplotlib's style sheet would apply to the page."""
    for element in parent:
        tag, given = element.tag.rpartition("}")[2], element.attrib
        if tag == "g":
            yield from _flattened(element, shapes)
        elif tag == "text":
            # The page's style sheet gives the font, which is larger on a phone.
            anchor = re.search(r"text-anchor: (\w+)", given["style"])
            place = {"x": _rounded(given["x"]), "y": _rounded(given["y"])}
            text = ElementTree.Element(tag, place | {"text-anchor": anchor[1] if anchor else "start"})
            text.text = element.text
            yield text
        elif tag == "path" and "d" in given:
            yield ElementTree.Element(tag, {"d": _rounded(given["d"]), "style": given.get("style", "")})
        elif tag == "use":
            shape = shapes[given["{http://www.w3.org/1999/xlink}href"]]
            move = _rounded(f"translate({given['x']} {given['y']})")
            mark = ElementTree.Element("g", transform=move)
            ElementTree.SubElement(mark, "path", d=_rounded(shape.attrib["d"]), style=given["style"])
            yield mark


def _rounded(numbers: str) -> str:
    return " ".join(_LONG_DECIMALS.sub(r"\1", numbers).split())


def _decimals(axis: Axis) -> int:
    ticks = [round(100 * tick, 6) for tick in axis.get_majorticklocs()]
    return next((decimals for decimals in range(6) if all(round(tick, decimals) == tick for tick in ticks)), 6)


def _short(value: float) -> str:
    for least, unit, suffix in ((1e9, 1e9, "bn"), (1e6, 1e6, "m"), (1e4, 1e3, "k")):
        if abs(value) >= least:
            return f"{value / unit:g}{suffix}"
    return f"{value:z,g}"
