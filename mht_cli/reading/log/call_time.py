"""What orders the rows of a log: a column, a date and a time of day, or the file itself."""

import numpy as np

from mht_cli.arrays import Floats
from mht_cli.fieldwork.case_table import Findings
from mht_cli.fieldwork.moments import DAY
from mht_cli.reading.columns.column import ColumnSet
from mht_cli.reading.columns.faults import Fault
from mht_cli.reading.columns.times.column import DateOrder, TimeColumn
from mht_cli.reading.files.dataset import Batch
from mht_cli.reading.log.layout import LogLayout
from mht_cli.wording import counted

_NO_TIME = Fault("", "give the row its time; or, if each case's rows are in order in the file, leave out --time.")


class CallTime:
    def __init__(self, wanted: ColumnSet, layout: LogLayout) -> None:
        self._order = DateOrder(wanted.dataset, layout.date_order)
        self._columns = [TimeColumn(wanted, name, "--time", self._order) for name in layout.time]
        if len(self._columns) == 2:
            for column, as_clock in zip(self._columns, (False, True), strict=True):
                column.as_numbers, column.as_clock = False, as_clock
        self._rows = self._whole_days = 0

    def read(self, batch: Batch) -> Floats:
        self._rows += len(batch)
        if not self._columns:
            return np.arange(self._rows - len(batch), self._rows, dtype=np.float64)
        parts = [column.read(batch) for column in self._columns]
        for column, moments in zip(self._columns, parts, strict=True):
            column.refuse(batch, ~moments.known, _NO_TIME)
        self._whole_days += int(parts[-1].whole_day.sum())
        return parts[0].instant if len(parts) == 1 else parts[0].local // DAY * DAY + parts[1].instant

    def findings(self) -> Findings:
        notes = self._order.notes()
        if 0 < self._whole_days < self._rows:
            notes += (f"Took the start of the day for {counted(self._whole_days, 'date')} with no time of day.",)
        if len(self._columns) == 1 and self._columns[0].as_clock:
            name = self._columns[0].name
            notes += (f"{name} has no dates, so all calls were taken as one day's. If not, pass --time DATE,{name}.",)
        return Findings(notes=notes, warnings=tuple(each for column in self._columns for each in column.warnings()))
