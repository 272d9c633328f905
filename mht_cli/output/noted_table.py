"""A table with a title and a note, as the report shows it, and the terminal can."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

Columns = Mapping[str, Callable[[Any], str]]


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


def p_value(value: float | None) -> str:
    if value is None:
        return ""
    return "< 0.0001" if value < 1e-4 else f"{value:.2f}" if value >= 0.1 else f"{value:#.2g}"
