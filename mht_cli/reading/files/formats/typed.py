"""Typed values as text, so that every format passes through the same checks."""

import datetime
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from importlib import import_module

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mht_cli.errors import InputError, MhtError
from mht_cli.reading.buffers import coded_array, text_array, to_numpy
from mht_cli.reading.files.dataset import Request
from mht_cli.variables.codes import LARGEST_EXACT, number_text
from mht_cli.variables.date_text import duration_text, instant_texts

BATCH_ROWS = 65_536


def value_text(value: object) -> str:
    """As the value would be typed: 3.0 is "3", midnight is a date, and a missing value is empty."""
    if type(value) is str:
        return value
    if isinstance(value, float):
        return number_text(value)
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, datetime.datetime):
        return str(value).removesuffix(" 00:00:00")
    if isinstance(value, datetime.timedelta):
        return duration_text(value // datetime.timedelta(microseconds=1))
    if isinstance(value, bytes):
        return value.decode(errors="backslashreplace")
    return str(value)


def values_text(values: Iterable[object]) -> pa.Array:
    return text_array([value_text(value) for value in values])


def array_text(array: pa.Array) -> pa.Array:
    """`value_text` for a whole array, without a step in Python for each row where Arrow can do it."""
    if isinstance(array, pa.ChunkedArray):
        array = array.combine_chunks()
    kind = array.type
    if pa.types.is_dictionary(kind):
        return array_text(array.dictionary).take(array.indices).fill_null("")
    if pa.types.is_floating(kind):
        return _floats_text(array)
    if pa.types.is_temporal(kind):
        return array_text(array.dictionary_encode()) if len(array) > len(array.unique()) else _times_text(array)
    if isinstance(kind, pa.BaseExtensionType) and kind.extension_name.startswith("pandas."):
        return values_text(None if value != value else value for value in array.to_pandas())
    plain = (pa.types.is_string, pa.types.is_large_string, pa.types.is_integer, pa.types.is_boolean)
    if any(is_kind(kind) for is_kind in plain):
        return array.cast(pa.string()).fill_null("")
    return values_text(array.to_pylist())


def _times_text(array: pa.Array) -> pa.Array:
    """NumPy's calendar goes past the year 9999, where Python's ends."""
    if not (pa.types.is_date(array.type) or (pa.types.is_timestamp(array.type) and array.type.tz is None)):
        return values_text(array.to_pylist())
    instants = array.cast(pa.timestamp("us"), safe=False).cast(pa.int64()).fill_null(0)
    texts = text_array(instant_texts(to_numpy(instants, np.int64).view("datetime64[us]")))
    return pc.if_else(array.is_valid(), texts, "")


def _floats_text(array: pa.Array) -> pa.Array:
    # Arrow would write a large whole number, such as an ID, with an exponent.
    wide = array.cast(pa.float64())
    is_whole = pc.and_(pc.equal(pc.floor(wide), wide), pc.less(pc.abs(wide), LARGEST_EXACT))
    whole = pc.if_else(is_whole, wide, 0.0).cast(pa.int64()).cast(pa.string())
    return pc.if_else(pc.is_nan(wide), "", pc.if_else(is_whole, whole, array.cast(pa.string()))).fill_null("")


def as_requested(array: pa.Array, request: Request) -> pa.Array:
    """As text. Where few values repeat, each is spelled once."""
    if isinstance(array, pa.ChunkedArray):
        array = array.combine_chunks()
    if not request.use.repeats:
        return array_text(array)
    kind = array.type
    if not pa.types.is_dictionary(kind):
        can_be_coded = pa.types.is_integer(kind) or pa.types.is_string(kind) or kind == pa.float64()
        array = (array if can_be_coded else array_text(array)).dictionary_encode()
    texts = array_text(array.dictionary).to_pylist()
    indices = array.indices.cast(pa.int32())
    if indices.null_count:
        texts, indices = [*texts, ""], indices.fill_null(len(texts))
    return coded_array(texts, to_numpy(indices, np.int32))


def numbered_row(first: int, row: int) -> str:
    return f"row {first + row + 1}"


@contextmanager
def reading_as(name: str, kind: str, hint: str = "copy or export the file again, or save it as CSV.") -> Iterator[None]:
    """Turns whatever a format's library raises into a refusal."""
    try:
        yield
    except (MhtError, KeyboardInterrupt, SystemExit, GeneratorExit):
        raise
    except BaseException as error:  # A panic in a Rust library is not an Exception.
        reason = str(error).strip().partition("\n")[0].rstrip(".")[:200] or type(error).__name__
        raise InputError(f"{name} cannot be read as {kind}: {reason}.", hint) from error


def require_library(module: str, name: str, kind: str) -> None:
    try:
        import_module(module)
    except ImportError as error:
        library = module.replace("_", "-")
        raise InputError(
            f"{name} is {kind}, and reading it needs {library}, which is not installed.",
            f"run `pip install {library}` in the environment that mht runs in, or save the file as CSV.",
        ) from error
