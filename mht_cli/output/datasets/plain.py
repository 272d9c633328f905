"""Columns of SPSS, Stata and SAS in the ordinary types of Parquet, pandas and Excel."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mht_cli.arrays import Floats
from mht_cli.output.datasets.inferred import with_type
from mht_cli.variables.clocks import Clock
from mht_cli.variables.codes import LARGEST_EXACT, code_texts, tags_of
from mht_cli.variables.column import Column, Storage
from mht_cli.variables.date_text import clock_texts, finest_needed

_CALENDAR = np.array(["0001-01-01", "10000-01-01"], "datetime64[us]")


def numbers_of(column: Column) -> Floats:
    """Those of a column with storage. A float of four bytes becomes the decimal that was typed."""
    values: Floats = column.values.to_numpy()
    if column.storage and column.storage.kind == "float":
        typed = pa.array(values.astype(np.float32)).cast(pa.string()).cast(pa.float64()).to_numpy()
        return np.where(values % 1 > 0, typed, values)
    return values


def are_whole(values: Floats, most: float = LARGEST_EXACT) -> bool:
    known = values[~np.isnan(values)]
    return bool(((np.abs(known) < most) & (known == np.floor(known))).all())


def plain_column(column: Column) -> Column:
    """Codes stay codes. A lettered missing value stays a NaN, and any other that is not declared becomes a null."""
    storage = column.storage
    if storage is None:
        return with_type(column)
    if storage.kind == "string":
        return column
    values = numbers_of(column)
    if storage.clock:
        return replace(column, values=pa.chunked_array([_dates(values, storage, storage.clock)]), storage=None)
    is_tagged = tags_of(values) > 0
    array = pa.array(values, mask=np.isnan(values) & ~is_tagged)
    if are_whole(values) and not is_tagged.any():
        array = array.cast(pa.int64())
    return replace(column, values=pa.chunked_array([array]), storage=replace(storage, kind="double"))


def labelled_column(column: Column) -> Column:
    """A plain column with each value label in place of its code, as a categorical in the codes' order."""
    labels, storage = column.codebook.value_labels, column.storage
    if not (labels and storage):
        return column
    if storage.kind == "string":
        coded = column.values.combine_chunks().dictionary_encode()
        codes, which = coded.dictionary.to_pylist(), coded.indices
    else:
        values = column.values.cast(pa.float64()).fill_null(np.nan).to_numpy()
        bits, which = np.unique(values.view(np.int64), return_inverse=True)
        codes = code_texts(bits.view(np.float64), storage.kind)
    texts = [labels.get(code) or code for code in codes]
    categories = pa.array([text for text in dict.fromkeys([*labels.values(), *texts]) if text], pa.string())
    indices = pc.index_in(pa.array(texts, pa.string()), categories).take(which)
    return replace(column, values=pa.chunked_array([pa.DictionaryArray.from_arrays(indices, categories)]), storage=None)


def labels_by_name(columns: Sequence[Column]) -> dict[Hashable, Any]:
    """For a data frame's `attrs`."""
    missing = {each.name: each.storage.missing_as_text() for each in columns if each.storage}
    found: dict[str, dict[str, Any]] = {
        "variable_labels": {each.name: each.codebook.label for each in columns},
        "value_labels": {each.name: dict(each.codebook.value_labels) for each in columns},
        "missing_codes": missing,
    }
    kept = {key: {name: value for name, value in values.items() if value} for key, values in found.items()}
    return {key: values for key, values in kept.items() if values}


def _dates(values: Floats, storage: Storage, clock: Clock) -> pa.Array:
    """Text for periods, and where a missing code or a far date stands among the others."""
    is_code = (tags_of(values) > 0) | storage.is_declared_missing(values)
    instants = clock.instants(np.where(is_code, np.nan, values))
    known = instants[~np.isnat(instants)]
    shows = finest_needed(clock, known)
    fits = len(known) == np.count_nonzero(is_code | ~np.isnan(values))
    if fits and shows == "time":
        return pa.array(instants - clock.origin)
    if fits and shows in ("date", "datetime") and ((_CALENDAR[0] <= known) & (known < _CALENDAR[1])).all():
        return pa.array(instants.astype("datetime64[D]") if shows == "date" else instants)
    dates = clock_texts(clock, np.where(is_code, np.nan, values), whole=True)
    return pa.array(
        [date or code or None for date, code in zip(dates, code_texts(values, "double"), strict=True)], pa.string()
    )
