"""The figures of a group or a domain as one flat series, which every table is made from."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import groupby
from typing import Literal

from mht_cli.questionnaire.results import Difference, DomainFigures, Figure, Interval, Tabulation

Scope = Tabulation | DomainFigures
Statistic = Literal["share", "class_total", "mean", "quantile", "total", "ratio"]


@dataclass(frozen=True)
class Entry:
    variable: str
    statistic: Statistic
    label: str | None
    """The class, or a quantile's probability."""
    respondents: float
    """Those in the class; for other figures, the base."""
    base: float
    """The respondents who gave an answer, unweighted."""
    missing: float
    figure: Figure

    @property
    def is_total(self) -> bool:
        return self.statistic in ("class_total", "total")

    @property
    def is_of_class(self) -> bool:
        return self.statistic in ("share", "class_total")

    @property
    def name(self) -> str:
        """What its row is called under its variable."""
        if self.statistic == "quantile":
            return "median" if self.label == "0.5" else f"{100 * float(self.label or 0):.12g}% quantile"
        return self.statistic if self.label is None else self.label


def entries_of(scope: Scope) -> Iterator[Entry]:
    for question in scope.questions:
        base = (question.respondents, question.missing)
        for each in question.classes:
            yield Entry(question.question, "share", each.label, each.respondents, *base, finite(each.figure))
        for each in question.classes:
            if each.total:
                yield Entry(question.question, "class_total", each.label, each.respondents, *base, finite(each.total))
    for number in scope.numbers:
        counts = (number.respondents, number.respondents, number.missing)
        yield Entry(number.variable, "mean", None, *counts, finite(number.mean))
        for probability, figure in number.quantiles.items():
            yield Entry(number.variable, "quantile", probability, *counts, finite(figure))
        if number.total:
            yield Entry(number.variable, "total", None, *counts, finite(number.total))
    for ratio in scope.ratios:
        counts = (ratio.respondents, ratio.respondents, ratio.missing)
        yield Entry(ratio.ratio, "ratio", None, *counts, finite(ratio.figure))


def by_variable(entries: Iterable[Entry]) -> list[list[Entry]]:
    """A column may be both a question and a number."""
    return [list(part) for _, part in groupby(entries, lambda each: (each.variable, each.is_of_class))]


def finite(figure: Figure) -> Figure:
    """With None for whatever is not a finite number."""
    points = map(number_or_none, (figure.naive, figure.calibrated, figure.estimate, figure.standard_error))
    naive, calibrated, estimate, error = points
    difference, change = _difference(figure.difference), _difference(figure.change)
    return Figure(naive, calibrated, estimate, error, _interval(figure.interval), difference, change)


def number_or_none(value: float | None) -> float | None:
    return float(value) if value is not None and math.isfinite(value) else None


def count(units: float) -> float:
    return int(units) if units == int(units) else float(units)


def direction(difference: Difference | None) -> int:
    """1 or -1 where its interval lies wholly above or below 0, and otherwise 0."""
    if difference is None or difference.interval is None:
        return 0
    return (difference.interval[0] > 0) - (difference.interval[1] < 0)


def _interval(ends: Interval | None) -> Interval | None:
    return (float(ends[0]), float(ends[1])) if ends and all(map(math.isfinite, ends)) else None


def _difference(found: Difference | None) -> Difference | None:
    if found is None or not math.isfinite(found.estimate):
        return None
    return Difference(float(found.estimate), number_or_none(found.standard_error), _interval(found.interval))
