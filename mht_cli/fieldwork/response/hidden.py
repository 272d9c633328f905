"""A check on the survey itself: treat a variable whose figures are known as one more answer, and correct it."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from statistics import fmean
from typing import Literal, TypeVar

from mht_cli.errors import MhtError
from mht_cli.fieldwork.response.correction import Corrected, Request
from mht_cli.fieldwork.response.quantities import Quantity
from mht_cli.fieldwork.response.results import HiddenCheck, HiddenFigure
from mht_cli.fieldwork.response.sample import Sample
from mht_cli.fieldwork.response.stages import blank_labels, blank_numbers
from mht_cli.labels import label_key
from mht_cli.sampling.factor import Factor
from mht_cli.sampling.roster import Measure

Named = TypeVar("Named", Factor, Measure)
Source = Literal["frame", "benchmark"]


def hide_each(sample: Sample, request: Request) -> tuple[tuple[HiddenCheck, ...], list[str]]:
    """The checks, and a note on each that could not be made."""
    checks, notes = [], []
    for column, source, known in _known(sample, request):
        try:
            checks.append(_hide(sample, request, column, source, known))
        except MhtError as error:
            notes.append(f"The check that hides {column.name} could not be made: {error.message}")
    return tuple(checks), notes


def _known(sample: Sample, request: Request) -> Iterator[tuple[Factor | Measure, Source, dict[str | None, float]]]:
    """Where a variable is on the frame and in the margins, the margins are what the weights aim at."""
    roster = sample.roster
    columns: list[Factor | Measure] = [*roster.frame, *roster.frame_numbers]
    outside = {label_key(margin.variable) for margin in request.margins}
    for column in columns:
        quantity = Quantity.of(column)
        values = quantity.values(sample.listed)
        if values is not None and label_key(column.name) not in outside and quantity.tops.std(axis=0).any():
            yield column, "frame", dict(zip(quantity.labels, values.tolist(), strict=True))
    for factor in roster.covariates:
        shares: dict[str | None, float] = {m.level: m.share for m in request.margins if m.variable == factor.name}
        if shares and (factor.codes[roster.responded] >= 0).any():
            yield factor, "benchmark", shares


def _hide(
    sample: Sample, request: Request, column: Factor | Measure, source: Source, known: Mapping[str | None, float]
) -> HiddenCheck:
    roster, key = sample.roster, label_key(column.name)

    def others(columns: tuple[Named, ...]) -> tuple[Named, ...]:
        return tuple(each for each in columns if label_key(each.name) != key)

    unaware = replace(
        roster,
        questions=(blank_labels(column, roster.responded),) if isinstance(column, Factor) else (),
        numbers=(blank_numbers(column, roster.responded),) if isinstance(column, Measure) else (),
        ratios=(),
        domains=(),
        frame=others(roster.frame),
        frame_numbers=others(roster.frame_numbers),
        covariates=others(roster.covariates),
    )
    corrections = request.correct(unaware, [each for each in request.margins if label_key(each.variable) != key])
    quantity = Quantity.of(column)
    values = quantity.values(sample.responding)
    assert values is not None
    naive = dict(zip(quantity.labels, values.tolist(), strict=True))
    levels = []
    for level, truth in known.items():
        # A level that no respondent has gets no weight.
        after = corrections.get((column.name, level), Corrected())
        levels.append(HiddenFigure(level, truth, naive.get(level, 0.0), after.calibrated or 0.0, after.estimate or 0.0))
    return HiddenCheck(
        column.name,
        source,
        quantity.kind,
        fmean(abs(each.naive - each.known) for each in levels),
        fmean(abs(each.calibrated - each.known) for each in levels),
        fmean(abs(each.estimate - each.known) for each in levels),
        tuple(levels),
    )
