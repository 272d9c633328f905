"""Any column as SPSS or Stata would hold it: text or doubles, with that system's dates and missing values."""

from dataclasses import replace
from itertools import count
from string import ascii_lowercase
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from mht_cli.arrays import Floats
from mht_cli.output.datasets.inferred import with_type
from mht_cli.output.datasets.plain import are_whole, numbers_of
from mht_cli.variables.clocks import MONTHS_IN, System, clock_of
from mht_cli.variables.codes import code_texts, tagged, tags_of
from mht_cli.variables.column import Column, Storage
from mht_cli.variables.date_text import finest_needed

_DATE_FORMATS = {
    "spss": {"date": "SDATE10", "datetime": "DATETIME20", "time": "TIME10", "month": "MOYR8", "quarter": "QYR8"},
    "stata": {"date": "%td", "datetime": "%tc", "time": "%tcHH:MM:SS", "month": "%tm", "quarter": "%tq"},
}


def recoded(column: Column, system: System) -> tuple[Column, dict[str, str]]:
    """With the new code of each missing code that the system cannot hold as it was."""
    column = _from_arrow(with_type(column), system) if column.storage is None else column
    storage = column.storage
    assert storage
    if storage.kind == "string":
        return column, {}
    values = numbers_of(column)
    if storage.system == system:
        return replace(column, values=pa.chunked_array([values])), {}
    is_code = (tags_of(values) > 0) | storage.is_declared_missing(values)
    new = Storage(system, storage.kind)
    if clock := storage.clock:
        instants = clock.instants(np.where(is_code, np.nan, values))
        shows = finest_needed(clock, instants[~np.isnat(instants)])
        dates, new = _dates(instants - clock.origin if shows == "time" else instants, shows, system)
        values = np.where(np.isnat(instants), values, dates)
    labels = dict(column.codebook.value_labels)
    labelled = np.array([tagged(code[1]) if code[0] == "." else float(code) for code in labels])
    declared = labelled[np.isnan(labelled) | storage.is_declared_missing(labelled)]
    old_codes = np.unique(np.concatenate([values[is_code], declared]).view(np.int64)).view(np.float64)
    old_codes = old_codes[np.lexsort((tags_of(old_codes), old_codes))]
    if system == "spss":
        new_codes = _numbers_below(values, labelled, len(old_codes))
        new = replace(new, missing_numbers=((float(new_codes[-1]), float(new_codes[0])),) if len(new_codes) else ())
    else:
        new_codes = _letters(old_codes)
    renamed = dict(zip(code_texts(old_codes, "double"), code_texts(new_codes, "double"), strict=False))
    values = values.copy()
    for old, code in zip(old_codes.view(np.int64), new_codes, strict=False):
        values[is_code & (values.view(np.int64) == old)] = code
    labels = {code: label for code, label in labels.items() if code not in renamed} | {
        code: labels.get(old, old) for old, code in renamed.items()
    }
    codebook = replace(column.codebook, value_labels=labels)
    return Column(column.name, pa.chunked_array([values]), codebook, new), renamed


def _numbers_below(values: Floats, labelled: Floats, needed: int) -> Floats:
    """-101, -102 and so on, or with as many more digits as it takes to be below every value."""
    both = np.concatenate([values, labelled])
    least = both[np.isfinite(both)].min(initial=0)
    base = next(10.0**digits for digits in count(2) if 10.0**digits >= -least or digits == 15)
    return -base - np.arange(1.0, needed + 1, dtype=np.float64)


def _letters(old_codes: Floats) -> Floats:
    """A letter of SAS stays that letter. Codes past the 26th share the last."""
    own = [chr(tag).lower() if chr(tag).isalpha() else "" for tag in tags_of(old_codes).tolist()]
    free = (letter for letter in ascii_lowercase if letter not in own)
    return np.array([tagged(letter or next(free, "z")) for letter in own])


def _dates(instants: NDArray[Any], shows: str, system: System) -> tuple[Floats, Storage]:
    """For a "time", `instants` are durations."""
    display_format = _DATE_FORMATS[system].get(shows, _DATE_FORMATS[system]["date"])
    clock = clock_of(system, display_format)
    assert clock
    if clock.unit is None:
        months = instants.astype("datetime64[M]") - clock.origin.astype("datetime64[M]")
        values = np.asarray(months / np.timedelta64(MONTHS_IN[shows], "M"), np.float64)
    else:
        values = clock.values(clock.origin + instants if shows == "time" else instants)
    return values, Storage(system, "double", display_format)


def _from_arrow(column: Column, system: System) -> Column:
    array = column.values.combine_chunks()
    kind, types = array.type, pa.types
    if types.is_boolean(kind):
        array = pa.DictionaryArray.from_arrays(array.cast(pa.int8()), ["false", "true"])
    if types.is_dictionary(array.type):
        if not (types.is_string(array.type.value_type) or types.is_large_string(array.type.value_type)):
            return _from_arrow(replace(column, values=pa.chunked_array([array.dictionary_decode()])), system)
        first = int(not types.is_boolean(kind))
        labels = {str(code): label for code, label in enumerate(array.dictionary.to_pylist(), first) if label}
        codebook = replace(column.codebook, value_labels=labels)
        return Column(
            column.name, pa.chunked_array([_doubles(array.indices) + first]), codebook, Storage(system, "int32")
        )
    if (found := _numbers(array, system)) is not None:
        return replace(column, values=pa.chunked_array([found[0]]), storage=found[1])
    if not (types.is_string(kind) or types.is_large_string(kind)):
        values = array.to_pandas(integer_object_nulls=True).astype(object).where(array.is_valid().to_pandas(), "")
        array = pa.array(
            [value.decode(errors="backslashreplace") if isinstance(value, bytes) else str(value) for value in values]
        )
    return replace(column, values=pa.chunked_array([array.fill_null("")]), storage=Storage(system, "string"))


def _numbers(array: pa.Array, system: System) -> tuple[Floats, Storage] | None:
    """None for what a double cannot hold: text, a long identifier, a time zone."""
    kind, types = array.type, pa.types
    if types.is_date(kind) or (types.is_timestamp(kind) and kind.tz is None):
        instants = array.cast(pa.timestamp("us"), safe=False).to_numpy(zero_copy_only=False)
        return _dates(instants, "date" if types.is_date(kind) else "datetime", system)
    if types.is_time(kind) or types.is_duration(kind):
        micros = array.cast(pa.time64("us") if types.is_time(kind) else pa.duration("us"), safe=False).cast(pa.int64())
        return _dates(micros.cast(pa.duration("us")).to_numpy(zero_copy_only=False), "time", system)
    if types.is_floating(kind) or types.is_decimal(kind):
        return _doubles(array), Storage(system, "float" if kind == pa.float32() else "double")
    if types.is_integer(kind) and are_whole(values := _doubles(array)):
        return values, Storage(system, "int32")
    return None


def _doubles(array: pa.Array) -> Floats:
    return np.asarray(pc.cast(array, pa.float64(), safe=False).fill_null(np.nan).to_numpy())
