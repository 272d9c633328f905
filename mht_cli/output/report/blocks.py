"""The figures that sections hand to their templates."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from markupsafe import Markup

Size = Literal["wide", "half", "small"]
Mark = Literal["naive", "calibrated", "corrected", "known", "interval", "bar", "band", "line", "dashes"]


@dataclass(frozen=True)
class Panel:
    title: str
    svg: Markup


@dataclass(frozen=True)
class Figure:
    """Titles and legends are HTML, so that the browser wraps them and panels can stack on a phone."""

    title: str
    size: Size
    legend: Mapping[Mark, str]
    """A mark with no text is left out."""
    panels: Sequence[Panel]
    note: str = ""
