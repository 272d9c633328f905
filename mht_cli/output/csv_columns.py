"""Many rows of CSV at once, from columns of text and columns of numbers."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mht_cli.arrays import Floats
from mht_cli.output.csv_text import FORMULA, PLAIN_NUMBER


def _scalar(text: bytes) -> pa.Scalar:
    """By way of buffers, as are the arrays here, since pyarrow's own conversions import pandas, which is slow."""
    offsets = pa.py_buffer(np.array([0, len(text)], np.int32))
    return pa.Array.from_buffers(pa.string(), 1, [None, offsets, pa.py_buffer(text)])[0]


_NOTHING, _COMMA, _LINE_END, _QUOTE, _APOSTROPHE = map(_scalar, (b"", b",", b"\n", b'"', b"'"))


def csv_lines(texts: Sequence[pa.Array], numbers: Floats, escape_formulas: bool) -> bytes:
    """Arrow's own writer quotes every text, so a column of numbers that was read as text would come out quoted."""
    fields = [_field(column, escape_formulas) for column in texts]
    for column in numbers.T:
        values = pa.py_buffer(np.ascontiguousarray(column, np.float64))
        fields.append(pc.cast(pa.Array.from_buffers(pa.float64(), len(column), [None, values]), pa.string()))
    lines = pc.binary_join_element_wise(pc.binary_join_element_wise(*fields, _COMMA), _NOTHING, _LINE_END)
    _, offsets, data = lines.buffers()
    return bytes(data[: np.frombuffer(offsets, np.int32, len(lines) + 1)[-1]]) if len(lines) else b""


def _field(column: pa.Array, escape_formulas: bool) -> pa.Array:
    column = pc.fill_null(pc.cast(column, pa.string()), _NOTHING)
    if escape_formulas:
        formula = pc.and_not(pc.match_substring_regex(column, FORMULA), pc.match_substring_regex(column, PLAIN_NUMBER))
        column = pc.if_else(formula, pc.binary_join_element_wise(_APOSTROPHE, column, _NOTHING), column)
    needs_quotes = pc.match_substring_regex(column, '[",\r\n]')
    if not pc.any(needs_quotes).as_py():
        return column
    in_quotes = pc.binary_join_element_wise(_QUOTE, pc.replace_substring(column, '"', '""'), _QUOTE, _NOTHING)
    return pc.if_else(needs_quotes, in_quotes, column)
