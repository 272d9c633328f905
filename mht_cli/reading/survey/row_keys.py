"""Gives each row a key, equal for the rows that belong in one entry of the tally."""

import itertools
from dataclasses import dataclass

import numpy as np

from mht_cli.arrays import Bools, Floats, Ints
from mht_cli.reading.columns.column import Column, ColumnSet
from mht_cli.reading.columns.label import LabelColumn
from mht_cli.reading.columns.rows import DistinctRows
from mht_cli.reading.files.dataset import Batch
from mht_cli.reading.files.source import Source
from mht_cli.reading.sample.reader import SampleReader
from mht_cli.reading.survey.columns import Columns
from mht_cli.sampling.status import Status


@dataclass(frozen=True)
class KeyedBatch:
    kind: Ints
    """For each row."""
    count: Floats | None
    weight: Floats | None
    kept: Bools
    """For each kind: whether it goes into the tally."""
    keys: Ints
    """(kept kinds, parts of a key)."""
    units: Floats
    """For each kept kind."""


class KeyReader:
    """A key's parts stand side by side in one array, in the order in which the tally is sorted."""

    def __init__(self, source: Source, columns: Columns) -> None:
        self.columns = columns
        self.wanted = ColumnSet(source.dataset(columns.names()), source.options)
        self.labels = [LabelColumn(self.wanted, role) for role in columns.label_roles()]
        for column in self.given_for("--class"):
            self.wanted.reserve(column)
        self.sample = SampleReader(self.wanted, columns)
        parts = itertools.count()
        self.label_part = {column: next(parts) for column in self.labels}
        self.effort_part = next(parts)
        self.wave_parts = [next(parts) for _ in columns.wave_columns]
        self.status_part = next(parts)
        """Only UNKNOWN and INELIGIBLE are told from the rest."""
        self.unweighted_part = next(parts)
        self.row_part = next(parts)
        """Only where each row is a PSU."""

    def given_for(self, *flags: str) -> list[LabelColumn]:
        return [column for column in self.labels if column.flag in flags]

    def read(self, batch: Batch) -> KeyedBatch:
        row_numbers = [self.sample.rows + np.arange(len(batch))] if self.columns.rows_as_psus else []
        amounts = self.sample.amounts(batch)
        rows = DistinctRows(batch, amounts.count, self.wanted.members, [*amounts.marks, *row_numbers])

        present = rows.units > 0
        responses = self.sample.participation.read(rows, present)
        listed = present & ~responses.ineligible
        needing = {column: responses.responded if column.role.of_respondents else listed for column in self.labels}
        lacking: dict[Column, Bools] = {column: needed & column.blanks(rows) for column, needed in needing.items()}
        kept = self.sample.kept(rows, amounts, responses, lacking)

        # An ineligible case needs no value, but it tells its group's eligibility.
        needing |= {column: ~column.blanks(rows) for column in self.given_for("--by")}
        labels = [column.read(rows, needed & kept) for column, needed in needing.items()]
        status = np.where(np.isin(responses.status, (Status.UNKNOWN, Status.INELIGIBLE)), responses.status, 0)
        unweighted = np.zeros_like(kept) if amounts.lacks_weight is None else rows.by_entry(amounts.lacks_weight)
        keys = np.column_stack(
            [*labels, responses.effort, *responses.presence, status, unweighted, *map(rows.by_entry, row_numbers)]
        )
        return KeyedBatch(rows.entry_of_row, amounts.count, amounts.weight, kept, keys[kept], rows.units[kept])
