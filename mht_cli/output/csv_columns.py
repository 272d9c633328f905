"""Many rows of CSV at once, from columns of text and columns of numbers."""

from collections.abc import Sequence

import pyarrow as pa
import pyarrow.compute as pc

from mht_cli.arrays import Floats
from mht_cli.output.csv_text import FORMULA, PLAIN_NUMBER


def csv_lines(texts: Sequence[pa.Array], numbers: Floats, escape_formulas: bool) -> bytes:
    """Arrow's own writer quotes every text, so a column of numbers that was read as text would come out quoted."""
    fields = [_field(column, escape_formulas) for column in texts]
    fields += [pc.cast(pa.array(column), pa.string()) for column in numbers.T]
    lines = pc.binary_join_element_wise(pc.binary_join_element_wise(*fields, ","), "", "\n")
    return bytes(pc.binary_join(pa.ListArray.from_arrays([0, len(lines)], lines), "")[0].as_buffer())


def _field(column: pa.Array, escape_formulas: bool) -> pa.Array:
    column = pc.fill_null(pc.cast(column, pa.string()), "")
    if escape_formulas:
        formula = pc.and_not(pc.match_substring_regex(column, FORMULA), pc.match_substring_regex(column, PLAIN_NUMBER))
        column = pc.if_else(formula, pc.binary_join_element_wise("'", column, ""), column)
    needs_quotes = pc.match_substring_regex(column, '[",\r\n]')
    if not pc.any(needs_quotes).as_py():
        return column
    return pc.if_else(
        needs_quotes, pc.binary_join_element_wise('"', pc.replace_substring(column, '"', '""'), '"', ""), column
    )
