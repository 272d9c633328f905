"""A column of a call log that describes the case, such as its weight, and so has one value in all its calls."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from mht_cli.arrays import Ints
from mht_cli.errors import InputError
from mht_cli.fieldwork.case_table import CaseColumn, Findings
from mht_cli.reading.columns.column import Column, ColumnSet
from mht_cli.reading.fields import visible
from mht_cli.reading.files.dataset import Use
from mht_cli.reading.log.copied import with_decimal_points
from mht_cli.reading.log.ids import Numbering, trimmed
from mht_cli.reading.log.rows import place_of
from mht_cli.wording import quoted

_BLANK = 0


class KeptColumn(Column):
    use = Use.LABEL_COPY

    def __init__(self, wanted: ColumnSet, name: str) -> None:
        super().__init__(wanted, name, "--keep")
        self._dataset = wanted.dataset
        self._values = Numbering()
        self._values.numbers([pa.array([""])])
        self._of_case = np.zeros(0, dtype=np.int32)
        self._rows = 0

    def add(self, texts: Sequence[pa.Array], cases: Sequence[NDArray[np.int32]], case_count: int) -> None:
        values, case = np.concatenate(self._values.numbers([trimmed(each) for each in texts])), np.concatenate(cases)
        self._of_case = np.pad(self._of_case, (0, case_count - len(self._of_case)))
        news = np.flatnonzero((values != _BLANK) & (self._of_case[case] == _BLANK))
        firsts = news[np.unique(case[news], return_index=True)[1]]
        self._of_case[case[firsts]] = values[firsts]
        if (differ := (values != _BLANK) & (values != self._of_case[case])).any():
            row = int(np.argmax(differ))
            here, earlier = self._values.texts().take([values[row], self._of_case[case[row]]]).to_pylist()
            raise InputError(
                f"{self._dataset.name}, {place_of(self._dataset, self._rows + row)}: {self.name} is {quoted(here)}, "
                f"but {quoted(earlier)} further up for the same case.",
                "--keep takes columns that have one value for each case. Correct it, or leave this one out.",
            )
        self._rows += len(values)

    def column(self, order: Ints) -> tuple[CaseColumn, Findings]:
        dataset = self._dataset
        values, findings = with_decimal_points(dataset, self.position, self._values.texts())
        name, texts = visible(dataset.header[self.position]), values.take(self._of_case[order])
        return CaseColumn(name, texts, dataset.name, dataset.codebook(self.position)), findings
