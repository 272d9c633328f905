"""Numbers and labels as the page writes them."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import accumulate
from typing import Protocol

from mht_cli.deconvolution.results import Estimate, Range
from mht_cli.wording import printable

_LONGEST_LABEL = 120
_MINUS = "\N{MINUS SIGN}"
# XML cannot hold these two.
_NONCHARACTERS = {0xFFFE: "\\ufffe", 0xFFFF: "\\uffff"}


class Grouped(Protocol):
    @property
    def by(self) -> Mapping[str, str]: ...


@dataclass(frozen=True)
class Percent:
    """Writes shares as percentages, all to the same number of decimals."""

    decimals: int

    @classmethod
    def suited_to(cls, groups: Iterable[Estimate]) -> "Percent":
        return cls(2 if any(0 < each.estimate < 0.005 for group in groups for each in group.classes) else 1)

    def __call__(self, share: float) -> str:
        return f"{100 * share:z.{self.decimals}f}"

    def span(self, ends: Range | None) -> str:
        return " to ".join(map(self, ends or ()))

    def gap(self, share: float, other: float) -> float:
        """Between the figures as written, so that a reader's own subtraction agrees."""
        return (float(self(share)) - float(self(other))) / 100

    def change(self, difference: float) -> str:
        size = self(abs(difference))
        return size if not float(size) else ("+" if difference > 0 else _MINUS) + size


def whole(value: float | None) -> str:
    return "" if value is None else f"{value:z,.0f}"


def whole_span(ends: Range | None) -> str:
    return " to ".join(map(whole, ends or ()))


def interval_name(level: float | None) -> str:
    return "" if level is None else f"{100 * level:g}% interval"


def typeset(number: str) -> str:
    return re.sub(r"-(?=\d)", _MINUS, number)


def group_name(group: Grouped) -> str:
    return " / ".join(group.by.values())


def label(text: str, room: int = _LONGEST_LABEL) -> str:
    """At most about `room` letters wide. The middle goes, because long labels often differ only at one end."""
    text = printable(text).translate(_NONCHARACTERS)
    widths = [_width(letter) for letter in text]
    if sum(widths) <= room:
        return text
    head = sum(width <= room * 2 // 3 for width in accumulate(widths))
    tail = sum(width < room // 3 for width in accumulate(reversed(widths)))
    return f"{text[:head]}\N{HORIZONTAL ELLIPSIS}{text[len(text) - tail :]}"


def _width(letter: str) -> float:
    """Roughly, in small letters."""
    if letter in "MWmw@%" or unicodedata.east_asian_width(letter) in {"W", "F"}:
        return 2
    return 1.3 if letter.isupper() else 1
