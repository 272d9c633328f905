"""The dot chart: a row for each figure, with its marks on one scale."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from markupsafe import Markup

from mht_cli.output.report.blocks import Mark, Size
from mht_cli.output.report.drawing import COLOURS, MARKS, inline, limits_of, new_axes, rule
from mht_cli.output.report.text import label

_ROW_HEIGHT = {"wide": 46, "half": 34}
_LABEL_ROOM = {"wide": 50, "half": 44}


@dataclass(frozen=True)
class Dots:
    name: str
    marks: Mapping[Mark, float | None]
    interval: tuple[float, float] | None = None

    @property
    def values(self) -> list[float]:
        return [value for value in (*self.marks.values(), *(self.interval or ())) if value is not None]


def dot_chart(
    rows: Sequence[Dots],
    size: Size,
    description: str,
    percent: bool = True,
    limits: tuple[float, float] | None = None,
    reference: float | None = None,
) -> Markup:
    """A row's label stands above it, where it has the chart's whole width. `reference` is a line across the rows."""
    axes = new_axes(size, _ROW_HEIGHT[size] * len(rows), left=24, bottom=34, right=28, top=2)
    limits = limits or limits_of([value for row in rows for value in row.values], percent)
    axes.set(xlim=limits, ylim=(len(rows) - 0.65, -0.65), yticks=[])
    rule(axes.xaxis, 8 if size == "wide" else 5, percent)
    for place, row in enumerate(rows):
        axes.text(0, place - 0.25, label(row.name, _LABEL_ROOM[size]), transform=axes.get_yaxis_transform())
        axes.axhline(place, color=COLOURS["grid"], linewidth=0.8)
        if row.interval:
            axes.plot(row.interval, (place, place), color=COLOURS["pale"], linewidth=7)
        if reference is not None:
            axes.plot((reference, reference), (place - 0.2, place + 0.2), color=COLOURS["known"], linewidth=1.5)
    for mark, style in MARKS.items():
        if found := {place: value for place, row in enumerate(rows) if (value := row.marks.get(mark)) is not None}:
            axes.plot(list(found.values()), list(found), linestyle="", **style)
    return inline(axes, description)
