"""A survey's rows in, its tally out."""

from collections.abc import Mapping
from contextlib import closing
from dataclasses import dataclass, field, replace

import numpy as np

from mht_cli.arrays import Floats, Ints
from mht_cli.errors import InputError
from mht_cli.limits import MAX_CELLS, MAX_GROUPS
from mht_cli.notice import Notice
from mht_cli.reading.columns.distinct_rows import group_rows
from mht_cli.reading.columns.totals import summing_levels
from mht_cli.reading.files.source import Source
from mht_cli.reading.limits import MAX_TALLY_ENTRIES
from mht_cli.reading.sample import listing
from mht_cli.reading.survey.columns import Columns
from mht_cli.reading.survey.entry_index import NO_ENTRY, EntryIndex
from mht_cli.reading.survey.row_keys import KeyReader
from mht_cli.reading.survey.running_sums import RunningSums, merge
from mht_cli.sampling.factor import Factor
from mht_cli.sampling.status import Status
from mht_cli.sampling.tally import Tally
from mht_cli.variables.codebook import Codebook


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
    codebooks: Mapping[str, Codebook]
    """Of the covariates, by their names."""
    decimal: str
    index: EntryIndex = field(repr=False, compare=False)


def read_survey(source: Source, columns: Columns) -> SurveyReading:
    reader, running = KeyReader(source, columns), RunningSums()
    wanted, sample = reader.wanted, reader.sample
    with closing(wanted.dataset.batches(wanted.requests)) as batches:
        for batch in batches:
            running.add(reader.read(batch))
            wanted.faults.raise_if_many()
            if running.has_backlog:
                _check_size(reader, *running.merged())
    sample.check()
    if not running:
        raise sample.no_respondents()
    keys, sums = running.merged()
    _check_size(reader, keys, sums)
    if not keys[:, reader.effort_part].any():
        raise sample.no_respondents()
    tally, entries, warnings = _tally(reader, keys, sums)
    tally, entries, notes = _on_the_list(reader, tally, keys, entries)
    warnings = [*wanted.dataset.warnings(), *warnings, *sample.warnings(columns.class_column)]
    return SurveyReading(
        tally=tally,
        rows=sample.rows,
        dropped=sample.blanks.dropped.total(),
        over_max=int(sample.participation.over_max),
        warnings=tuple(dict.fromkeys(warnings)),
        notes=(*sample.notes(), *notes),
        codebooks={column.name: column.codebook for column in reader.given_for("--split")},
        decimal=sample.decimal_mark,
        index=EntryIndex({column.role: column.vocabulary for column in reader.labels}, keys, entries),
    )


def _tally(reader: KeyReader, keys: Ints, sums: Floats) -> tuple[Tally, Ints, list[Notice]]:
    """The tally, each key's entry in it, and the warnings about labels."""
    columns, keys = reader.columns, keys.copy()
    factors, warnings = {}, []
    for column, part in reader.label_part.items():
        factors[column], notices = column.vocabulary.factor(keys[:, part], sums[:, 0])
        keys[:, part] = factors[column].codes
        warnings += notices
        if columns.count and column.role.of_respondents:
            name, effort = reader.wanted.dataset.name, keys[:, reader.effort_part]
            warnings += summing_levels(name, factors[column], sums[:, 0], effort)
    if columns.rows_as_psus:
        # Number the rows by what they hold, so that their order in the file changes nothing.
        held = keys[:, : reader.row_part].T
        keys[np.lexsort([*sums.T, *held[::-1]]), reader.row_part] = np.arange(len(keys))
    keys, sums, entries = merge(keys, sums)
    units, weight, weight_squares = sums.T.copy()

    def given_for(flag: str) -> tuple[Factor, ...]:
        return tuple(
            replace(factors[column], codes=keys[:, reader.label_part[column]].copy())
            for column in reader.given_for(flag)
        )

    psus = next(iter(given_for("--psu")), None)
    if columns.rows_as_psus:
        psus = Factor("row", tuple(map(str, range(1, len(keys) + 1))), keys[:, reader.row_part].copy())
    tally = Tally(
        classes=given_for("--class")[0],
        effort=keys[:, reader.effort_part].copy(),
        units=units,
        weight=weight,
        weight_squares=weight_squares,
        whole_list=columns.whole_list,
        weighted=bool(columns.weight),
        covariates=given_for("--split"),
        domains=given_for("--domain"),
        groups=given_for("--by"),
        strata=next(iter(given_for("--stratum")), None),
        psus=psus,
        presence=keys[:, reader.wave_parts].astype(np.bool_) if columns.wave_columns else None,
    )
    return tally, entries, warnings


def _on_the_list(reader: KeyReader, tally: Tally, keys: Ints, entries: Ints) -> tuple[Tally, Ints, list[str]]:
    """The tally without the ineligible, with assumed weights, and with the unknown at their eligibility."""
    status, unweighted = np.empty((2, len(tally.units)), np.int64)
    status[entries], unweighted[entries] = keys[:, reader.status_part], keys[:, reader.unweighted_part]
    if not (status.any() or unweighted.any()):
        return tally, entries, []
    units, group, given = tally.units, listing.group_numbers(tally.groups, len(status)), reader.columns.eligibility
    weight, squares = (
        np.where(unweighted, units * listing.group_means(sums, units, tally.responded, group), sums)
        for sums in (tally.weight, tally.weight_squares)
    )
    shares = listing.eligible_shares(status, units, group, given)
    eligible = np.select([status == Status.INELIGIBLE, status == Status.UNKNOWN], [0.0, shares], 1.0)
    stays = eligible > 0
    # The squares are those expected if each unknown case were eligible by chance.
    tally = replace(tally, weight=weight * eligible, weight_squares=squares * eligible, eligible=eligible)
    places = np.where(stays, np.cumsum(stays) - 1, NO_ENTRY)
    return tally.take(stays), places[entries], listing.eligibility_notes(status, units, shares, given is not None)


def _check_size(reader: KeyReader, keys: Ints, sums: Floats) -> None:
    name = reader.wanted.dataset.name
    for flags, limit, noun in (
        (("--class", "--split"), MAX_CELLS, "cells"),
        (("--by",), MAX_GROUPS, "groups"),
    ):
        crossed = reader.given_for(*flags)
        if len(crossed) < 2 or len(keys) <= limit:
            continue
        labels = [column.vocabulary.label_numbers(keys[:, reader.label_part[column]]) for column in crossed]
        _, examples = group_rows(labels)
        if np.count_nonzero(labels[0][examples] >= 0) > limit:
            names = " by ".join(column.name for column in crossed)
            raise InputError(
                f"{name}: {names} makes more than {limit:,} {noun}, which is the limit.",
                f"is one of them an ID column? Give {flags[-1]} fewer columns, or ones with fewer categories.",
            )
    if len(keys) > MAX_TALLY_ENTRIES:
        raise InputError(
            f"{name}: there are more than {MAX_TALLY_ENTRIES:,} different kinds of row, which is the limit.",
            "group the rows into fewer PSUs with --psu, or use fewer columns.",
        )
    reader.sample.check_units(sums[:, 0].sum())
