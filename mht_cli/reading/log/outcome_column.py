"""A column of outcomes."""

import re
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from mht_cli.notice import Notice
from mht_cli.reading import fields
from mht_cli.reading.buffers import to_numpy
from mht_cli.reading.columns.column import Column, ColumnSet
from mht_cli.reading.columns.faults import Fault
from mht_cli.reading.files.dataset import Batch, Use
from mht_cli.reading.files.header import matching_columns
from mht_cli.reading.outcomes import UNKNOWN_OUTCOME, OutcomeCodes
from mht_cli.sampling.status import Status
from mht_cli.wording import listed

BLANK = -1
NO = -2
"""All that a column of yes and no says of a nonrespondent."""
_UNREAD = -3
_MOST_NAMED = 20
_LIKELY_NAME = re.compile(
    "outcome|result|disposition|respon(ded|se)|completed?|finished|interviewed|participated", re.I
)
_NO_OUTCOME = Fault("", "give the row its outcome, or write unknown.")


class OutcomeColumn(Column):
    use = Use.LABEL

    def __init__(self, wanted: ColumnSet, name: str, codes: OutcomeCodes, yes_or_no: bool) -> None:
        super().__init__(wanted, name, "--outcome")
        self._codes, self._yes_or_no = codes, yes_or_no
        self._meanings: dict[str, int] = {}
        self._unread: dict[str, None] = {}

    def read(self, batch: Batch, needed: bool = True) -> NDArray[np.int8]:
        """Statuses; BLANK where there is none, unless one is `needed`."""
        distinct = self.texts(batch).dictionary_encode()
        meanings = np.array([self._meaning(text) for text in distinct.dictionary.to_pylist()], dtype=np.int8)
        statuses: NDArray[np.int8] = meanings[to_numpy(distinct.indices, np.int32)]
        if meanings.min() < 0:
            self.refuse(batch, statuses == _UNREAD, UNKNOWN_OUTCOME)
            self.refuse(batch, (statuses == BLANK) & needed, _NO_OUTCOME)
        return statuses

    def other_unread(self) -> str:
        """A sentence, so that one run names all the codes that need a meaning."""
        return f" These need a meaning: {listed(list(self._unread), _MOST_NAMED)}." if len(self._unread) > 1 else ""

    def _meaning(self, text: str) -> int:
        if text not in self._meanings:
            label = self.codebook.value_labels.get(text, "")
            status: int | None = self._codes.status(text, label)
            if status is None and self._yes_or_no and (said := fields.status(label or text)) is not None:
                status = Status.INTERVIEW if said else NO
            self._meanings[text] = status if status is not None else BLANK if self.missing.has_label(text) else _UNREAD
            if self._meanings[text] == _UNREAD:
                self._unread[text.strip()] = None
        return self._meanings[text]

    def _if_absent(self) -> str:
        return "name each call's result with --outcome; for a web or mail survey pass --completed, for a panel --wave."


class _LabelledOutcomeColumn(OutcomeColumn):
    """Read by its codes, since AAPOR labels 2.3, 3.9 and 4.9 alike, and an outcomes file may give either."""

    use = Use.COPY


def outcome_not_named(names: Iterable[str], what_counted: str) -> tuple[Notice, ...]:
    """A warning, if one of these columns looks as if it should have been --outcome."""
    name = next((name for name in names if _LIKELY_NAME.fullmatch(name)), None)
    message = (
        f"Every {what_counted} was counted as an interview. If the column {name} says otherwise, pass --outcome {name}."
    )
    return (Notice("outcome_not_named", message),) if name else ()


def outcome_column(wanted: ColumnSet, name: str, codes: OutcomeCodes, yes_or_no: bool = False) -> OutcomeColumn:
    """With `yes_or_no` it may merely say whether there was an interview."""
    dataset = wanted.dataset
    has_labels = any(dataset.codebook(position).value_labels for position in matching_columns(dataset.header, name))
    return (_LabelledOutcomeColumn if has_labels else OutcomeColumn)(wanted, name, codes, yes_or_no)
