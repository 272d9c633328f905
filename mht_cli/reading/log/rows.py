"""Going through the rows of a file of fieldwork records, and pointing at one of them afterwards."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from typing import TypeVar

import numpy as np
import pyarrow as pa

from mht_cli.arrays import Floats, Ints
from mht_cli.errors import InputError
from mht_cli.reading.buffers import to_numpy
from mht_cli.reading.columns.column import ColumnSet
from mht_cli.reading.files.dataset import Batch, Dataset, Request, Use
from mht_cli.reading.log.outcome_column import OutcomeColumn
from mht_cli.reading.outcomes import UNKNOWN_OUTCOME
from mht_cli.wording import listed

Read = TypeVar("Read")


def checked(wanted: ColumnSet, read: Callable[[Batch], Read]) -> Iterator[Read]:
    """What `read` makes of each batch. If it refused any value, that is raised before the end."""
    is_empty = True
    with closing(wanted.dataset.batches(wanted.requests)) as batches:
        for batch in batches:
            is_empty = False
            yield read(batch)
            _raise_faults(wanted, wanted.faults.raise_if_many)
    _raise_faults(wanted, wanted.faults.raise_if_any)
    if is_empty:
        raise InputError(f"{wanted.dataset.name} has a header but no rows.", "export it again, with its rows.")


def _raise_faults(wanted: ColumnSet, check: Callable[[], None]) -> None:
    try:
        check()
    except InputError as error:
        if error.hint != UNKNOWN_OUTCOME.hint:
            raise
        others = "".join(column.other_unread() for column in wanted.members if isinstance(column, OutcomeColumn))
        raise InputError(error.message + others, error.hint) from None


def place_of(dataset: Dataset, row: int) -> str:
    """It reads the file again, which is cheaper than remembering where every row was."""
    with closing(dataset.batches([Request(0, Use.COPY)])) as batches:
        for batch in batches:
            if row < len(batch):
                return batch.place(row)
            row -= len(batch)
    raise InputError(f"{dataset.name} changed while it was read.", "run the command again.")


def first_repeat(keys: pa.Array | Ints | Floats) -> tuple[int, int, int] | None:
    """The first row whose key came before, the row where it did, and the number of such rows."""
    numbers = to_numpy((keys if isinstance(keys, pa.Array) else pa.array(keys)).dictionary_encode().indices, np.int32)
    if numbers.max() == len(numbers) - 1:
        return None
    row = int(np.argmax(numbers != np.arange(len(numbers))))
    return row, int(numbers[row]), len(numbers) - 1 - int(numbers.max())


def refuse_repeat(dataset: Dataset, keys: pa.Array | Ints, describe: Callable[[int], str], remedy: str) -> None:
    if repeat := first_repeat(keys):
        row, earlier, rows = repeat
        tally = f" ({rows:,} such rows)" if rows > 1 else ""
        where = f"{dataset.name}, {place_of(dataset, row)}"
        raise InputError(
            f"{where}: {describe(row)} is there twice, first at {place_of(dataset, earlier)}{tally}.", remedy
        )


def as_argument(text: str) -> str:
    """As it would be typed after a flag, in any shell."""
    return text if re.fullmatch(r"[\w,.-]+", text) else f'"{text}"'


def examples(ids: pa.Array, rows: Sequence[int] | Ints) -> str:
    """As in "ids '007', '012', '031' and 5 more"."""
    rest = f" and {len(rows) - 3:,} more" if len(rows) > 3 else ""
    return f"{'id' if len(rows) == 1 else 'ids'} {listed([ids[int(row)].as_py() for row in rows[:3]])}{rest}"
