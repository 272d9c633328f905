"""Columns in Arrow's types, which may carry the labels and missing codes of SPSS, Stata or SAS."""

from collections.abc import Generator, Sequence
from dataclasses import replace
from functools import partial

import pyarrow as pa

from mht_cli.reading.fields import MissingValues
from mht_cli.reading.files.dataset import Batch, Dataset, Request
from mht_cli.reading.files.formats.statistical.variable import Variable
from mht_cli.reading.files.formats.typed import BATCH_ROWS, as_requested, numbered_row
from mht_cli.reading.files.options import FileOptions
from mht_cli.variables.column import Column
from mht_cli.variables.field_notes import stored_values


def column_text(column: Column, request: Request, options: FileOptions) -> pa.Array:
    chunks, storage = column.values, column.storage
    array = chunks.chunk(0) if chunks.num_chunks == 1 else chunks.combine_chunks()
    if storage is None:
        return as_requested(array, request)
    values = stored_values(array, storage)
    variable = Variable(storage, column.codebook, MissingValues(options, column.name))
    return variable.text(values.to_pylist() if storage.kind == "string" else values.to_numpy(), request)


class HeldDataset(Dataset):
    """Whole columns that outlive their file."""

    def __init__(self, columns: Sequence[Column]) -> None:
        super().__init__("the rows")
        self._columns = columns
        self.header = tuple(column.name for column in columns)

    def details(self) -> dict[str, str]:
        return {}

    def batches(self, requests: Sequence[Request]) -> Generator[Batch, None, None]:
        for first in range(0, len(self._columns[0].values), BATCH_ROWS):
            rows = [replace(each, values=each.values[first : first + BATCH_ROWS]) for each in self._columns]
            arrays = [column_text(rows[request.position], request, FileOptions()) for request in requests]
            yield Batch(arrays, partial(numbered_row, first))
