"""For the report on one question: respondents against the list and the margins, as far as the file allows."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import fields, replace
from typing import Any

import numpy as np

from mht_cli.api.survey import Survey
from mht_cli.deconvolution.fitting import Settings
from mht_cli.errors import MhtError
from mht_cli.fieldwork.response.analysis import check_size
from mht_cli.fieldwork.response.comparisons import compare_benchmarks, compare_levels
from mht_cli.fieldwork.response.results import BenchmarkComparison, FrameComparison
from mht_cli.fieldwork.response.sample import Sample, group_samples, whole_sample
from mht_cli.output.report.content import Known
from mht_cli.output.report.limits import MOST_CHART_ROWS
from mht_cli.reading.roster.columns import RosterColumns
from mht_cli.reading.roster.reading import read_roster
from mht_cli.reading.roster.variables import BLANK_LEVEL
from mht_cli.reading.sample.columns import SampleColumns
from mht_cli.sampling.factor import NOT_RECORDED
from mht_cli.sampling.roster import Roster

_LEAST_KNOWN = 0.9
_IMPOSSIBLY_ALIKE = 0.001

Levels = tuple[str, ...]
"""A group's."""


def compare_with_list(survey: Survey, groups: Sequence[Mapping[str, str]]) -> list[Known]:
    """Only columns that the options name are looked at: a page that is handed on should hold no surprise."""
    columns, wanted = survey.columns, [tuple(by.values()) for by in groups]
    strata = survey.reading.tally.strata
    few_strata = [strata.name] if strata and 1 < len(strata.levels) <= MOST_CHART_ROWS else []
    names = dict.fromkeys([columns.class_column, *columns.covariates, *columns.domains, *few_strata])
    frames = {name: _compared(survey, name, wanted) for name in names if columns.whole_list}
    own, benchmarks = frames.pop(columns.class_column, {}), _against_margins(survey, wanted)
    return [
        Known(own.get(key), tuple(each[key] for each in frames.values() if key in each), benchmarks.get(key, ()))
        for key in wanted
    ]


def _compared(survey: Survey, name: str, wanted: Sequence[Levels]) -> dict[Levels, FrameComparison]:
    """Empty where nonrespondents lack the column, or it is past a limit: the estimates do not depend on it."""
    try:
        if (roster := _where_known(_read(survey, frame=(name,)))) is None:
            return {}
        check_size(roster)
        samples = _samples(survey, roster, wanted)
        return {key: compare_levels(sample, sample.roster.frame[0], (None, None)) for key, sample in samples}
    except MhtError:
        return {}


def _against_margins(survey: Survey, wanted: Sequence[Levels]) -> dict[Levels, tuple[BenchmarkComparison, ...]]:
    settings = survey.inflations_from
    if not isinstance(settings, Settings) or not settings.margins:
        return {}
    try:
        check_size(roster := _read(survey))
        samples = _samples(survey, roster, wanted)
        return {key: tuple(compare_benchmarks(sample, settings.margins)) for key, sample in samples}
    except MhtError:
        return {}


def _read(survey: Survey, frame: tuple[str, ...] = ()) -> Roster:
    """Without the respondents whom the estimates left out for a blank."""
    shared: dict[str, Any] = {each.name: getattr(survey.columns, each.name) for each in fields(SampleColumns)}
    columns = RosterColumns(**shared, questions=(survey.columns.class_column,), frame=frame)
    roster = read_roster(survey.source, columns).roster
    answers = (*roster.questions, *roster.covariates, *roster.domains)
    return roster.take(~(roster.responded & np.any([each.codes == NOT_RECORDED for each in answers], axis=0)))


def _where_known(roster: Roster) -> Roster | None:
    """The entries that have the one frame column, if nearly all nonrespondents do. A code like "none" is no value."""
    (factor,) = roster.frame
    known = np.array([level != BLANK_LEVEL for level in factor.levels])
    responding, missing = (
        np.bincount(factor.codes, roster.units * roster.eligible * side, len(known))
        for side in (roster.responded, ~roster.responded)
    )
    if not missing.any() or missing[known & (responding > 0)].sum() < _LEAST_KNOWN * missing.sum():
        return None
    # Nor is a 0 that every nonrespondent has, though it is also some respondents' answer.
    filled = missing * known
    chance = (responding[filled.argmax()] / responding.sum()) ** filled.sum()
    if np.count_nonzero(responding) < 2 or (np.count_nonzero(filled) == 1 and chance < _IMPOSSIBLY_ALIKE):
        return None
    return replace(roster, questions=(), covariates=()).take(known[factor.codes])


def _samples(survey: Survey, roster: Roster, wanted: Sequence[Levels]) -> Iterator[tuple[Levels, Sample]]:
    whole = whole_sample(roster, survey.sampling.single_psu)
    for by, sample in group_samples(roster, whole) if roster.groups else [({}, whole)]:
        if tuple(by.values()) in wanted and sample.responding.any():
            yield tuple(by.values()), sample
