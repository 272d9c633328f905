"""Reads what makes a row a member of the sample: its count, its weight, and whether it responded."""

from collections.abc import Mapping
from dataclasses import dataclass

from mht_cli.arrays import Bools, Floats
from mht_cli.errors import InputError
from mht_cli.limits import MAX_UNITS
from mht_cli.notice import Notice
from mht_cli.reading.columns.column import Column, ColumnSet
from mht_cli.reading.columns.count import CountColumn
from mht_cli.reading.columns.effort import MISSING_EFFORT
from mht_cli.reading.columns.label import LabelColumn
from mht_cli.reading.columns.na_values import absent_na_columns
from mht_cli.reading.columns.rows import Rows
from mht_cli.reading.files.dataset import Batch
from mht_cli.reading.sample.blanks import Blanks
from mht_cli.reading.sample.call_log import call_log_warnings
from mht_cli.reading.sample.columns import SampleColumns
from mht_cli.reading.sample.design_weights import DesignWeights
from mht_cli.reading.sample.merged_cells import refuse_merged_cells
from mht_cli.reading.sample.participation import Participation, Responses
from mht_cli.reading.sample.total_rows import TotalRows
from mht_cli.wording import counted


@dataclass(frozen=True)
class Amounts:
    """One value a row, or None where there is no such column."""

    count: Floats | None
    weight: Floats | None
    lacks_weight: Bools | None

    @property
    def marks(self) -> list[Bools]:
        """What rows must agree in, beside their texts, to be judged as one."""
        marks = [each > 0 for each in (self.count, self.weight) if each is not None]
        return marks if self.lacks_weight is None else [*marks, self.lacks_weight]


class SampleReader:
    def __init__(self, wanted: ColumnSet, columns: SampleColumns) -> None:
        self.participation = Participation(wanted, columns)
        self.blanks = Blanks(wanted.dataset.name, columns)
        self.totals = TotalRows(wanted, columns.count, columns.weight)
        self.rows = 0
        """The data rows read so far."""
        self._wanted = wanted
        self._dataset = wanted.dataset
        self._columns = columns
        self._warnings: list[Notice] = []
        self._counts = CountColumn(wanted, columns.count, "--count") if columns.count else None
        self._weights = DesignWeights(wanted, columns.weight, columns.missing == "drop") if columns.weight else None

    @property
    def decimal_mark(self) -> str:
        marks = (column.decimal_mark for column in (self._counts, self._weights and self._weights.column) if column)
        return next(filter(None, marks), self._dataset.decimal)

    def amounts(self, batch: Batch) -> Amounts:
        self.rows += len(batch)
        count = self._counts.read(batch) if self._counts else None
        return Amounts(count, *(self._weights.column.read(batch, count) if self._weights else (None, None)))

    def kept(self, rows: Rows, amounts: Amounts, responses: Responses, lacking: Mapping[Column, Bools]) -> Bools:
        """The entries that stay. `lacking` says which lack a value in the caller's own columns."""
        if self.rows == len(rows.batch):
            self._check_layout(rows, responses)
        efforts = self.participation.efforts
        lacking = {**({efforts: responses.effort == MISSING_EFFORT} if efforts else {}), **lacking}
        if self._weights and amounts.weight is not None and amounts.lacks_weight is not None:
            weights, missing = rows.by_entry(amounts.weight), rows.by_entry(amounts.lacks_weight)
            lacking[self._weights.column] = self._weights.lacking(rows, responses, weights, missing)
            kept = self.blanks.remove(rows, responses, lacking)
            self._weights.count(rows, responses, missing, kept)
        else:
            kept = self.blanks.remove(rows, responses, lacking)
        kept &= ~rows.refused
        self.participation.count(rows, responses, kept)
        self.totals.add(rows, amounts.count, amounts.weight, (rows.units > 0) & ~kept)
        self.totals.suspect(rows, amounts.weight, responses.over_max)
        return kept

    def _check_layout(self, rows: Rows, responses: Responses) -> None:
        """On the first rows."""
        has_counts = bool(self._counts)
        for column in self._wanted.members:
            if isinstance(column, LabelColumn) and (has_counts or not column.role.may_be_blank):
                # A row whose count is 0 may be the one that holds the label.
                needed = (
                    responses.responded | (rows.units == 0) if column.role.of_respondents else ~responses.ineligible
                )
                refuse_merged_cells(self._dataset.name, rows, column, needed, has_counts)
        if (self._columns.responded or self._columns.status) and not has_counts:
            self._warnings += call_log_warnings(self._wanted, rows.by_row(responses.answered))

    def check(self) -> None:
        """After the last row."""
        self._warnings += absent_na_columns(self._wanted)
        self.totals.check()
        self._wanted.faults.raise_if_any()
        self.blanks.check_list()
        if self._weights:
            self._weights.check()

    def warnings(self, answer_column: str) -> list[Notice]:
        weights = self._weights.warnings() if self._weights else ()
        return [*self._warnings, *self.blanks.warnings(answer_column), *weights]

    def notes(self) -> tuple[str, ...]:
        return (*self._dataset.notes(), *self.blanks.notes(), *self.participation.notes())

    def check_units(self, units: float) -> None:
        if units > MAX_UNITS:
            raise InputError(
                f"{self._dataset.name}: {self._columns.count} adds up to more than {MAX_UNITS:,}, which is the limit.",
                "check that --count names the number of units that each row stands for.",
            )

    def no_respondents(self) -> InputError:
        name, columns, dropped = self._dataset.name, self._columns, self.blanks.dropped
        if not self.rows:
            return InputError(f"{name} has a header but no rows.", "check the export that made the file.")
        if dropped:
            cause = f"{counted(dropped.total(), 'unit')} had no {' or no '.join(dropped)}"
            return InputError(f"{name} has no respondents left: {cause}.", "check those columns, and --na-values.")
        if self.participation.over_max:
            return InputError(
                f"{name} has no respondents within --max-attempts {columns.max_effort}.", "raise --max-attempts."
            )
        telling = filter(None, (*columns.wave_columns[-1:], columns.responded, columns.status, columns.count))
        return InputError(f"{name} has no respondents.", f"check the values of {' and '.join(telling)}.")
