"""Checks a survey's rows and sorts them into kinds. Rows that read alike are judged once, which makes it fast."""

from collections import Counter
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from mht_cli.arrays import Bools, Floats, Ints
from mht_cli.limits import MAX_EFFORT
from mht_cli.reading import fields
from mht_cli.reading.buffers import to_numpy
from mht_cli.reading.columns import valid_values
from mht_cli.reading.columns.faults import Fault, Faults
from mht_cli.reading.columns.vocabulary import Vocabulary
from mht_cli.reading.files.dataset import Batch, Dataset, Use
from mht_cli.reading.files.options import FileOptions
from mht_cli.reading.survey import needs
from mht_cli.reading.survey.columns import Columns
from mht_cli.reading.survey.distinct_rows import group_rows
from mht_cli.sampling.factor import NOT_RECORDED
from mht_cli.wording import listed

if TYPE_CHECKING:
    from mht_cli.reading.columns.numbers import NumberColumn


@dataclass(frozen=True)
class SortedBatch:
    kind: Ints
    """For each row."""
    count: Floats | None
    weight: Floats | None
    kept: Bools
    """For each kind: whether it goes into the tally."""
    keys: Ints
    """For each kept kind: its labels' numbers, its effort, its presence in each wave and, if a PSU, its row."""
    units: Floats
    """For each kept kind."""


class _Kinds:
    """A batch's distinct rows."""

    def __init__(self, batch: Batch, repeating: int, marks: list[NDArray[Any]], count: Floats | None) -> None:
        self.batch = batch
        self._indices = [to_numpy(array.indices, np.int32) for array in batch.arrays[:repeating]]
        self.of_row, self.example = group_rows([*self._indices, *marks])
        self.units = np.bincount(self.of_row, count).astype(np.float64)

    def texts(self, array: int) -> tuple[list[str], Ints]:
        """A column's distinct texts, and which of them each kind has."""
        return self.batch.arrays[array].dictionary.to_pylist(), self._indices[array][self.example]


