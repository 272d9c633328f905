"""Values that cannot be right. The first in the file is reported, with the number of rows that share its fault."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mht_cli.arrays import Bools
from mht_cli.errors import InputError
from mht_cli.reading.files.dataset import Batch
from mht_cli.wording import quoted

IF_A_CODE = "if it is a code for a missing value, name it in --na-values."

_ROWS_WORTH_COUNTING = 100_000
_PLAIN_NUMBER = re.compile(r"-?[0-9]{1,12}(\.[0-9]{1,12})?")


@dataclass(frozen=True)
class Fault:
    """The message reads: column, "is", the value, `complaint`."""

    complaint: str
    hint: str


def _shown(text: str) -> str:
    text = text.strip()
    if not text:
        return "blank"
    return text if _PLAIN_NUMBER.fullmatch(text) else quoted(text)


class Faults:
    def __init__(self, name: str) -> None:
        self._name = name
        self._rows: Counter[tuple[str, Fault]] = Counter()
        self._first: tuple[str, Fault, str, Callable[[], str]] | None = None
        self._first_at: tuple[Batch, int] | None = None

    def add(self, batch: Batch, array: int, column: str, rows: Bools, fault: Fault) -> None:
        """Record the fault of these rows, whose values are in `batch.arrays[array]`. Batches come in order."""
        if not rows.any():
            return
        self._rows[column, fault] += int(rows.sum())
        row = int(np.argmax(rows))
        if self._first_at is None or (self._first_at[0] is batch and row < self._first_at[1]):
            self._first_at = batch, row
            self._first = column, fault, batch.arrays[array][row].as_py(), lambda: batch.place(row)

    def raise_if_many(self) -> None:
        """Spare the user a long wait for an exact count."""
        if self._rows.total() > _ROWS_WORTH_COUNTING:
            self.raise_if_any(finished=False)

    def raise_if_any(self, finished: bool = True) -> None:
        if self._first is None:
            return
        column, fault, value, place = self._first
        rows = self._rows[column, fault]
        tally = f" ({'' if finished else 'at least '}{rows:,} such rows)" if rows > 1 else ""
        reason = fault.complaint or ("which counts as missing" if value.strip() else "")
        complaint = f", {reason}" if reason else ""
        raise InputError(f"{self._name}, {place()}: {column} is {_shown(value)}{complaint}{tally}.", fault.hint)
