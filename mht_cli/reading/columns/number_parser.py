"""Columns of weights, counts and scores, whose values may all differ and whose decimal mark must be worked out."""

from contextlib import closing

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mht_cli.arrays import Bools, Floats
from mht_cli.errors import InputError
from mht_cli.reading.buffers import text_bytes, to_mask, to_numpy
from mht_cli.reading.fields import MissingValues, NumberKind
from mht_cli.reading.files.dataset import Dataset, Request, Use
from mht_cli.wording import quoted

_OTHER_MARK = {".": ",", ",": "."}
_GROUPING = " '\u00a0\u202f\u2019"
_EXPONENT = "([eE][+-]?[0-9]+)?"
_EITHER_READING = r"^[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}$"
_SIGNS = {
    ".": r"[0-9]\.[0-9]{3}$",
    ",": r"[0-9],[0-9]{3}$",
    "hundreds": r"^[0-9]{2,3}$",
    "padded": r"\.[0-9]{2}0$",
    "fraction": r"[.,]0*[1-9]",
}


def _number_pattern(mark: str) -> str:
    # With two kinds of separator, as in 1 234,567, the second is a decimal mark.
    groups = "|".join(f"([{signs}][0-9]{{3}})+" for signs in (_OTHER_MARK[mark], _GROUPING))
    grouped = f"[1-9][0-9]{{0,2}}({groups})"
    return f"^[+-]?(([0-9]+|{grouped})([{mark}][0-9]*)?|[{mark}][0-9]+){_EXPONENT}$"


def _matches(texts: pa.Array, pattern: str) -> Bools:
    return to_mask(pc.match_substring_regex(texts, pattern))


def _trimmed(texts: pa.Array) -> pa.Array:
    return pc.replace_substring(pc.utf8_trim_whitespace(texts), "\N{MINUS SIGN}", "-")


def _evident_mark(texts: pa.Array) -> str | None:
    """The mark under which more values are numbers: 0,25 and 1.234,5 tell, whereas 1,234 does not."""
    texts = _trimmed(texts)
    lead = int(_matches(texts, _number_pattern(".")).sum()) - int(_matches(texts, _number_pattern(",")).sum())
    return None if lead == 0 else "." if lead > 0 else ","


class NumberParser:
    """Reads one column, batch by batch, with one decimal mark throughout."""

    def __init__(
        self,
        dataset: Dataset,
        position: int,
        name: str,
        missing: MissingValues,
        kind: NumberKind = "any",
        given: str | None = None,
    ) -> None:
        """The mark that is `given` counts where the values do not show one."""
        self._given = given
        self._dataset = dataset
        self._position = position
        self._name = name
        self._missing = missing
        self._kind = kind
        self.mark: str | None = None

    def read(self, texts: pa.Array) -> tuple[Floats, Bools]:
        """The values, NaN where there is no number, and which of the cells are missing values."""
        joined = text_bytes(texts)
        if self.mark is None and (b"." in joined or b"," in joined):
            self.mark = _evident_mark(texts[:1000]) or self._mark_of_whole_column()
        values = self._read_plain(texts, joined)
        if values is None:
            values = self._read_untidy(texts)
        missing = np.isin(values, self._missing.numbers)
        unread = np.isnan(values)
        if unread.any():
            distinct = texts.filter(_arrow_mask(unread)).dictionary_encode()
            verdicts = np.array([self._missing.has_number(text) for text in distinct.dictionary.to_pylist()])
            missing[unread] = verdicts[to_numpy(distinct.indices, np.int32)]
        return values, missing

    def _read_plain(self, texts: pa.Array, joined: bytes) -> Floats | None:
        if self.mark == ",":
            if b"." in joined:
                return None
            texts = pc.replace_substring(texts, ",", ".")
        filled = to_numpy(pc.binary_length(texts), np.int32) > 0
        try:
            if filled.all():
                return to_numpy(texts.cast(pa.float64()), np.float64)
            values = np.full(len(texts), np.nan)
            values[filled] = to_numpy(texts.filter(_arrow_mask(filled)).cast(pa.float64()), np.float64)
        except pa.ArrowInvalid:
            return None
        return values

    def _read_untidy(self, texts: pa.Array) -> Floats:
        mark = self.mark or "."
        texts = _trimmed(texts)
        readable = pc.match_substring_regex(texts, _number_pattern(mark))
        bare = pc.replace_substring_regex(texts.filter(readable), f"[{_OTHER_MARK[mark]}{_GROUPING}]", "")
        values = np.full(len(texts), np.nan)
        values[to_mask(readable)] = to_numpy(pc.replace_substring(bare, ",", ".").cast(pa.float64()), np.float64)
        return values

    def _mark_of_whole_column(self) -> str:
        """Look ahead for a value that tells. Failing that, read 1.234 only where no other reading is likely."""
        doubtful: tuple[str, str] | None = None
        signs: set[str] = set()
        with closing(self._dataset.batches([Request(self._position, Use.NUMBER)])) as batches:
            for batch in batches:
                if mark := _evident_mark(batch.arrays[0]):
                    return mark
                texts = _trimmed(batch.arrays[0])
                signs |= {sign for sign, pattern in _SIGNS.items() if _matches(texts, pattern).any()}
                if doubtful is None and (either := _matches(texts, _EITHER_READING)).any():
                    row = int(np.argmax(either))
                    doubtful = texts[row].as_py(), batch.place(row)
        if doubtful is None:
            return "."
        if mark := self._likely_mark(signs):
            return mark
        value, place = doubtful
        remedy = "save the column without thousands separators, or with another number of decimals than three."
        raise InputError(
            f"{self._dataset.name}, {place}: {self._name} is {quoted(value)}, and nothing in the column shows "
            "whether that mark separates decimals or thousands.",
            remedy if self._kind == "large" else f"name the decimal mark with --decimal point or comma; or {remedy}",
        )

    def _likely_mark(self, signs: set[str]) -> str | None:
        is_text = "delimiter" in self._dataset.details()
        # A typed number is never spelled with a zero at its end, so such a value was typed in as text.
        is_typed = not is_text and "padded" not in signs
        if is_typed and "," not in signs:
            return "."
        if self._given or {".", ","} <= signs:
            return self._given
        written, delimiter = "." if "." in signs else ",", self._dataset.delimiter
        if written == "." and delimiter == "," and (is_text or self._kind == "any"):
            return "."
        if self._kind == "large":
            return _OTHER_MARK[written]
        if self._kind == "whole":
            # Among counts such as 40, 1,250 cannot be a decimal; 1,000 can.
            return _OTHER_MARK[written] if {"hundreds", "fraction"} <= signs else None
        # An income of 52.000 among semicolons is no 52.
        is_unusual = self._kind == "amount" and written != ("," if delimiter == ";" else ".")
        return None if delimiter == "," or "hundreds" in signs or is_unusual else written


def _arrow_mask(mask: Bools) -> pa.Array:
    return pa.Array.from_buffers(pa.bool_(), len(mask), [None, pa.py_buffer(np.packbits(mask, bitorder="little"))])
