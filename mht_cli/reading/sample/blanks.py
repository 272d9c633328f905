"""Rows that lack a needed value: refused with the likely cause, or left out and counted."""

from collections import Counter
from collections.abc import Iterator, Mapping

import numpy as np

from mht_cli.arrays import Bools
from mht_cli.errors import InputError
from mht_cli.notice import Notice
from mht_cli.reading.columns.column import Column
from mht_cli.reading.columns.effort import IF_NONRESPONDENTS, EffortColumn
from mht_cli.reading.columns.faults import Fault
from mht_cli.reading.columns.rows import Rows
from mht_cli.reading.fields import small_number
from mht_cli.reading.sample.columns import SampleColumns
from mht_cli.reading.sample.participation import Responses
from mht_cli.sampling.status import Status
from mht_cli.wording import counted

_MANY_DROPPED = 20
_LARGE_PART_DROPPED = 0.02
_DROP = "fill it in, or pass --missing drop to leave such rows out."
_KEEP_THE_LIST = (
    "fill it in from the sample's records, since leaving nonrespondents out would overstate the response rate. If it "
    "is known for respondents only, remove the other rows and pass --list-size, one --by group at a time."
)
_PARTIALS = "fill it in, or pass --partials nonrespondent if partial interviews should not count as responses."


class Blanks:
    def __init__(self, file_name: str, columns: SampleColumns) -> None:
        self.dropped: Counter[str] = Counter()
        """Units, by the first column in which they lack a value."""
        self._file_name = file_name
        self._columns = columns
        self._doubtful_codes: dict[str, str] = {}
        self._dropped_nonrespondents: Counter[str] = Counter()
        self._kept = 0.0
        self._kept_nonrespondents = 0.0

    def remove(self, rows: Rows, responses: Responses, lacking: Mapping[Column, Bools]) -> Bools:
        """Which of the entries have units and lack no value."""
        kept = rows.units > 0
        for column, lacks in lacking.items():
            lacks = lacks & kept
            if not lacks.any():
                continue
            if self._columns.missing == "drop":
                self.dropped[column.name] += int(rows.units[lacks].sum())
                self._dropped_nonrespondents[column.name] += int(rows.units[lacks & ~responses.answered].sum())
                self._note_doubtful_code(rows, column, lacks)
            else:
                self._refuse(rows, responses, column, lacks)
            kept &= ~lacks
        listed = rows.units * (kept & ~responses.ineligible)
        self._kept += listed.sum()
        self._kept_nonrespondents += listed[~responses.answered].sum()
        return kept

    def check_list(self) -> None:
        """A column that only respondents have must not empty the list of its nonrespondents."""
        lost = self._dropped_nonrespondents.total()
        if lost > max(self._kept_nonrespondents, self.dropped.total() - lost):
            [(column, _)] = self._dropped_nonrespondents.most_common(1)
            raise InputError(
                f"{self._file_name}: {column} is blank for most nonrespondents, so --missing drop would take "
                f"{counted(lost, 'unit')} off the list.",
                _KEEP_THE_LIST,
            )

    def warnings(self, answer_column: str) -> Iterator[Notice]:
        for column, code in self._doubtful_codes.items():
            yield Notice(
                "na_value_may_be_real",
                f"Rows whose {column} is {code} were left out because --na-values names {code}, but that could be a "
                f"real value there. Tie the code to its column, as in --na-values {answer_column}={code}.",
            )
        dropped = self.dropped.total()
        if dropped >= _MANY_DROPPED and (part := dropped / (self._kept + dropped)) > _LARGE_PART_DROPPED:
            yield Notice(
                "many_dropped",
                f"--missing drop left out {dropped:,} units, {part:.0%} of the file, and nothing corrects for them. If "
                "they differ from the rest, the shares are biased; if they are mostly respondents, or mostly "
                "nonrespondents, so is the response rate. Fill the blanks in, or give them a label such as 'unknown'.",
            )

    def notes(self) -> Iterator[str]:
        for column, units in self.dropped.items():
            yield f"Left out {counted(units, 'unit')} with no value for {column}."

    def _refuse(self, rows: Rows, responses: Responses, column: Column, lacks: Bools) -> None:
        partial = lacks & responses.answered & (responses.status == Status.PARTIAL)
        rows.refuse(column, lacks & ~responses.answered, Fault("", _KEEP_THE_LIST))
        rows.refuse(column, partial, Fault("", _PARTIALS))
        rows.refuse(column, lacks & responses.answered & ~partial, Fault("", self._respondents_hint(column)))

    def _respondents_hint(self, column: Column) -> str:
        if self._columns.whole_list or not (isinstance(column, EffortColumn) or column.flag == "--class"):
            return _DROP
        return f"{IF_NONRESPONDENTS} Only if they did respond: {_DROP}"

    def _note_doubtful_code(self, rows: Rows, column: Column, dropped: Bools) -> None:
        """9 may mean "refused" among the answers, and yet be a ninth attempt, stratum or month."""
        codes = set(filter(column.could_hold, column.missing.shared_numbers))
        if not codes or column.name in self._doubtful_codes:
            return
        texts = column.texts(rows.batch)
        for row in np.flatnonzero(rows.by_row(dropped)).tolist():
            if small_number(text := texts[row].as_py()) in codes:
                self._doubtful_codes[column.name] = text.strip()
                return
