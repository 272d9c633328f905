"""Ids are text: 007 is not 7."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mht_cli.arrays import Bools
from mht_cli.reading.buffers import text_bytes, to_mask
from mht_cli.reading.columns.column import Column
from mht_cli.reading.columns.faults import Fault
from mht_cli.reading.files.dataset import Batch, Use
from mht_cli.reading.log.numbering import LONGEST_TEXT, byte_lengths

_PADDING = " \t\r\n\u00a0\u200b\u200e\u200f\u202f\u2060\ufeff"
_BLANK = Fault("", "give the row its case's id, or remove the row.")
_ROUNDED = Fault(
    "which a spreadsheet has rounded", "export the file again with the ids as text, since their last digits are lost."
)
_TOO_LONG = Fault(f"which has more than {LONGEST_TEXT} bytes, or a zero byte", "check that this is the right column.")
_NO_CASE = Fault("which looks like a row of totals", "remove the row.")
_TOTAL = re.compile("(grand )?totals?:?|sum", re.IGNORECASE)
_EXPONENT = r"^[0-9][.,][0-9]+[eE]\+[0-9]+$"


def trimmed(texts: pa.Array) -> pa.Array:
    return pc.utf8_trim(texts, _PADDING)


def is_empty(texts: pa.Array) -> Bools:
    return byte_lengths(texts) < 1


def short_enough(column: Column, batch: Batch, texts: pa.Array) -> pa.Array:
    """Texts that a `Numbering` can hold. The others are refused, and blank."""
    unfit = byte_lengths(texts) > LONGEST_TEXT
    if b"\0" in text_bytes(texts):
        unfit |= to_mask(pc.match_substring(texts, "\0"))
    column.refuse(batch, unfit, _TOO_LONG)
    return pc.if_else(unfit, "", texts) if unfit.any() else texts


class IdColumn(Column):
    use = Use.COPY

    def read(self, batch: Batch) -> pa.Array:
        ids = self.texts(batch)
        content = text_bytes(ids)
        if not content.isalnum():
            ids = trimmed(ids)
        self.refuse(batch, is_empty(ids), _BLANK)
        if b"+" in content:
            self.refuse(batch, to_mask(pc.match_substring_regex(ids, _EXPONENT)), _ROUNDED)
        if _TOTAL.fullmatch(ids[-1].as_py()):
            self.refuse(batch, np.arange(len(ids)) == len(ids) - 1, _NO_CASE)
        return short_enough(self, batch, ids)
