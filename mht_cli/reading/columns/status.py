"""A column that says how each case ended."""

import numpy as np

from mht_cli.arrays import Bools, Ints
from mht_cli.reading import fields
from mht_cli.reading.columns.column import Column, ColumnSet
from mht_cli.reading.columns.faults import Fault
from mht_cli.reading.columns.rows import Rows
from mht_cli.reading.files.dataset import Use
from mht_cli.reading.outcomes import UNKNOWN_OUTCOME, OutcomeCodes
from mht_cli.sampling.status import Status

_BLANK = Fault("", "every case needs a status. Write unknown for one that was never tried.")
_YES_OR_NO = Fault(
    UNKNOWN_OUTCOME.complaint,
    f"for a column of 1 and 0, or yes and no, pass --responded. Otherwise {UNKNOWN_OUTCOME.hint}",
)


class StatusColumn(Column):
    use = Use.STATUS

    def __init__(self, wanted: ColumnSet, name: str, outcomes: OutcomeCodes) -> None:
        super().__init__(wanted, name, "--status")
        self._outcomes = outcomes
        self._code_of_label = {label: code for code, label in self.codebook.value_labels.items()}

    def read(self, rows: Rows, needed: Bools) -> Ints:
        """Values of `Status`; OTHER for an entry that is refused."""
        texts, which = rows.texts(self)
        verdicts = [self._status(text) for text in texts]
        for fault in dict.fromkeys(verdict for verdict in verdicts if isinstance(verdict, Fault)):
            rows.refuse(self, needed & np.array([verdict == fault for verdict in verdicts])[which], fault)
        return np.array([Status.OTHER if isinstance(verdict, Fault) else verdict for verdict in verdicts])[which]

    def _status(self, text: str) -> Status | Fault:
        labels = self.codebook.value_labels
        code = text if text in labels else self._code_of_label.get(text, text)
        status = self._outcomes.status(code, labels.get(code, ""))
        if status is not None:
            return status
        if fields.is_blank(text):
            return _BLANK
        return UNKNOWN_OUTCOME if fields.status(text) is None else _YES_OR_NO
