"""A pandas data frame as a dataset."""

import hashlib
from collections.abc import Generator, Sequence
from functools import partial
from typing import Any

import pandas as pd
import pyarrow as pa

from mht_cli.reading.files.dataset import Batch, Dataset, Request
from mht_cli.reading.files.formats.typed import BATCH_ROWS, array_text, as_requested, reading_as, values_text
from mht_cli.variables.codebook import Codebook
from mht_cli.variables.column import Column


class FrameDataset(Dataset):
    def __init__(self, name: str, frame: pd.DataFrame) -> None:
        super().__init__(name)
        self._frame = frame
        self.header = tuple(map(str, frame.columns))

    def details(self) -> dict[str, str]:
        return {"format": "data frame"}

    def codebook(self, position: int) -> Codebook:
        kind = self._frame.dtypes.iloc[position]
        if not isinstance(kind, pd.CategoricalDtype):
            return Codebook()
        return Codebook(categories=tuple(array_text(_series_array(kind.categories.to_series())).to_pylist()))

    def batches(self, requests: Sequence[Request]) -> Generator[Batch, None, None]:
        for first in range(0, len(self._frame), BATCH_ROWS):
            rows = self._frame.iloc[first : first + BATCH_ROWS]
            with reading_as(self.name, "a table", "convert its columns to text or numbers."):
                typed = {at: _series_array(rows.iloc[:, at]) for at in {request.position for request in requests}}
                arrays = [as_requested(typed[request.position], request) for request in requests]
            yield Batch(arrays, partial(_place, rows.index))

    def whole_columns(self, decimal: str | None = None) -> list[Column]:
        arrays = (_series_array(self._frame.iloc[:, at]) for at in range(len(self.header)))
        return [
            Column(name, array if isinstance(array, pa.ChunkedArray) else pa.chunked_array([array]), self.codebook(at))
            for at, (name, array) in enumerate(zip(self.header, arrays, strict=True))
        ]


def frame_digest(frame: pd.DataFrame) -> str:
    """Of the headings and values, not the index."""
    digest = hashlib.sha256(repr(list(map(str, frame.columns))).encode())
    for _, column in frame.items():
        try:
            hashes = pd.util.hash_pandas_object(column, index=False)
        except (TypeError, ValueError):
            hashes = pd.util.hash_pandas_object(column.map(ascii), index=False)
        digest.update(hashes.to_numpy().tobytes())
    return digest.hexdigest()


def _place(index: "pd.Index[Any]", row: int) -> str:
    return f"index {index[row]}"


def _series_array(series: "pd.Series[Any]") -> pa.Array:
    try:
        array = pa.array(series, from_pandas=True)
    except (pa.ArrowException, TypeError, ValueError, OverflowError):
        array = None  # Values of mixed types.
    # Arrow holds periods and intervals as numbers, which would make poor labels.
    if array is None or isinstance(getattr(array.type, "value_type", array.type), pa.BaseExtensionType):
        return values_text(series.astype(object).where(series.notna(), None))
    return array
