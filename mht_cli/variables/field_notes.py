"""Labels, formats and missing codes in a Parquet file, which has no place of its own for them.

They stand as JSON in each field's metadata, under the key "mht". The field holds the codes.
"""

import json
from dataclasses import asdict

import numpy as np
import pyarrow as pa

from mht_cli.variables.codebook import Codebook
from mht_cli.variables.column import Storage

_KEY = b"mht"
_LARGEST = float(np.finfo(np.float64).max)


def field_metadata(codebook: Codebook, storage: Storage | None) -> dict[bytes, bytes] | None:
    notes: dict[str, object] = {"label": codebook.label, "value_labels": dict(codebook.value_labels)}
    if storage:
        # JSON has no infinity, which is the end of a range such as "90 and above".
        ranges = np.clip(storage.missing_numbers, -_LARGEST, _LARGEST).tolist()
        notes["storage"] = asdict(storage) | {"missing_numbers": ranges}
    return {_KEY: json.dumps(notes).encode()} if any(notes.values()) else None


def described_by(field: pa.Field) -> tuple[Codebook, Storage | None]:
    notes = json.loads((field.metadata or {}).get(_KEY, b"{}"))
    codebook = Codebook(notes.get("label", ""), notes.get("value_labels", {}))
    if not (stored := notes.get("storage")):
        return codebook, None
    # Another program may have changed the column, and kept its metadata.
    is_text = pa.types.is_string(field.type) or pa.types.is_large_string(field.type)
    is_number = pa.types.is_integer(field.type) or pa.types.is_floating(field.type)
    if not (is_text if stored["kind"] == "string" else is_number):
        return Codebook(codebook.label), None
    ranges = tuple((float(low), float(high)) for low, high in stored["missing_numbers"])
    return codebook, Storage(**stored | {"missing_numbers": ranges, "missing_texts": tuple(stored["missing_texts"])})


def stored_values(array: pa.Array, storage: Storage | None) -> pa.Array:
    """As a `Column` with this storage holds them."""
    if storage is None:
        return array
    if storage.kind == "string":
        return array.cast(pa.string()).fill_null("")
    return array.cast(pa.float64()).fill_null(np.nan)
