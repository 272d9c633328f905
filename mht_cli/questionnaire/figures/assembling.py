"""Turn batches of measured columns into the results of one base: a group, or a domain's level within it."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mht_cli.questionnaire.figures.estimands import Item
from mht_cli.questionnaire.figures.measuring import Measured, Measurement
from mht_cli.questionnaire.results import ClassFigures, Difference, Figure, NumberFigures, QuestionFigures, RatioFigures
from mht_cli.sampling.roster import Roster

_SHARED_WITH_THE_REST = 0.5
"""The correlation taken between what is unknown of a domain and of the rest."""

Tables = tuple[tuple[QuestionFigures, ...], tuple[NumberFigures, ...], tuple[RatioFigures, ...]]


@dataclass(frozen=True)
class _Column:
    members: float
    figure: Figure
    total: Figure | None


class Assembly:
    def __init__(self, respondents: float) -> None:
        self.respondents = respondents
        self._columns: dict[int, list[_Column]] = defaultdict(list)
        self._answered: dict[int, float] = {}

    def add(
        self, items: Sequence[Item], own: Measurement, rest: Measurement | None, before: Measurement | None
    ) -> None:
        figures = _figures(own.figures, rest.figures if rest else None, before.figures if before else None)
        totals: Sequence[Figure | None] = [None] * len(figures)
        if own.totals:
            totals = _figures(own.totals, rest.totals if rest else None, before.totals if before else None)
        columns = map(_Column, own.members.tolist(), figures, totals)
        for item, answered in zip(items, own.answered.tolist(), strict=True):
            self._columns[item.variable] += [next(columns) for _ in item.columns]
            self._answered[item.variable] = answered

    def tables(self, roster: Roster, quantiles: Sequence[float]) -> Tables:
        found = (
            (self._answered[at], self.respondents - self._answered[at], self._columns[at]) for at in self._answered
        )
        questions = [
            QuestionFigures(question.name, answered, missing, tuple(map(_class, question.levels, columns)))
            for question, (answered, missing, columns) in zip(roster.questions, found, strict=False)
        ]
        numbers = [
            NumberFigures(
                number.name,
                answered,
                missing,
                mean.figure,
                mean.total if answered else mean.total and Figure(None, None, None),
                {f"{probability:.12g}": each.figure for probability, each in zip(quantiles, cuts, strict=True)},
            )
            for number, (answered, missing, (mean, *cuts)) in zip(roster.numbers, found, strict=False)
        ]
        ratios = [
            RatioFigures(ratio.name, answered, missing, column.figure)
            for ratio, (answered, missing, (column,)) in zip(roster.ratios, found, strict=False)
        ]
        return tuple(questions), tuple(numbers), tuple(ratios)


def _class(label: str, column: _Column) -> ClassFigures:
    return ClassFigures(label, column.members, column.figure, column.total)


def _figures(own: Measured, rest: Measured | None, before: Measured | None) -> list[Figure]:
    count = own.values.shape[1]
    spreads: list[tuple[float | None, tuple[float, float] | None]] = [(None, None)] * count
    if own.uncertainty:
        low, high = (own.values[2] + own.uncertainty.arms * [[-1], [1]]).tolist()
        spreads = list(
            zip(np.sqrt(own.uncertainty.errors.variances).tolist(), zip(low, high, strict=True), strict=True)
        )
    differences, changes = _differences(own, rest, same_group=True), _differences(own, before, same_group=False)
    return [
        Figure(None, None, None) if np.isnan(estimate) else Figure(naive, calibrated, estimate, *spread, gap, change)
        for (naive, calibrated, estimate), spread, gap, change in zip(
            np.where(np.isnan(own.values[:2]).any(axis=0), own.values[2], own.values).T.tolist(),
            spreads,
            differences,
            changes,
            strict=True,
        )
    ]


def _differences(own: Measured, other: Measured | None, same_group: bool) -> list[Difference | None]:
    if other is None:
        return [None] * own.values.shape[1]
    gaps, one, two = (own.values[2] - other.values[2]).tolist(), own.uncertainty, other.uncertainty
    if one is None or two is None:
        return [None if np.isnan(gap) else Difference(gap, None, None) for gap in gaps]
    variances = one.errors.variances + two.errors.variances - 2 * one.errors.covariances(two.errors, same_group)
    errors = np.sqrt(np.maximum(variances, 0))
    if same_group:
        unknown = np.sqrt(one.unknown**2 + two.unknown**2 - 2 * _SHARED_WITH_THE_REST * one.unknown * two.unknown)
    else:
        # Nonrespondents are taken to differ alike in both periods, so only a change in their number is left unknown.
        unknown = (one.unknown + two.unknown) * abs(one.missing - two.missing) / max(one.missing + two.missing, 1e-12)
    confidence = min(one.confidence, two.confidence, key=lambda each: each.degrees_of_freedom)
    # A side that shows no variance, such as a share of 0, is still as uncertain as its own interval says.
    flat = [each.arms.max(axis=0) * (each.errors.variances < 1e-24) * (each.unknown < 1e-12) for each in (one, two)]
    halves = np.sqrt(confidence.half_widths(errors, unknown) ** 2 + np.maximum(*flat) ** 2)
    return [
        None if np.isnan(gap) else Difference(gap, error, (gap - half, gap + half))
        for gap, error, half in zip(gaps, errors.tolist(), halves.tolist(), strict=True)
    ]
