"""Each figure as it stood after each attempt; in a panel, as those who missed more waves are let in."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from mht_cli.arrays import Bools
from mht_cli.errors import MhtError
from mht_cli.fieldwork.response.correction import Corrected, Corrections, Request
from mht_cli.fieldwork.response.predictors import Predictors
from mht_cli.fieldwork.response.quantities import Column, Quantity, answer_columns
from mht_cli.fieldwork.response.regression import fit
from mht_cli.fieldwork.response.representativeness import r_value
from mht_cli.fieldwork.response.results import Stage, StageFigure
from mht_cli.fieldwork.response.sample import Sample
from mht_cli.parallel.progress import counted
from mht_cli.sampling.factor import NOT_RECORDED, Factor
from mht_cli.sampling.roster import Measure, Ratio, Roster
from mht_cli.sampling.status import Status

MOST_CORRECTED_STAGES = 10


def stages(
    sample: Sample, request: Request, frame: Predictors | None, final: Corrections, response_rate: float | None
) -> tuple[Stage, ...]:
    """Only the efforts at which someone responded. Past the first few, only the last is corrected."""
    roster, efforts = sample.roster, sample.roster.efforts
    assert efforts
    sign = 1 if efforts.kind == "attempts" else -1
    steps = (sign * np.unique(sign * efforts.values[roster.responded])).tolist()
    reached = [roster.responded & (sign * efforts.values <= sign * step) for step in steps]
    corrections: list[Corrections] = [
        _corrected(stopped(roster, step), request) if sign > 0 and place < MOST_CORRECTED_STAGES else {}
        for place, step in enumerate(counted(steps[:-1], "Attempts"))
    ]
    estimates = _figures(sample, map(Quantity.of, answer_columns(roster)), reached, [*corrections, final])
    columns: tuple[Column, ...] = (*roster.frame, *roster.frame_numbers)
    of_frame = _figures(sample, map(Quantity.of, columns), reached, [{}] * len(steps))
    return tuple(
        Stage(
            step,
            float(roster.units @ so_far),
            response_rate and response_rate * float(sample.responding @ so_far / sample.responding.sum()),
            _r_value(sample, frame, so_far) if frame else None,
            tuple(estimates[place]),
            tuple(of_frame[place]),
        )
        for place, (step, so_far) in enumerate(zip(steps, reached, strict=True))
    )


def stopped(roster: Roster, attempts: int) -> Roster:
    """As if fieldwork had allowed no more: those interviewed later were not reached."""
    assert roster.efforts
    kept = roster.responded & (roster.efforts.values <= attempts)
    later = roster.responded & ~kept
    return replace(
        roster,
        responded=kept,
        efforts=replace(roster.efforts, most=attempts, values=roster.efforts.values * kept),
        status=None if roster.status is None else np.where(later, Status.NONCONTACT, roster.status),
        questions=tuple(blank_labels(each, kept) for each in roster.questions),
        numbers=tuple(blank_numbers(each, kept) for each in roster.numbers),
        ratios=tuple(Ratio(r.name, blank_numbers(r.top, kept), blank_numbers(r.bottom, kept)) for r in roster.ratios),
        covariates=tuple(blank_labels(each, kept) for each in roster.covariates),
        domains=(),
    )


def blank_labels(factor: Factor, kept: Bools) -> Factor:
    return replace(factor, codes=np.where(kept, factor.codes, NOT_RECORDED))


def blank_numbers(measure: Measure, kept: Bools) -> Measure:
    return replace(measure, values=np.where(kept, measure.values, np.nan))


def _corrected(roster: Roster, request: Request) -> Corrections:
    if not (roster.questions or roster.numbers or roster.ratios):
        return {}
    try:
        return request.correct(roster, request.margins)
    except MhtError:
        # The first respondents may be too few to meet the margins. The naive figures still stand.
        return {}


def _r_value(sample: Sample, frame: Predictors, so_far: Bools) -> float:
    if so_far[sample.listed > 0].all():
        return 1.0
    return r_value(fit(sample, frame, so_far.astype(float), sample.listed, logistic=True))


def _figures(
    sample: Sample, quantities: Iterable[Quantity], reached: list[Bools], corrections: list[Corrections]
) -> list[list[StageFigure]]:
    found: list[list[StageFigure]] = [[] for _ in reached]
    for quantity in quantities:
        for figures, so_far, corrected in zip(found, reached, corrections, strict=True):
            figures += _at_stage(sample, quantity, so_far, corrected)
    return found


def _at_stage(sample: Sample, quantity: Quantity, so_far: Bools, corrected: Corrections) -> Iterator[StageFigure]:
    weights = sample.responding * so_far
    if (values := quantity.values(weights)) is None:
        yield from (StageFigure(quantity.name, label, None, None, None) for label in quantity.labels)
        return
    errors = sample.errors(quantity.influence(weights))
    for label, value, error in zip(quantity.labels, values.tolist(), errors.tolist(), strict=True):
        after = corrected.get((quantity.name, label), Corrected())
        yield StageFigure(quantity.name, label, value, error, after.estimate)
