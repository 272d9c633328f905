"""Rows that lack a needed value: refused, or left out and counted."""

from collections import Counter
from collections.abc import Iterator, Mapping

import numpy as np

from mht_cli.arrays import Bools
from mht_cli.notice import Notice
from mht_cli.reading.columns.column import Column
from mht_cli.reading.columns.faults import Fault
from mht_cli.reading.columns.rows import Rows
from mht_cli.reading.fields import small_number
from mht_cli.reading.sample.columns import SampleColumns
from mht_cli.wording import counted

_ONLY_RESPONDENTS_HAVE = ("--class", "--attempts", "--responses")


class Blanks:
    def __init__(self, columns: SampleColumns) -> None:
        self.dropped: Counter[str] = Counter()
        """Units, by the first column in which they lack a value."""
        self._columns = columns
        self._doubtful_codes: dict[str, str] = {}

    def remove(self, rows: Rows, kept: Bools, lacking: Mapping[Column, Bools]) -> Bools:
        """Which of the kept entries lack no value."""
        for column, lacks in lacking.items():
            lacks = lacks & kept
            if not lacks.any():
                continue
            if self._columns.missing == "drop":
                self.dropped[column.name] += int(rows.units[lacks].sum())
                self._note_doubtful_code(rows, column, lacks)
            else:
                rows.refuse(column, lacks, Fault("", self._hint(column)))
            kept = kept & ~lacks
        return kept

    def warnings(self, answer_column: str) -> Iterator[Notice]:
        for column, code in self._doubtful_codes.items():
            yield Notice(
                "na_value_may_be_real",
                f"Rows whose {column} is {code} were left out because --na-values names {code}, but that could be a "
                f"real value there. Tie the code to its column, as in --na-values {answer_column}={code}.",
            )

    def notes(self) -> Iterator[str]:
        for column, units in self.dropped.items():
            yield f"Left out {counted(units, 'unit')} with no value for {column}."

    def _hint(self, column: Column) -> str:
        hint = "fill it in, or pass --missing drop to leave such rows out."
        if column.flag in _ONLY_RESPONDENTS_HAVE and not self._columns.whole_list:
            hint += " If they are nonrespondents, name the column that says so with --responded."
        return hint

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
