"""A case's status, attempts and calls as text, beside the columns that were read."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from mht_cli.fieldwork.case_table import MADE_COLUMNS, CaseColumn, CaseTable
from mht_cli.reading.buffers import number_array, text_array
from mht_cli.sampling.status import Status


def all_columns(table: CaseTable) -> tuple[CaseColumn, ...]:
    """In the order in which they are written."""

    def spelled(name: str, words: Iterable[object], values: NDArray[np.integer]) -> CaseColumn:
        return CaseColumn(name, text_array(list(map(str, words))).take(number_array(values)), table.ids.origin)

    status, attempts, calls_made = MADE_COLUMNS
    return (
        table.ids,
        spelled(status, (each.word for each in Status), table.status),
        spelled(attempts, ["", *range(1, table.attempts.max() + 1)], table.attempts),
        spelled(calls_made, range(table.calls_made.max() + 1), table.calls_made),
        *table.columns,
    )