class RowSorter:
    """Gathers the faults, the labels and the counts of rows left out as it goes."""

    def __init__(self, dataset: Dataset, columns: Columns, options: FileOptions) -> None:
        self.columns = columns
        self.requests = needs.requests(dataset, columns)
        self.vocabularies = [
            Vocabulary(role, dataset.name, options.exact_labels) for role in needs.label_roles(columns)
        ]
        self.faults = Faults(dataset.name)
        self.rows = 0
        self.over_max = 0.0
        self.dropped: Counter[str] = Counter()
        """Units, by the first column in which they lack a value."""
        self.doubtful_codes: dict[str, str] = {}
        """By column, a value that was dropped as a missing code although it may have been meant for another column."""
        self._needs = list(needs.needs(columns))
        # A count of 99 is a count, whatever 99 means among the answers.
        self._missing = [
            fields.MissingValues(options, need.name, shared=need.flag != "--count") for need in self._needs
        ]
        self._numbers: dict[int, NumberColumn] = {}
        for array in self._arrays(Use.NUMBER):
            self._numbers[array] = self._number_column(dataset, array)

    @property
    def decimal(self) -> str | None:
        return next((column.mark for column in self._numbers.values() if column.mark), None)

    def sort(self, batch: Batch) -> SortedBatch:
        count = self._counts(batch)
        weight, lacks_weight = self._weights(batch, count)
        row_numbers = [np.arange(self.rows, self.rows + len(batch))] if self.columns.rows_as_psus else []
        marks = [*([] if count is None else [count > 0]), *([] if weight is None else [lacks_weight]), *row_numbers]
        kinds = _Kinds(batch, len(self._needs) - len(self._numbers), marks, count)
        self.rows += len(batch)

        kept = kinds.units > 0
        statuses = [self._status(kinds, array, kept) for array in self._arrays(Use.STATUS)]
        presence = statuses[: len(self.columns.wave_columns)]
        answered = kept & statuses[-1] if statuses else kept.copy()
        effort = self._effort(kinds, answered, presence)
        lacking = dict.fromkeys(self._arrays(Use.EFFORT), effort == valid_values.MISSING_EFFORT)
        needing = [effort > 0 if each.role.of_respondents else kept for each in self.vocabularies]
        for array, needed in enumerate(needing):
            texts, which = kinds.texts(array)
            lacking[array] = needed & np.array([self._missing[array].has_label(text) for text in texts])[which]
        if weight is not None:
            lacking[len(self._needs) - 1] = lacks_weight[kinds.example]
        kept = self._without(kinds, kept, lacking)

        self.over_max += kinds.units[kept & answered & (effort == valid_values.OVER_MAX)].sum()
        labels = [self._labels(kinds, array, needed & kept) for array, needed in enumerate(needing)]
        keys = np.column_stack([*labels, effort, *presence, *(numbers[kinds.example] for numbers in row_numbers)])
        return SortedBatch(kinds.of_row, count, weight, kept, keys[kept], kinds.units[kept])

    def _arrays(self, use: Use) -> list[int]:
        return [array for array, need in enumerate(self._needs) if need.use is use]

    def _number_column(self, dataset: Dataset, array: int) -> "NumberColumn":
        from mht_cli.reading.columns.numbers import (
            NumberColumn,  # Loads pyarrow.compute, which other surveys can do without.
        )

        need, position = self._needs[array], self.requests[array].position
        return NumberColumn(dataset, position, need.name, self._missing[array], whole=need.flag == "--count")

    def _counts(self, batch: Batch) -> Floats | None:
        if not self.columns.count:
            return None
        array = min(self._numbers)
        counts, missing = self._numbers[array].read(batch.arrays[array])
        for rows, fault in valid_values.count_faults(counts, missing):
            self.faults.add(batch, array, self.columns.count, rows, fault)
            counts = np.where(rows, 0.0, counts) if rows.any() else counts
        return counts

    def _weights(self, batch: Batch, count: Floats | None) -> tuple[Floats | None, Bools]:
        if not self.columns.weight:
            return None, np.zeros(0, np.bool_)
        array = max(self._numbers)
        weights, missing = self._numbers[array].read(batch.arrays[array])
        usable = ~missing if count is None else ~missing & (count > 0)
        for rows, fault in valid_values.weight_faults(weights):
            self.faults.add(batch, array, self.columns.weight, rows & usable, fault)
            usable &= ~rows
        return np.where(usable, weights, 0.0), missing

    def _status(self, kinds: _Kinds, array: int, needed: Bools) -> Bools:
        texts, which = kinds.texts(array)
        verdicts = [fields.status(text) for text in texts]
        self._refuse(
            kinds, array, needed & np.array([each is None for each in verdicts])[which], valid_values.NOT_A_STATUS
        )
        return np.array([bool(verdict) for verdict in verdicts])[which]

    def _effort(self, kinds: _Kinds, answered: Bools, presence: list[Bools]) -> Ints:
        if presence and self.columns.kind:
            return np.where(answered, np.sum(presence, axis=0), 0)
        for array in self._arrays(Use.EFFORT):
            texts, which = kinds.texts(array)
            verdicts = [valid_values.effort(text, self.columns, self._missing[array]) for text in texts]
            for fault in dict.fromkeys(verdict for verdict in verdicts if isinstance(verdict, Fault)):
                self._refuse(kinds, array, answered & np.array([each == fault for each in verdicts])[which], fault)
            efforts = np.array([0 if isinstance(verdict, Fault) else verdict for verdict in verdicts])
            return np.where(answered, efforts[which], 0)
        return answered.astype(np.int64)

    def _without(self, kinds: _Kinds, kept: Bools, lacking: dict[int, Bools]) -> Bools:
        """Refuse or drop the kinds that lack a value in a column."""
        for array, lacks in lacking.items():
            lacks = lacks & kept
            if not lacks.any():
                continue
            need = self._needs[array]
            if self.columns.missing == "drop":
                self.dropped[need.name] += int(kinds.units[lacks].sum())
                self._note_doubtful_code(kinds, array, lacks)
            else:
                of_respondents = need.use is Use.EFFORT or need.flag == "--class"
                self._refuse(kinds, array, lacks, valid_values.missing_value(self.columns, of_respondents))
            kept = kept & ~lacks
        return kept

    def _note_doubtful_code(self, kinds: _Kinds, array: int, dropped: Bools) -> None:
        """9 may mean "refused" among the answers, and yet be a ninth attempt, stratum or month."""
        need, codes = self._needs[array], self._missing[array].shared_numbers
        if not codes or (need.use is Use.LABEL and self.vocabularies[array].role.of_respondents):
            return
        most = (self.columns.max_effort or MAX_EFFORT) if need.use is Use.EFFORT else np.inf
        for row in np.flatnonzero(dropped[kinds.of_row]).tolist():
            text = kinds.batch.arrays[array][row].as_py()
            if (code := fields.small_number(text)) and code in codes and 0 < code <= most:
                self.doubtful_codes.setdefault(need.name, text.strip())
                return

    def _labels(self, kinds: _Kinds, array: int, needed: Bools) -> Ints:
        vocabulary = self.vocabularies[array]
        texts, which = kinds.texts(array)
        used = np.flatnonzero(np.bincount(which[needed]))
        numbers = np.full(len(texts), NOT_RECORDED)
        numbers[used] = vocabulary.numbers([texts[index] for index in used.tolist()])
        if vocabulary.role.known is not None:
            hint = f"the model has {listed(vocabulary.role.known)}; recode it, or fit a model that has it."
            self._refuse(kinds, array, needed & (numbers[which] == NOT_RECORDED), Fault("which the model lacks", hint))
        return np.where(needed, numbers[which], NOT_RECORDED)

    def _refuse(self, kinds: _Kinds, array: int, faulty: Bools, fault: Fault) -> None:
        if faulty.any():
            self.faults.add(kinds.batch, array, self._needs[array].name, faulty[kinds.of_row], fault)
