"""A survey's rows in, its tally out."""

from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, field, replace

import numpy as np

from mht_cli.arrays import Floats, Ints
from mht_cli.errors import InputError
from mht_cli.limits import MAX_CELLS, MAX_GROUPS, MAX_UNITS
from mht_cli.notice import Notice
from mht_cli.reading.files.dataset import Dataset
from mht_cli.reading.files.source import Source
from mht_cli.reading.limits import MAX_TALLY_ENTRIES
from mht_cli.reading.survey import needs
from mht_cli.reading.survey.columns import Columns
from mht_cli.reading.survey.distinct_rows import group_rows
from mht_cli.reading.survey.entry_index import EntryIndex
from mht_cli.reading.survey.row_kinds import RowSorter
from mht_cli.reading.survey.running_sums import Totals, merge
from mht_cli.sampling.factor import Factor
from mht_cli.sampling.tally import Tally
from mht_cli.wording import counted


@dataclass(frozen=True)
class SurveyReading:
    tally: Tally
    rows: int
    """Data rows read."""
    dropped: int
    """Units left out for a missing value."""
    over_max: int
    """Units counted as nonrespondents because they took more attempts than the maximum."""
    warnings: tuple[Notice, ...]
    notes: tuple[str, ...]
    decimal: str
    index: EntryIndex = field(repr=False, compare=False)


def survey_dataset(source: Source, columns: Columns) -> Dataset:
    return source.dataset([need.name for need in needs.needs(columns)])


def read_survey(source: Source, columns: Columns) -> SurveyReading:
    dataset = survey_dataset(source, columns)
    sorter = RowSorter(dataset, columns, source.options)
    totals = Totals()
    with closing(dataset.batches(sorter.requests)) as batches:
        for batch in batches:
            totals.add(sorter.sort(batch))
            sorter.faults.raise_if_many()
            if totals.has_backlog:
                _check_size(dataset.name, sorter, *totals.merged())
    sorter.faults.raise_if_any()
    if not totals:
        raise _no_respondents(dataset.name, sorter)
    keys, sums = totals.merged()
    _check_size(dataset.name, sorter, keys, sums)
    tally, entries, warnings = _tally(sorter, keys, sums)
    if not tally.responded.any():
        raise _no_respondents(dataset.name, sorter)
    return SurveyReading(
        tally=tally,
        rows=sorter.rows,
        dropped=sorter.dropped.total(),
        over_max=int(sorter.over_max),
        warnings=tuple(dict.fromkeys([*dataset.warnings(), *warnings, *_code_warnings(sorter)])),
        notes=(*dataset.notes(), *_notes(sorter)),
        decimal=sorter.decimal or dataset.decimal,
        index=EntryIndex(sorter.vocabularies, keys, entries),
    )


def _tally(sorter: RowSorter, keys: Ints, sums: Floats) -> tuple[Tally, Ints, list[Notice]]:
    """The tally, each key's entry in it, and the warnings about labels."""
    columns, labels = sorter.columns, len(sorter.vocabularies)
    keys = keys.copy()
    factors, warnings = [], []
    for position, vocabulary in enumerate(sorter.vocabularies):
        factor, notices = vocabulary.factor(keys[:, position], sums[:, 0])
        keys[:, position] = factor.codes
        factors.append(factor)
        warnings += notices
    if columns.rows_as_psus:
        # Number the rows by what they hold, so that their order in the file changes nothing.
        keys[np.lexsort([*sums.T, *keys.T[-2::-1]]), -1] = np.arange(len(keys))
    keys, sums, entries = merge(keys, sums)

    def given_for(flag: str) -> tuple[Factor, ...]:
        return tuple(
            replace(factor, codes=keys[:, position].copy())
            for position, factor in enumerate(factors)
            if sorter.vocabularies[position].role.flag == flag
        )

    psus = next(iter(given_for("--psu")), None)
    if columns.rows_as_psus:
        psus = Factor("row", tuple(map(str, range(1, len(keys) + 1))), keys[:, -1].copy())
    waves = len(columns.wave_columns)
    tally = Tally(
        classes=given_for("--class")[0],
        effort=keys[:, labels].copy(),
        units=sums[:, 0].copy(),
        weight=sums[:, 1].copy(),
        weight_squares=sums[:, 2].copy(),
        whole_list=bool(columns.responded or waves),
        weighted=bool(columns.weight),
        covariates=given_for("--split"),
        domains=given_for("--domain"),
        groups=given_for("--by"),
        strata=next(iter(given_for("--stratum")), None),
        psus=psus,
        presence=keys[:, labels + 1 : labels + 1 + waves].astype(np.bool_) if waves else None,
    )
    return tally, entries, warnings


def _check_size(name: str, sorter: RowSorter, keys: Ints, sums: Floats) -> None:
    for flags, limit, noun in (
        (("--class", "--split"), MAX_CELLS, "cells"),
        (("--by",), MAX_GROUPS, "groups"),
    ):
        crossed = {at: each for at, each in enumerate(sorter.vocabularies) if each.role.flag in flags}
        if len(crossed) < 2 or len(keys) <= limit:
            continue
        labels = np.column_stack([each.label_numbers(keys[:, at]) for at, each in crossed.items()])
        _, examples = group_rows(list(labels.T))
        if np.count_nonzero(labels[examples, 0] >= 0) > limit:
            names = " by ".join(each.role.name for each in crossed.values())
            raise InputError(
                f"{name}: {names} makes more than {limit:,} {noun}, which is the limit.",
                f"is one of them an ID column? Give {flags[-1]} fewer columns, or ones with fewer categories.",
            )
    if len(keys) > MAX_TALLY_ENTRIES:
        raise InputError(
            f"{name}: there are more than {MAX_TALLY_ENTRIES:,} different kinds of row, which is the limit.",
            "group the rows into fewer PSUs with --psu, or use fewer columns.",
        )
    if sums[:, 0].sum() > MAX_UNITS:
        raise InputError(
            f"{name}: {sorter.columns.count} adds up to more than {MAX_UNITS:,}, which is the limit.",
            "check that --count names the number of units that each row stands for.",
        )


def _no_respondents(name: str, sorter: RowSorter) -> InputError:
    columns = sorter.columns
    if not sorter.rows:
        return InputError(f"{name} has a header but no rows.", "check the export that made the file.")
    if sorter.dropped:
        cause = f"{counted(sorter.dropped.total(), 'unit')} had no {' or no '.join(sorter.dropped)}"
        return InputError(f"{name} has no respondents left: {cause}.", "check those columns, and --na-values.")
    if sorter.over_max:
        return InputError(
            f"{name} has no respondents within --max-attempts {columns.max_effort}.", "raise --max-attempts."
        )
    telling = [column for column in (*columns.wave_columns[-1:], columns.responded, columns.count) if column]
    return InputError(f"{name} has no respondents.", f"check the values of {' and '.join(telling)}.")


def _code_warnings(sorter: RowSorter) -> Iterator[Notice]:
    for column, code in sorter.doubtful_codes.items():
        yield Notice(
            "na_value_may_be_real",
            f"Rows whose {column} is {code} were left out because --na-values names {code}, but that could be a real "
            f"value there. Tie the code to its column, as in --na-values {sorter.columns.class_column}={code}.",
        )


def _notes(sorter: RowSorter) -> Iterator[str]:
    for column, units in sorter.dropped.items():
        yield f"Left out {counted(units, 'unit')} with no value for {column}."
    if sorter.over_max:
        yield f"Counted {counted(sorter.over_max, 'unit')} above --max-attempts as not responding."
