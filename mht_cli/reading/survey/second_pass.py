"""A second pass over a survey: every row as it was, with its entry in the tally."""

from collections.abc import Generator
from contextlib import closing
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from mht_cli.arrays import Floats, Ints
from mht_cli.errors import InputError
from mht_cli.reading.files.dataset import Request, Use
from mht_cli.reading.files.source import Source
from mht_cli.reading.survey.columns import Columns
from mht_cli.reading.survey.entry_index import NO_ENTRY, NOT_MET
from mht_cli.reading.survey.row_keys import KeyReader
from mht_cli.reading.survey.tally import SurveyReading


@dataclass(frozen=True)
class RowBatch:
    columns: list[pa.Array]
    """The text of each column of the header."""
    entry: Ints
    """Each row's position in the tally; -1 if it was dropped, is ineligible, or has the count 0."""
    weight: Floats
    """The design weight of one unit; 1 without weights, and 0 where there is none."""
    count: Floats


class RowStream:
    def __init__(self, source: Source, columns: Columns, reading: SurveyReading) -> None:
        self._source = source
        self._columns = columns
        self._reading = reading
        self._dataset = source.dataset(columns.names())
        self.header = self._dataset.header
        self.delimiter = self._dataset.delimiter
        self.decimal = reading.decimal

    def __iter__(self) -> Generator[RowBatch, None, None]:
        reader = KeyReader(self._source, self._columns)
        for column in reader.labels:
            column.vocabulary = self._reading.index.vocabularies[column.role]
        requests, labelled = reader.wanted.requests, {column.position for column in reader.labels}
        copies = [Request(at, Use.LABEL_COPY if at in labelled else Use.COPY) for at in range(len(self.header))]
        with closing(self._dataset.batches([*requests, *copies])) as batches:
            for batch in batches:
                rows = reader.read(batch)
                entries = np.full(len(rows.kept), NO_ENTRY)
                entries[rows.kept] = self._reading.index.entries(rows.keys)
                if (entries == NOT_MET).any():
                    raise self._changed()
                yield RowBatch(
                    columns=list(batch.arrays[len(requests) :]),
                    entry=entries[rows.kind],
                    weight=np.ones(len(batch)) if rows.weight is None else rows.weight,
                    count=np.ones(len(batch)) if rows.count is None else rows.count,
                )
        if reader.sample.rows != self._reading.rows or self._source.has_changed():
            raise self._changed()

    def _changed(self) -> InputError:
        return InputError(f"{self._source.name} changed while it was being read.", "run again once it is complete.")


def stream_rows(source: Source, columns: Columns, reading: SurveyReading) -> RowStream:
    """`reading` is what `read_survey` gave for the same source and columns."""
    return RowStream(source, columns, reading)
