"""A column of z-scores."""

from contextlib import closing
from dataclasses import dataclass

import numpy as np

from mht_cli.arrays import Floats
from mht_cli.errors import InputError
from mht_cli.notice import Notice
from mht_cli.reading.columns.column import ColumnSet
from mht_cli.reading.columns.faults import Fault
from mht_cli.reading.columns.na_values import absent_na_columns
from mht_cli.reading.columns.number import NOT_A_NUMBER, NumberColumn
from mht_cli.reading.columns.totals import refuse_sum_at_end
from mht_cli.reading.fields import is_blank, small_number
from mht_cli.reading.files.dataset import Dataset
from mht_cli.reading.files.header import listed_columns, matching_columns
from mht_cli.reading.files.source import Source
from mht_cli.wording import counted, quoted

_USUAL_NAMES = ("score", "z")
_REMEDY = "name the column of scores with --score."
_MISSING = Fault("", "fill it in, or pass --missing drop to leave such rows out.")


@dataclass(frozen=True)
class ScoreReading:
    scores: Floats
    dropped: int
    warnings: tuple[Notice, ...]
    notes: tuple[str, ...]


def read_scores(source: Source, column: str | None, missing: str) -> ScoreReading:
    """Without `column`, the file's only column, or else the one named score or z."""
    dataset = source.dataset(_USUAL_NAMES if column is None else [column])
    column = _usual_column(dataset) if column is None else column
    wanted = ColumnSet(dataset, source.options)
    numbers, faults = NumberColumn(wanted, column, "--score"), wanted.faults
    parts, dropped = [np.empty(0)], 0
    with closing(dataset.batches(wanted.requests)) as batches:
        for batch in batches:
            values, absent = numbers.parse(batch)
            numbers.refuse(batch, ~absent & ~np.isfinite(values), NOT_A_NUMBER)
            if missing != "drop":
                numbers.refuse(batch, absent, _MISSING)
            faults.raise_if_many()
            parts.append(values[~absent])
            dropped += int(absent.sum())
    warnings = (*dataset.warnings(), *absent_na_columns(wanted))
    faults.raise_if_any()
    scores = np.concatenate(parts)
    if not len(scores):
        raise InputError(f"{dataset.name} has no scores in {column}.", "check the export that made the file.")
    refuse_sum_at_end(dataset.name, column, scores)
    notes = (f"Left out {counted(dropped, 'row')} with no value for {column}.",) if dropped else ()
    return ScoreReading(scores, dropped, warnings, dataset.notes() + notes)


def _usual_column(dataset: Dataset) -> str:
    named = [heading.strip() for heading in dataset.header if not is_blank(heading)]
    if len(named) == 1:
        if small_number(named[0]) is not None:
            raise InputError(
                f"{dataset.name}: the first row is the number {quoted(named[0])}, where a heading should be.",
                "add a first row that says z; if that number is the heading, name it with --score.",
            )
        return named[0]
    usual = [name for name in _USUAL_NAMES if matching_columns(dataset.header, name)]
    if len(usual) != 1:
        raise InputError(
            f"{dataset.name}: which column holds the scores? There are {listed_columns(dataset)}.", _REMEDY
        )
    return usual[0]
