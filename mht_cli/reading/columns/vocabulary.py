"""The labels of one column: each spelling met, which of them are one label, and which look wrong."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from mht_cli.arrays import Floats, Ints
from mht_cli.errors import InputError
from mht_cli.labels import label_key, label_positions, ordered, plain_punctuation
from mht_cli.notice import Notice
from mht_cli.reading.columns.level_names import codes_of
from mht_cli.reading.fields import says_no_answer, small_number, visible
from mht_cli.sampling.factor import NOT_RECORDED, Factor
from mht_cli.variables.codebook import Codebook
from mht_cli.wording import listed, quoted

_MISSING_WORD = re.compile(r"na|n/a|n\.a\.|#n/a|<na>|nan|nat|null|\\n|none|missing|\.[a-z]?|-+|\?+|#[a-z/0]+[!?]")
_MISSING_NUMBER = re.compile(r"(-[1-9]|-?(9{1,5}[789]|77+|88+))(\.0+)?")
_TOTAL = re.compile(r"(grand |sub-?)?totals?:?")
_FEW_LEVELS = 30
_FOR_NUMBERS = {"--question": "--number", "--frame": "--frame-number"}
_ACCENTS = dict.fromkeys(range(0x300, 0x330))


@dataclass(frozen=True)
class LabelRole:
    name: str
    flag: str
    limit: int
    of_respondents: bool
    """Whether only respondents need a value."""
    known: Sequence[str] | None = None
    may_be_blank: bool = False
    """Whether a row stays when it has no value."""


class Vocabulary:
    """Numbers spellings as they come, and merges them at the end, when it is known which is the commonest."""

    def __init__(self, role: LabelRole, file_name: str, exact: bool, codebook: Codebook) -> None:
        self.role = role
        self._codebook = codebook
        self._file_name = file_name
        self._exact = exact
        self._numbers: dict[str, int] = {}
        self._keys: list[str] = []
        self._labels: dict[str, int] = {}

    def __len__(self) -> int:
        return len(self._labels)

    def __contains__(self, spelling: str) -> bool:
        return spelling in self._numbers

    def met(self, spellings: Sequence[str]) -> list[int]:
        """Each spelling's number; NOT_RECORDED for one that has none yet."""
        return [self._numbers.get(spelling, NOT_RECORDED) for spelling in spellings]

    def numbers(self, spellings: Sequence[str]) -> Ints:
        """Each spelling's number; NOT_RECORDED for one that the model lacks."""
        new = [spelling for spelling in dict.fromkeys(spellings) if spelling not in self._numbers]
        for spelling, key in zip(new, self._keys_of(new), strict=True):
            if key is not None:
                self._numbers[spelling] = len(self._keys)
                self._keys.append(key)
                self._labels.setdefault(key, len(self._labels))
        if len(self._labels) > self.role.limit:
            raise InputError(
                f"{self._file_name}: {self.role.name} has more than {self.role.limit:,} different values "
                f"({listed(list(self._numbers)[:3])}, ...), which is the limit for {self.role.flag}.",
                f"is it an ID column, or a measurement? {self.role.flag} takes a column of categories"
                + (f"; numbers go in {other}." if (other := _FOR_NUMBERS.get(self.role.flag)) else "."),
            )
        return np.array(self.met(spellings), dtype=np.int64)

    def label_numbers(self, numbers: Ints) -> Ints:
        """From spellings' numbers, ones that are equal where the spellings are one label."""
        return np.array([*(self._labels[key] for key in self._keys), NOT_RECORDED])[numbers]

    def _keys_of(self, spellings: Sequence[str]) -> list[str | None]:
        tidy = [self._tidy(spelling) for spelling in spellings]
        known = self.role.known
        if known is None or not spellings:
            return [label_key(label, self._exact) for label in tidy]
        return [None if at is None else known[at] for at in label_positions(tidy, known, self._exact)]

    def _tidy(self, spelling: str) -> str:
        return label_key(spelling if self._exact else visible(spelling).replace("\r\n", "\n"), exact=True)

    def factor(self, numbers: Ints, units: Floats) -> tuple[Factor, list[Notice]]:
        """The column for entries that have these spellings' numbers and stand for these units.

        A label that has no units is no level. The codes are of the numbers' type.
        """
        frequency = np.bincount(numbers.astype(np.intp) + 1, units, len(self._keys) + 1)[1:].tolist()
        met: defaultdict[str, dict[str, float]] = defaultdict(dict)
        for spelling, key, weight in zip(self._numbers, self._keys, frequency, strict=True):
            composed = label_key(spelling, exact=True)
            met[key][composed] = met[key].get(composed, 0) + weight
        variants = {key: spellings for key, spellings in met.items() if any(spellings.values())}
        kept = {key: self._kept_spelling(key, spellings) for key, spellings in variants.items()}
        levels = ordered(kept.values())
        position = {level: index for index, level in enumerate(levels)}
        places = (position[kept[key]] if key in kept else NOT_RECORDED for key in self._keys)
        codes = np.array([*places, NOT_RECORDED], dtype=numbers.dtype)
        merged = {kept[key]: sorted(spellings) for key, spellings in variants.items() if len(spellings) > 1}
        return Factor(self.role.name, levels, codes[numbers]), list(self._warnings(levels, merged))

    def _kept_spelling(self, key: str, spellings: dict[str, float]) -> str:
        if self.role.known is not None:
            return key
        return self._tidy(min(spellings, key=lambda spelling: (-spellings[spelling], self._tidy(spelling))))

    def _warnings(self, levels: Sequence[str], merged: dict[str, list[str]]) -> Iterator[Notice]:
        name = self.role.name
        if merged:
            examples = "; ".join(f"{listed(merged[level], 5)} as {quoted(level)}" for level in sorted(merged)[:3])
            more = f" (and {len(merged) - 3:,} more)" if len(merged) > 3 else ""
            yield Notice(
                "labels_merged",
                f"In {name}, labels that differ only in case or spacing were counted as one: {examples}{more}. "
                "Pass --exact-labels to keep them apart.",
            )
        coded = zip(levels, codes_of(levels, self._codebook), strict=True)
        if suspects := [level for level, code in coded if self._looks_missing(level, code, len(levels))]:
            then = "" if self.role.may_be_blank else ", and pass --missing drop to leave those rows out"
            yield Notice(
                "label_looks_missing",
                f"In {name}, {listed(suspects)} may mean a missing value, but was counted as a category of its own. "
                f"If it does, name it in --na-values{then}.",
            )
        if self.role.of_respondents and (totals := [level for level in levels if _TOTAL.fullmatch(level.casefold())]):
            yield Notice(
                "label_looks_total",
                f"In {name}, {listed(totals)} was counted as a category of its own. If those rows add up other rows, "
                "their units were counted twice: remove them.",
            )
        if not self._exact and (twins := _first_twins(levels)):
            yield Notice(
                "labels_alike",
                f"In {name}, {listed(twins)} look like one label written in two ways, but were kept apart. "
                "If they are one category, write them the same; if not, pass --exact-labels.",
            )

    def _looks_missing(self, label: str, code: str, levels: int) -> bool:
        # Among many numbered levels, or numbered strata, 99 is only the one after 98.
        is_category = self.role.of_respondents and levels <= _FEW_LEVELS
        if code != label and _MISSING_NUMBER.fullmatch(code):
            return self.role.of_respondents and (code.startswith("-") or is_category or says_no_answer(label))
        return bool(_MISSING_WORD.fullmatch(label.casefold()) or (is_category and _MISSING_NUMBER.fullmatch(label)))


def _first_twins(levels: Sequence[str]) -> list[str]:
    seen: dict[str, str] = {}
    for level in levels:
        if (twin := seen.setdefault(_plain_form(level), level)) != level:
            return [twin, level]
    return []


def _plain_form(label: str) -> str:
    """The same for 1, 01 and 1.0, but not for 1.1 and 1.10, which are often different codes."""
    number = small_number(label)
    if number is not None:
        return str(int(number)) if number.is_integer() and abs(number) < 2**53 else label
    return unicodedata.normalize("NFKD", plain_punctuation(label)).translate(_ACCENTS).casefold().removesuffix(".")
