"""A Parquet file, with the labels and missing codes in its metadata."""

import json
from collections.abc import Sequence
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet

from mht_cli.output.datasets.names import distinct_names
from mht_cli.output.datasets.plain import labels_by_name, plain_column
from mht_cli.variables.column import Column
from mht_cli.variables.field_notes import field_metadata

_ROWS_IN_A_GROUP = 131_072


def write_parquet(columns: Sequence[Column], path: Path) -> list[str]:
    plain = [plain_column(column) for column in columns]
    names = distinct_names([column.name for column in columns])
    fields = [
        pa.field(name, each.values.type, metadata=field_metadata(each.codebook, each.storage))
        for name, each in zip(names, plain, strict=True)
    ]
    # pandas gives this back as a frame's `attrs`.
    schema = pa.schema(fields, {"PANDAS_ATTRS": json.dumps(labels_by_name(columns))})
    # A dictionary would take all lettered missing values for one NaN.
    coded = [field.name for field in fields if not pa.types.is_floating(field.type)]
    with path.open("wb") as file:
        table = pa.Table.from_arrays([each.values for each in plain], schema=schema)
        pyarrow.parquet.write_table(table, file, _ROWS_IN_A_GROUP, use_dictionary=coded)
    return []
