"""A column of a call log that describes the case, such as its weight, and so has one value in all its calls."""

import numpy as np
from numpy.typing import NDArray

from mht_cli.arrays import Ints
from mht_cli.fieldwork.case_table import CaseColumn, Findings
from mht_cli.reading.buffers import text_array
from mht_cli.reading.columns.column import Column, ColumnSet
from mht_cli.reading.columns.faults import Fault
from mht_cli.reading.fields import visible
from mht_cli.reading.files.dataset import Batch, Use
from mht_cli.reading.log.ids import short_enough, trimmed
from mht_cli.reading.log.numbering import Numbering
from mht_cli.reading.log.respelling import fit_for_csv

_BLANK = 0
_CHANGES = Fault(
    "but something else further up for the same case",
    "--keep takes columns that have one value for each case. Correct it, or leave this one out; a text that means "
    "no value, such as NA, can be named in --na-values.",
)


class KeptColumn(Column):
    use = Use.LABEL

    def __init__(self, wanted: ColumnSet, name: str) -> None:
        super().__init__(wanted, name, "--keep")
        self._dataset = wanted.dataset
        self._has_own_codes = bool(wanted.options.na_values)
        self._values = Numbering()
        self._values.numbers(text_array([""]))
        self._of_case = np.zeros(0, dtype=np.int32)

    def add(self, batch: Batch, case: NDArray[np.int32]) -> None:
        texts = self.texts(batch)
        spellings = trimmed(texts.dictionary)
        if self._has_own_codes:
            spellings = text_array(["" if self.missing.has_label(text) else text for text in spellings.to_pylist()])
        values = self._values.numbers(short_enough(self, batch, spellings.take(texts.indices)))
        if case.max() >= len(self._of_case):
            self._of_case = np.pad(self._of_case, (0, int(case.max()) + 1))
        news = np.flatnonzero((values != _BLANK) & (self._of_case[case] == _BLANK))
        firsts = news[np.unique(case[news], return_index=True)[1]]
        self._of_case[case[firsts]] = values[firsts]
        self.refuse(batch, (values != _BLANK) & (values != self._of_case[case]), _CHANGES)

    def column(self, order: Ints) -> tuple[CaseColumn, Findings]:
        dataset = self._dataset
        values, findings = fit_for_csv(dataset, self.position, self._values.texts())
        name, texts = visible(dataset.header[self.position]), values.take(self._of_case[order])
        return CaseColumn(name, texts, dataset.name, dataset.codebook(self.position)), findings
