"""Labels that are written once for a run of rows, as merged cells and pivot tables come out when saved as text."""

import numpy as np

from mht_cli.arrays import Bools
from mht_cli.errors import InputError
from mht_cli.reading.columns.label import LabelColumn
from mht_cli.reading.columns.rows import Rows
from mht_cli.wording import quoted

_FEWEST_BLANKS = 3
_BLANKS_A_LABEL = 5
"""Without counts, chance alone could give fewer."""


def refuse_merged_cells(file_name: str, rows: Rows, column: LabelColumn, needed: Bools, has_counts: bool) -> None:
    """For a file's first rows. To leave the blanks out would keep only the first row of each label."""
    positions = np.flatnonzero(rows.by_row(needed))
    blank = rows.by_row(column.blanks(rows))[positions]
    blanks, labels = np.count_nonzero(blank), np.count_nonzero(~blank)
    if labels < 2 or blank[0] or blanks < max(_FEWEST_BLANKS, labels * (0.5 if has_counts else _BLANKS_A_LABEL)):
        return
    texts, which = rows.texts(column)
    which = rows.by_row(which)[positions]
    written = which[~blank]
    # A code for a missing value is no empty cell, and a run's label differs from the one before it.
    if any(texts[index].strip() for index in np.unique(which[blank])) or (written[1:] == written[:-1]).any():
        return
    # Real blanks stand together in a table of counts, and in a sorted file. These follow most of the labels.
    if 2 * np.count_nonzero(~blank[:-1] & blank[1:]) <= labels:
        return
    first = int(np.argmax(blank))
    raise InputError(
        f"{file_name}, {rows.batch.place(int(positions[first]))}: {column.name} is blank under "
        f"{quoted(texts[which[first - 1]])}, and each of its labels is written only once for a run of rows, as in "
        "merged cells or a pivot table.",
        "fill each label down through its rows; or give the workbook itself, where the cells are merged.",
    )
