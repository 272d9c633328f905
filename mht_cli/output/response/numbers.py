"""Figures as the tables write them."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from mht_cli.fieldwork.response.results import FTest, Gap, Interval, KeyFigure, Kind
from mht_cli.output.noted_table import p_value

_DIGITS = 4
_MOST_DECIMALS = 12


@dataclass(frozen=True)
class Scale:
    """A share is in per cent, and its differences in points."""

    decimals: int
    is_share: bool

    @classmethod
    def of(cls, kind: Kind, values: Iterable[float], error: float | None = None) -> "Scale":
        """For figures that stand together. A number gets the digits that show its standard error."""
        sizes = [abs(value) for value in values if value]
        if kind == "share":
            return cls(2 if min(sizes, default=1) < 0.0005 else 1, True)
        decimals = _DIGITS - 1 - math.floor(math.log10(max(sizes, default=1)))
        if error:
            decimals = min(max(decimals, -math.floor(math.log10(error))), decimals + _DIGITS)
        return cls(min(max(decimals, 0), _MOST_DECIMALS), False)

    @classmethod
    def of_figure(cls, figure: KeyFigure) -> "Scale":
        return cls.of(figure.kind, [figure.naive], figure.naive_standard_error)

    def __call__(self, value: float | None) -> str:
        return "" if value is None else self.bare(value) + "%" * self.is_share

    def bare(self, value: float | None) -> str:
        return "" if value is None else f"{value * self._unit:z,.{self.decimals}f}"

    def signed(self, value: float | None) -> str:
        return "+" * (value is not None and self.rounded(value) > 0) + self.bare(value)

    def span(self, ends: Interval | None) -> str:
        return " to ".join(map(self.bare, ends or ()))

    def rounded(self, value: float) -> float:
        return round(value * self._unit, self.decimals) / self._unit

    def gap(self, value: float, other: float) -> float:
        """Between the figures as written, so that a reader's own subtraction agrees."""
        return self.rounded(self.rounded(value) - self.rounded(other))

    def amount(self, size: float) -> str:
        """The size of a difference, in a sentence."""
        return self.bare(abs(size)) + " points" * self.is_share

    @property
    def _unit(self) -> int:
        return 100 if self.is_share else 1


PERCENT = Scale(1, True)


def fixed(value: float | None, decimals: int = 3) -> str:
    return "" if value is None else f"{value:z,.{decimals}f}"


def p_of(test: FTest | Gap | None) -> str:
    return p_value(test.p_value if test else None)


def freedom(test: FTest | None) -> str:
    return "; ".join(fixed(each, 1).removesuffix(".0") for each in test.degrees_of_freedom) if test else ""


def basis(weighted: bool) -> str:
    return "weighted" if weighted else "unweighted"
