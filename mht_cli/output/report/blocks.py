"""The figures and tables that sections hand to their templates."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from markupsafe import Markup

Size = Literal["wide", "half", "small"]
Mark = Literal["naive", "corrected", "interval", "bar", "band", "line", "dashes"]
Columns = Mapping[str, Callable[[Any], str]]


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


@dataclass(frozen=True)
class Table:
    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    labels: int = 1
    """How many columns, from the left, name the row. The others are numbers."""
    note: str = ""

    @classmethod
    def of(cls, title: str, records: Sequence[Any], columns: Columns, labels: int = 1, note: str = "") -> "Table":
        """A column of numbers with nothing in it is left out."""
        cells = [(heading, [text(record) for record in records]) for heading, text in columns.items()]
        filled = cells[:labels] + [(heading, column) for heading, column in cells[labels:] if any(column)]
        rows = list(zip(*(column for _, column in filled), strict=True))
        return cls(title, [heading for heading, _ in filled], rows, labels, note)


def notes(*sentences: str) -> str:
    return " ".join(filter(None, sentences))
