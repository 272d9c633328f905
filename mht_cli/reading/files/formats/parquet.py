"""Parquet, streamed, reading only the columns that are wanted."""

from collections.abc import Generator, Sequence
from dataclasses import replace
from functools import partial

import pyarrow as pa
import pyarrow.parquet

from mht_cli.parallel.progress import stage
from mht_cli.reading.files.compression import Content
from mht_cli.reading.files.dataset import Batch, Dataset, Request
from mht_cli.reading.files.formats.held import column_text
from mht_cli.reading.files.formats.typed import BATCH_ROWS, array_text, numbered_row, reading_as
from mht_cli.reading.files.options import FileOptions
from mht_cli.variables.codebook import Codebook
from mht_cli.variables.column import Column
from mht_cli.variables.field_notes import described_by, stored_values

_KIND = "a Parquet file"
_EXTENSION = b"ARROW:extension:name"


class ParquetDataset(Dataset):
    def __init__(self, content: Content, options: FileOptions) -> None:
        super().__init__(content.name)
        self._path, self._options = content.path, options
        with reading_as(self.name, _KIND), self._path.open("rb") as file:
            self._schema = pyarrow.parquet.ParquetFile(file).schema_arrow
            self._described = [described_by(field) for field in self._schema]
        self.header = tuple(self._schema.names)
        if any((field.metadata or {}).get(_EXTENSION, b"").startswith(b"pandas.") for field in self._schema):
            # Periods and intervals are bare numbers until pandas has told Arrow its types, which converting one does.
            import pandas

            pa.array(pandas.period_range("2000", periods=1, freq="M").array)

    def details(self) -> dict[str, str]:
        return {"format": "parquet"}

    def codebook(self, position: int) -> Codebook:
        codebook = self._described[position][0]
        if not pa.types.is_dictionary(self._schema.field(position).type):
            return codebook
        first = next((arrays[position] for arrays in self._arrays([position])), None)
        return replace(codebook, categories=tuple(array_text(first.dictionary).to_pylist())) if first else codebook

    def batches(self, requests: Sequence[Request]) -> Generator[Batch, None, None]:
        first = 0
        for arrays in self._arrays(sorted({request.position for request in requests})):
            with reading_as(self.name, _KIND):
                batch = Batch(
                    [self._text(arrays[each.position], each) for each in requests], partial(numbered_row, first)
                )
            yield batch
            first += len(batch)

    def whole_columns(self, decimal: str | None = None) -> list[Column]:
        batches, columns = list(self._arrays(range(len(self.header)))), []
        for at, (codebook, storage) in enumerate(self._described):
            values = pa.chunked_array([stored_values(arrays[at], storage) for arrays in batches])
            columns.append(Column(self.header[at], values, codebook, storage))
        return columns

    def _text(self, array: pa.Array, request: Request) -> pa.Array:
        column = Column(self.header[request.position], pa.chunked_array([array]), *self._described[request.position])
        return column_text(column, request, self._options)

    def _arrays(self, positions: Sequence[int]) -> Generator[dict[int, pa.Array], None, None]:
        # Columns are chosen by name, which is sure only if no name is repeated or could be a path into a struct.
        by_name = len(set(self.header)) == len(self.header) and not any("." in self.header[at] for at in positions)
        names = [self.header[position] for position in positions] if by_name else None
        with reading_as(self.name, _KIND), pyarrow.OSFile(bytes(self._path)) as file, stage("Reading") as found:
            parquet = pyarrow.parquet.ParquetFile(file, page_checksum_verification=True)
            found.total = parquet.metadata.num_rows
            for rows in parquet.iter_batches(BATCH_ROWS, columns=names):
                if rows.num_rows:
                    rows.validate(full=True)
                    yield {at: rows.column(self.header[at] if by_name else at) for at in positions}
                    found.done += rows.num_rows
            if found.done != found.total:
                raise ValueError(f"it declares {found.total:,} rows, but holds {found.done:,}")
