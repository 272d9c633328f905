"""A column that says who responded, to the survey or in one wave of it."""

import numpy as np

from mht_cli.arrays import Bools
from mht_cli.reading import fields
from mht_cli.reading.columns.column import Column
from mht_cli.reading.columns.faults import Fault
from mht_cli.reading.columns.rows import Rows
from mht_cli.reading.files.dataset import Use

_NEITHER = Fault(
    "not a yes or a no",
    "write 1/0, yes/no or true/false on every row. A column of outcome codes goes in --status; if the file has a row "
    "for each call, first make one for each case with `mht cases`.",
)


class YesNoColumn(Column):
    use = Use.STATUS

    def read(self, rows: Rows, needed: Bools) -> Bools:
        texts, which = rows.texts(self)
        verdicts = [fields.status(text) for text in texts]
        rows.refuse(self, needed & np.array([verdict is None for verdict in verdicts])[which], _NEITHER)
        return np.array([bool(verdict) for verdict in verdicts])[which]
