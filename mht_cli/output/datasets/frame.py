"""Columns as a pandas data frame."""

from collections.abc import Collection, Sequence

import pandas as pd
import pyarrow as pa

from mht_cli.output.datasets.plain import labelled_column, labels_by_name, plain_column
from mht_cli.variables.column import Column


def data_frame(columns: Sequence[Column], labelled: Collection[int]) -> pd.DataFrame:
    """The columns at the positions `labelled` hold their value labels. All labels and missing codes are in `attrs`."""
    shown = [labelled_column(each) if at in labelled else each for at, each in enumerate(map(plain_column, columns))]
    frame = pd.DataFrame({at: _series(each.values) for at, each in enumerate(shown)})
    frame.columns = pd.Index([column.name for column in columns])
    frame.attrs = labels_by_name(columns)
    return frame


def _series(values: pa.ChunkedArray) -> object:
    """A whole number stays whole beside a blank."""
    nullable = {pa.int64(): pd.Int64Dtype()} if values.null_count else {}
    return values.to_pandas(date_as_object=False, types_mapper=nullable.get)
