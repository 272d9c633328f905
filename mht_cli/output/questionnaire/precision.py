"""How many digits of a figure are worth showing."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from mht_cli.output.questionnaire.entries import Entry
from mht_cli.questionnaire.results import Interval

_MOST_DECIMALS = 12
_ROUNDING_NOISE = 1e-9


@dataclass(frozen=True)
class Precision:
    decimals: int
    percent: bool = False

    @classmethod
    def of(cls, entries: Sequence[Entry]) -> "Precision":
        """For figures on one scale: enough to show the standard error, and no estimate as 0 that is not."""
        sizes = [abs(each.figure.estimate) for each in entries if each.figure.estimate]
        size, error = max(sizes, default=0), max(each.figure.standard_error or 0 for each in entries)
        error *= error > _ROUNDING_NOISE * size
        if entries[0].statistic == "share":
            return cls(min(4, max(1, _decimals(100 * min(sizes, default=1), 1), _decimals(100 * error, 1))), True)
        if entries[0].statistic == "class_total":
            return cls(0)
        return cls(min(_MOST_DECIMALS, max(_decimals(size, 3), min(_decimals(error, 2), _decimals(size, 6)))))

    def text(self, value: float | None, sign: str = "") -> str:
        if value is None:
            return ""
        return f"{value * (100 if self.percent else 1):{sign}z,.{self.decimals}f}"

    def span(self, ends: Interval | None) -> str:
        return "" if ends is None else f"{self.text(ends[0])} to {self.text(ends[1])}"

    @property
    def excel(self) -> str:
        digits = "." + "0" * self.decimals if self.decimals else ""
        return f"0{digits}%" if self.percent else f"#,##0{digits}"


def _decimals(size: float, digits: int) -> int:
    """Those that show this many significant digits."""
    return max(0, digits - 1 - math.floor(math.log10(size))) if size > 0 else 0
