"""What orders the rows of a log: a column, a date and a time of day, or the file itself."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mht_cli.arrays import Floats
from mht_cli.fieldwork.case_table import Findings
from mht_cli.fieldwork.moments import DAY, Moments
from mht_cli.reading.buffers import text_bytes
from mht_cli.reading.columns.column import ColumnSet
from mht_cli.reading.columns.faults import Fault
from mht_cli.reading.columns.times.column import DateOrder, TimeColumn
from mht_cli.reading.files.dataset import Batch
from mht_cli.reading.log.layout import LogLayout
from mht_cli.wording import counted

_NO_TIME = Fault("", "give the row its time; or, if each case's rows are in order in the file, leave out --time.")
_NO_HOUR = Fault("not a time of day", "write it as in 14:05.")
_MIDNIGHT_PACKED = 240_001
# Spreadsheets and databases put a time of day on their calendar's first day.
_DAY_ZERO = r"^\s*(1899-12-3[01]|1900-01-01|1960-01-01|1970-01-01)[ T]"


class _TimeOfDay(TimeColumn):
    """Beside a date, only the order within the day matters, so 1405, 14.05 and 0.587 all serve for 14:05."""

    def texts(self, batch: Batch) -> pa.Array:
        texts = super().texts(batch)
        return pc.replace_substring_regex(texts, _DAY_ZERO, "") if b"-" in text_bytes(texts) else texts

    def why_unsortable(self, numbers: Sequence[str]) -> Fault | None:
        return None

    def seconds(self, batch: Batch, moments: Moments) -> Floats:
        if not self.as_numbers:
            return moments.instant
        self.refuse(batch, (moments.local < 0) | (moments.local >= _MIDNIGHT_PACKED), _NO_HOUR)
        return moments.local * (DAY / _MIDNIGHT_PACKED)


class CallTime:
    def __init__(self, wanted: ColumnSet, layout: LogLayout) -> None:
        self._order = DateOrder(wanted.dataset, layout.date_order)
        self._columns = [TimeColumn(wanted, name, "--time", self._order) for name in layout.time[:1]]
        self._clock = _TimeOfDay(wanted, layout.time[1], "--time", self._order) if len(layout.time) == 2 else None
        if self._clock:
            self._columns[0].as_clock, self._clock.as_clock = False, True
            self._columns.append(self._clock)
        self._rows = self._whole_days = 0

    @property
    def has_dates(self) -> bool:
        return bool(self._columns) and not (self._columns[0].as_numbers or self._columns[0].as_clock)

    def read(self, batch: Batch) -> Floats:
        self._rows += len(batch)
        if not self._columns:
            return np.arange(self._rows - len(batch), self._rows, dtype=np.float64)
        parts = [column.read(batch) for column in self._columns]
        for column, moments in zip(self._columns, parts, strict=True):
            column.refuse(batch, ~moments.known, _NO_TIME)
        self._whole_days += int(parts[-1].whole_day.sum())
        if self._clock is None:
            return parts[0].instant
        days: Floats = np.floor(parts[0].local if self._columns[0].as_numbers else parts[0].local / DAY)
        return days * DAY + self._clock.seconds(batch, parts[1])

    def findings(self) -> Findings:
        notes = self._order.notes()
        if 0 < self._whole_days < self._rows:
            notes += (f"Took the start of the day for {counted(self._whole_days, 'date')} with no time of day.",)
        if len(self._columns) == 1 and self._columns[0].as_clock:
            name = self._columns[0].name
            notes += (f"{name} has no dates, so all calls were taken as one day's. If not, pass --time DATE,{name}.",)
        return Findings(notes=notes, warnings=tuple(each for column in self._columns for each in column.warnings()))
