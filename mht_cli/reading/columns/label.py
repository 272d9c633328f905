"""A column of categories."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from mht_cli.arrays import Bools, Ints
from mht_cli.reading.columns.column import Column, ColumnSet
from mht_cli.reading.columns.faults import Fault
from mht_cli.reading.columns.label_role import LabelRole
from mht_cli.reading.columns.rows import Rows
from mht_cli.reading.columns.vocabulary import Vocabulary
from mht_cli.reading.files.dataset import Use
from mht_cli.sampling.factor import NOT_RECORDED
from mht_cli.wording import listed


class LabelColumn(Column):
    use = Use.LABEL
    exclusive = False

    def __init__(self, wanted: ColumnSet, role: LabelRole) -> None:
        super().__init__(wanted, role.name, role.flag)
        self.role = role
        self.vocabulary = Vocabulary(role, wanted.dataset.name, wanted.options.exact_labels, self.codebook)

    def blanks(self, rows: Rows) -> Bools:
        texts, which = rows.texts(self)
        verdicts = [self._is_missing(text) for text in texts]
        return np.array(verdicts).take(which) if any(verdicts) else np.zeros(len(which), np.bool_)

    def answers(self, rows: Rows, needed: Bools) -> NDArray[np.signedinteger[Any]]:
        """As `read`, but a blank is NOT_RECORDED too, and the numbers are of the narrowest type."""
        texts, which = rows.texts(self)
        if any(text not in self.vocabulary and not self._is_missing(text) for text in texts):
            self.read(rows, needed & ~self.blanks(rows))
        numbers = self.vocabulary.met(texts)
        # One more than the greatest must fit too, for a level of blanks.
        table = np.array([NOT_RECORDED, *numbers], np.min_scalar_type(-3 - max(numbers)))
        return table.take((which + 1) * needed)

    def read(self, rows: Rows, needed: Bools) -> Ints:
        """The vocabulary's number for each needed entry's spelling, and NOT_RECORDED for the others."""
        texts, which = rows.texts(self)
        used = np.flatnonzero(np.bincount(which[needed]))
        numbers = np.full(len(texts), NOT_RECORDED)
        numbers[used] = self.vocabulary.numbers([texts[index] for index in used.tolist()])
        if self.role.known is not None:
            hint = f"the model has {listed(self.role.known)}; recode it, or fit a model that has it."
            rows.refuse(self, needed & (numbers[which] == NOT_RECORDED), Fault("which the model lacks", hint))
        return np.where(needed, numbers[which], NOT_RECORDED)

    def could_hold(self, code: float) -> bool:
        return code > 0 and not self.role.of_respondents

    def _if_absent(self) -> str:
        if self.flag in ("--split", "--margins"):
            return "spell it as the survey does, in the margins or wherever else it is named."
        return super()._if_absent()

    def _is_missing(self, text: str) -> bool:
        return not text or (text not in self.vocabulary and self.missing.has_label(text))
