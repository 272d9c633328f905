"""Every analysis that a roster allows, for the whole file and for each of its groups."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from mht_cli.errors import InputError
from mht_cli.fieldwork.response.comparisons import compare_benchmarks, compare_levels, compare_means
from mht_cli.fieldwork.response.correction import Corrections, Request
from mht_cli.fieldwork.response.figures import Figures
from mht_cli.fieldwork.response.hidden import hide_each
from mht_cli.fieldwork.response.predictors import MOST_COLUMNS, MOST_VALUES, Predictors, width
from mht_cli.fieldwork.response.rates import NONRESPONDENT, count_statuses, outcome_rates, over, rate_fractions
from mht_cli.fieldwork.response.regression import describe, fit
from mht_cli.fieldwork.response.representativeness import r_indicator
from mht_cli.fieldwork.response.results import Fractions, Rates, ResponseAnalysis
from mht_cli.fieldwork.response.sample import Sample, group_samples, whole_sample
from mht_cli.fieldwork.response.stages import stages
from mht_cli.parallel.progress import counted
from mht_cli.sampling.design import SinglePsu
from mht_cli.sampling.roster import Roster

Eligibility = tuple[float | None, float | None]
"""Unweighted and weighted. None stands for the eligible share of the known cases."""


def check_size(roster: Roster) -> None:
    for factor in (*roster.frame, *roster.covariates, *roster.questions):
        if len(factor.levels) * len(roster) > MOST_VALUES:
            raise InputError(
                f"{factor.name} has {len(factor.levels):,} levels, and with {len(roster):,} rows a variable may have "
                f"{MOST_VALUES // len(roster):,}.",
                "merge its small levels, or leave it out.",
            )


def analyse_groups(
    roster: Roster, single_psu: SinglePsu, request: Request, corrections: Mapping[tuple[str, ...], Corrections]
) -> Iterator[ResponseAnalysis]:
    """The whole file, then each of its groups. `corrections` is by the levels of a group; the whole file has none."""
    whole = whole_sample(roster, single_psu)
    found = analyse(whole, request, {}, None if roster.groups else corrections.get((), {}), _own(roster, request))
    yield found
    for by, sample in counted(list(group_samples(roster, whole)), "Groups"):
        eligibility = _eligibility_of(found) if request.eligibility_by == "file" else _own(sample.roster, request)
        yield analyse(sample, request, by, corrections.get(tuple(by.values()), {}), eligibility)


def analyse(
    sample: Sample, request: Request, by: Mapping[str, str], corrections: Corrections | None, eligibility: Eligibility
) -> ResponseAnalysis:
    """Without `corrections` it stops at who responded, as it does for the whole of a file that has groups."""
    unweighted = _known_share(sample.roster) if eligibility[0] is None else eligibility[0]
    if unweighted is not None:
        sample = replace(sample, roster=replace(sample.roster, eligibility=unweighted))
    roster, found = sample.roster, _outcomes(sample, request, by, eligibility)
    if not found.respondents:
        return replace(found, notes=("Nobody responded, so there are only rates to give.",))
    of_levels = (None, None) if request.eligibility_by == "level" else _eligibility_of(found)
    found = replace(
        found,
        frame=tuple(compare_levels(sample, factor, of_levels) for factor in roster.frame),
        frame_numbers=tuple(compare_means(sample, measure) for measure in roster.frame_numbers),
    )
    frame, notes = _predictors(sample)
    someone_missing = bool((sample.listed > sample.responding).any())
    if frame and someone_missing:
        model = fit(sample, frame, roster.responded.astype(float), sample.listed, logistic=True)
        regression = describe(model, "responded", None, request.stepwise)
        found = replace(found, r_indicator=r_indicator(model), response_model=regression)
    elif frame:
        notes.append(
            "Everyone on the list responded, so there is no nonresponse to test or to model. If the file holds only "
            "the respondents, its rates mean nothing: add the other cases."
        )
    if corrections is None:
        return replace(found, notes=tuple(notes))
    estimates, outcome_models = Figures(sample, request, frame, corrections, found.response_rate).analyse()
    hidden, failures = hide_each(sample, request) if someone_missing or not roster.whole_list else ((), [])
    return replace(
        found,
        benchmarks=tuple(compare_benchmarks(sample, request.margins)),
        estimates=estimates,
        outcome_models=outcome_models,
        effort=roster.efforts.kind if roster.efforts else None,
        stages=stages(sample, request, frame, corrections, found.response_rate) if roster.efforts else (),
        hidden=hidden,
        notes=(*notes, *failures),
    )


def _own(roster: Roster, request: Request) -> Eligibility:
    """The roster's own figure holds where it has more behind it: ineligible cases with no place in the design."""
    if request.eligibility is not None or roster.status is None or np.ptp(roster.eligibility):
        return request.eligibility, request.eligibility
    read, seen = float(np.max(roster.eligibility)), _known_share(roster)
    return (None, None) if seen is not None and math.isclose(seen, read) else (read, read)


def _known_share(roster: Roster) -> float | None:
    return outcome_rates(count_statuses(roster, roster.units)[0])["eligibility"]


def _eligibility_of(found: ResponseAnalysis) -> Eligibility:
    return found.rates["eligibility"], found.weighted_rates["eligibility"]


def _outcomes(sample: Sample, request: Request, by: Mapping[str, str], eligibility: Eligibility) -> ResponseAnalysis:
    """The counts and the rates alone."""
    roster = sample.roster
    respondents, responding = float(roster.units @ roster.responded), float(sample.responding.sum())
    (counts,), (weighted,) = (count_statuses(roster, each) for each in (roster.units, roster.units * roster.weight))
    list_size, rate = None, None
    if roster.whole_list:
        list_size, rate = float(roster.units @ roster.eligible), over(responding, float(sample.listed.sum()))
    elif request.list_size:
        list_size, rate = request.list_size, respondents / request.list_size
        counts[NONRESPONDENT] = weighted[NONRESPONDENT] = list_size - respondents
    rates: list[Rates] = []
    fractions: list[Fractions] = []
    # Without their rows, the nonrespondents' weights are not known.
    known = list_size is not None, roster.whole_list or (list_size is not None and not roster.weighted)
    for amounts, share, is_known in zip((counts, weighted), eligibility, known, strict=True):
        rates.append(outcome_rates(amounts, share) if is_known else dict.fromkeys(outcome_rates(amounts)))
        fractions.append(rate_fractions(amounts, share) if is_known else {})
        if not is_known:
            del amounts[NONRESPONDENT]
    return ResponseAnalysis(
        by=by,
        weighted=roster.weighted,
        respondents=respondents,
        list_size=list_size,
        response_rate=rate,
        unweighted_response_rate=over(respondents, list_size or 0),
        statuses=counts,
        weighted_statuses=weighted,
        rates=rates[0],
        weighted_rates=rates[1],
        fractions=fractions[0],
        weighted_fractions=fractions[1],
    )


def _predictors(sample: Sample) -> tuple[Predictors | None, list[str]]:
    factors, measures = sample.roster.frame, sample.roster.frame_numbers
    if not (factors or measures):
        return None, []
    if (columns := width(factors, measures)) > (most := min(MOST_COLUMNS, MOST_VALUES // len(sample.roster))):
        return None, [
            f"The frame makes {columns:,} terms, and the regressions and the R-indicator take at most {most} here. "
            "Merge levels to get them."
        ]
    return Predictors.of(factors, measures, sample.listed), []
