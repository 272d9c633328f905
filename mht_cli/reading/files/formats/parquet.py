"""Parquet, streamed, reading only the columns that are wanted."""

from collections.abc import Generator, Sequence
from functools import partial

import pyarrow.parquet

from mht_cli.reading.files.compression import Content
from mht_cli.reading.files.dataset import Batch, Dataset, Request
from mht_cli.reading.files.formats.typed import BATCH_ROWS, array_text, as_requested, numbered_row, reading_as

_KIND = "a Parquet file"


class ParquetDataset(Dataset):
    def __init__(self, content: Content) -> None:
        super().__init__(content.name)
        self._path = content.path
        with reading_as(self.name, _KIND), self._path.open("rb") as file:
            self.header = tuple(pyarrow.parquet.ParquetFile(file).schema_arrow.names)

    def details(self) -> dict[str, str]:
        return {"format": "parquet"}

    def batches(self, requests: Sequence[Request]) -> Generator[Batch, None, None]:
        positions = sorted({request.position for request in requests})
        # Columns are chosen by name, which is sure only if no name is repeated or could be a path into a struct.
        by_name = len(set(self.header)) == len(self.header) and not any("." in self.header[at] for at in positions)
        names = [self.header[position] for position in positions] if by_name else None
        first = 0
        with reading_as(self.name, _KIND), pyarrow.OSFile(bytes(self._path)) as file:
            parquet = pyarrow.parquet.ParquetFile(file, page_checksum_verification=True)
            for rows in parquet.iter_batches(BATCH_ROWS, columns=names):
                if rows.num_rows:
                    rows.validate(full=True)
                    texts = {at: array_text(rows.column(self.header[at] if by_name else at)) for at in positions}
                    arrays = as_requested([texts[request.position] for request in requests], requests)
                    yield Batch(arrays, partial(numbered_row, first))
                    first += rows.num_rows
            if first != parquet.metadata.num_rows:
                raise ValueError(f"it declares {parquet.metadata.num_rows:,} rows, but holds {first:,}")
