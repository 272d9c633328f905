"""What the text of one cell means."""

import re
from typing import Literal

from mht_cli.labels import label_key
from mht_cli.reading.files.options import FileOptions

NumberKind = Literal["any", "amount", "whole", "large"]
"""What a column's numbers are like, which helps to tell what 1,250 means."""

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff"))
_DECIMAL = re.compile(r"[+-]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][+-]?[0-9]+)?")
_NO_NUMBER = re.compile(r"|na|n/a|#n/a|<na>|null|\\n|\.[a-z]?")
_STATUS_WORDS = dict.fromkeys(("yes", "y", "true", "t"), True) | dict.fromkeys(("no", "n", "false", "f"), False)
_TOP_CODE = re.compile(
    r"[0-9]\s*\+|(>|≥|more than|over|at least)[\s=]*[$£€]?[0-9]|\b(or|and) (more|over|above|older|higher|greater|up)\b",
    re.I,
)
_CODE_AND_TEXT = re.compile(r"\s*[(\[]?(-?[0-9]{1,9})(?:[.:)\]=]|\s[-=])\s*[^\W\d]")
_ABOVE = re.compile(r"(>|more than|over)\s*[0-9]", re.IGNORECASE)
_MISSING_CODE = re.compile(r"(-[1-9]|-?(9{1,8}[789]|77+|88+)|-66)(\.0+)?")
_NO_ANSWER = re.compile(
    r"refus|declined|n.?t know|do not know|not sure|unsure|unknown|missing|not applicable|does not apply|\binap|"
    r"\bno (answer|response|reply|data)|not (answered|asked|ascertained|stated|reported|available|in universe)|"
    r"prefer not|skipp?(ed)?\b|\b(dk|rf|ref|na|n/a|niu)\b",
    re.IGNORECASE,
)


def visible(text: str) -> str:
    """Without surrounding spaces, and without the zero-width characters that copying and pasting leave."""
    return text.strip() if text.isascii() else text.translate(_INVISIBLE).strip()


def is_blank(text: str) -> bool:
    return not visible(text)


def small_number(text: str) -> float | None:
    """A number too small to have a thousands separator, so that a point and a comma both mark decimals."""
    text = visible(text).replace("\N{MINUS SIGN}", "-")
    return float(text.replace(",", ".")) if len(text) < 100 and _DECIMAL.fullmatch(text) else None


def status(text: str) -> bool | None:
    """Whether the text says "responded"; None if it says neither that nor the opposite."""
    number = small_number(text)
    return bool(number) if number in (0, 1) else _STATUS_WORDS.get(visible(text).casefold())


def is_top_code(text: str) -> bool:
    return bool(_TOP_CODE.search(text))


def least_of_top_code(text: str) -> int | None:
    """5 for "5+" and for "more than 4"."""
    numbers = re.findall("[0-9]+", text)
    if len(numbers) != 1 or len(numbers[0]) > 9 or not is_top_code(text):
        return None
    return int(numbers[0]) + bool(_ABOVE.search(text))


def leading_code(label: str) -> str:
    """An export may write the code in front of the label, as in "-9. Refused". Any other label is its own code."""
    return match[1] if (match := _CODE_AND_TEXT.match(label)) else label


def is_missing_code(text: str) -> bool:
    """Whether a number is of the kind that surveys use for "no answer"."""
    return bool(_MISSING_CODE.fullmatch(text))


def says_no_answer(label: str) -> bool:
    """Whether a value label says, in English, that there is no answer."""
    return bool(_NO_ANSWER.search(label))


class MissingValues:
    """One column's blanks, and what --na-values names: as VALUE for every column, or as COLUMN=VALUE for this one."""

    def __init__(self, options: FileOptions, column: str, shared: bool = True) -> None:
        """Unless `shared`, values that name no column do not apply."""
        pairs = (value.partition("=") for value in options.na_values)
        own = [value for name, _, value in pairs if value and label_key(visible(name)) == label_key(visible(column))]
        values = [*own, *(options.na_values if shared else ())]
        self._exact = options.exact_labels
        self._keys = {*map(self._key, values), ""}
        self._own = {value.strip() for value in own}
        self._met: set[str] = set()
        self.numbers = [number for number in map(small_number, values) if number is not None]
        self.shared_numbers = set(self.numbers) - set(map(small_number, own))

    def has_label(self, text: str) -> bool:
        if (key := self._key(text)) in self._keys:
            self._met.add(key)
            return True
        return bool(self._own) and leading_code(text) in self._own

    def add(self, label: str) -> None:
        self._keys.add(self._key(label))

    def has_met(self, text: str) -> bool:
        """Whether a cell so far has held this missing value."""
        return self._key(text) in self._met

    def has_number(self, text: str) -> bool:
        """In a column of numbers, what R, Stata, Excel and databases write for "missing" can mean nothing else."""
        return (
            self.has_label(text)
            or bool(_NO_NUMBER.fullmatch(visible(text).casefold()))
            or small_number(text) in self.numbers
        )

    def _key(self, text: str) -> str:
        return label_key(visible(text), self._exact)
