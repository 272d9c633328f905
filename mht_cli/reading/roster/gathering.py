"""One pass over a questionnaire's rows: each column checked, and held in as few bytes as it needs."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import closing
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mht_cli.arrays import Bools
from mht_cli.errors import InputError
from mht_cli.reading.columns.column import Column, ColumnSet
from mht_cli.reading.columns.identifier import IdColumn
from mht_cli.reading.columns.label import LabelColumn
from mht_cli.reading.columns.label_role import LabelRole
from mht_cli.reading.columns.measure import MeasureColumn
from mht_cli.reading.columns.replicate_weight import ReplicateWeightColumn
from mht_cli.reading.columns.rows import Rows
from mht_cli.reading.files.dataset import Batch
from mht_cli.reading.limits import MAX_ANSWER_LEVELS, MAX_LEVELS, MAX_ROSTER_BYTES, MAX_ROSTER_ROWS
from mht_cli.reading.roster.columns import RosterColumns
from mht_cli.reading.roster.ratios import Side, parse_ratios
from mht_cli.reading.sample.reader import SampleReader


class Gathering:
    def __init__(self, wanted: ColumnSet, columns: RosterColumns) -> None:
        self.wanted = wanted
        self.questions = self._labels(columns.questions, "--question")
        self.numbers = [MeasureColumn(wanted, name, "--number") for name in columns.numbers]
        self.ratios = parse_ratios(columns.ratios, wanted.dataset.header)
        self.sides: dict[Side, LabelColumn | MeasureColumn] = {}
        for side in (side for sides in self.ratios.values() for side in sides):
            self.sides[side] = self._side(side)
        self.frame = self._labels(columns.frame, "--frame", of_respondents=False)
        self.frame_numbers = [MeasureColumn(wanted, name, "--frame-number") for name in columns.frame_numbers]
        self.covariates = self._labels(columns.covariates, "--margins")
        self.domains = self._labels(columns.domains, "--domain")
        self.design = [LabelColumn(wanted, role) for role in columns.design_roles()]
        self.ids = IdColumn(wanted, columns.id_column) if columns.id_column else None
        self.sample = SampleReader(wanted, columns)
        self.replicates = [
            ReplicateWeightColumn(wanted, name, "--replicate-weights") for name in columns.replicate_weights
        ]
        self._answers = list(dict.fromkeys([*self.questions, *self.numbers, *self.sides.values()]))
        self._held: defaultdict[Column | str, list[NDArray[Any]]] = defaultdict(list)
        self._bytes = 0

    def run(self) -> None:
        with closing(self.wanted.dataset.batches(self.wanted.requests)) as batches:
            for batch in batches:
                self._add(batch)
                self.wanted.faults.raise_if_many()
                self._check_size()
        self.sample.check()
        if not any(responded.any() for responded in self._held["responded"]):
            raise self.sample.no_respondents()

    def take(self, part: Column | str) -> NDArray[Any]:
        """One value for each row that stayed. The pieces are let go, so each part can be taken once."""
        return np.concatenate(self._held.pop(part))

    def _labels(self, names: Iterable[str], flag: str, of_respondents: bool = True) -> list[LabelColumn]:
        roles = (LabelRole(name, flag, MAX_LEVELS, of_respondents, may_be_blank=True) for name in names)
        return [LabelColumn(self.wanted, role) for role in roles]

    def _side(self, side: Side) -> LabelColumn | MeasureColumn:
        kind = MeasureColumn if side.levels is None else LabelColumn
        read: Sequence[LabelColumn | MeasureColumn] = [*self.questions, *self.numbers, *self.sides.values()]
        if same := [each for each in read if isinstance(each, kind) and each.name == side.column]:
            return same[0]
        if side.levels is None:
            return MeasureColumn(self.wanted, side.column, "--ratio")
        return self._labels([side.column], "--ratio")[0]

    def _add(self, batch: Batch) -> None:
        first, amounts = self.sample.rows, self.sample.amounts(batch)
        rows = Rows(batch, amounts.count)
        responses = self.sample.participation.read(rows, rows.units > 0)
        blanks: dict[Column, Bools] = {column: column.blanks(rows) for column in self.design}
        if self.ids:
            blanks[self.ids] = self.ids.gather(batch)
        kept = self.sample.kept(
            rows, amounts, responses, {column: blank & ~responses.ineligible for column, blank in blanks.items()}
        )

        weight = np.ones(len(batch)) if amounts.weight is None else amounts.weight
        values: dict[Column | str, NDArray[Any]] = {
            "row": first + np.arange(len(batch)),
            "responded": responses.responded,
            "units": rows.units,
            "weight": weight,
            "effort": responses.effort.astype(np.int16),
            "status": responses.status.astype(np.int8),
            # Only an ineligible case stays without a group, a stratum, a PSU or an id.
            "unplaced": np.any([np.zeros_like(kept), *blanks.values()], axis=0),
        }
        if responses.presence:
            values["presence"] = np.column_stack(responses.presence)
        responded = kept & responses.responded
        values |= {column: _read(column, rows, responded) for column in self._answers}
        if self.questions:
            unanswered = responded & (np.max([values[column] for column in self.questions], axis=0) < 0)
            self.sample.totals.suspect(rows, amounts.weight, unanswered)
        for_all: Sequence[LabelColumn | MeasureColumn] = [*self.frame, *self.frame_numbers, *self.covariates]
        values |= {column: _read(column, rows, kept) for column in (*for_all, *self.domains, *self.design)}
        values |= {column: column.read(batch, kept & (weight > 0)) for column in self.replicates}
        all_stay = kept.all()
        for part, each in values.items():
            self._held[part].append(each if all_stay else each[kept])
            self._bytes += self._held[part][-1].nbytes

    def _check_size(self) -> None:
        name = self.wanted.dataset.name
        if self.sample.rows > MAX_ROSTER_ROWS:
            raise InputError(
                f"{name} has more than {MAX_ROSTER_ROWS:,} rows, which is the limit for a questionnaire.",
                "split the file by its groups, or let one row stand for all that are alike, with --count.",
            )
        if self._bytes > MAX_ROSTER_BYTES:
            raise InputError(
                f"{name}: the columns in use take more than {MAX_ROSTER_BYTES / 2**30:g} GB, which is the limit.",
                "name fewer numbers or replicate weights, or split the file by its groups.",
            )
        if sum(len(column.vocabulary) for column in self.questions) > MAX_ANSWER_LEVELS:
            largest = max(self.questions, key=lambda column: len(column.vocabulary))
            raise InputError(
                f"{name}: the questions have more than {MAX_ANSWER_LEVELS:,} levels in all, which is the limit. "
                f"{largest.name} has the most, {len(largest.vocabulary):,}.",
                "give amounts as --number, leave out open answers, or name fewer questions.",
            )


def _read(column: LabelColumn | MeasureColumn, rows: Rows, needed: Bools) -> NDArray[Any]:
    return column.read(rows.batch, needed) if isinstance(column, MeasureColumn) else column.answers(rows, needed)
