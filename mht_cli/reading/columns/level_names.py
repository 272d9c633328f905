"""The names and the order that a file's codes give to a column's levels."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mht_cli.labels import label_key, label_positions, plain_punctuation
from mht_cli.reading.fields import small_number, visible
from mht_cli.sampling.factor import NOT_RECORDED, Factor
from mht_cli.variables.codebook import Codebook

_DIGITS = re.compile("([0-9]{1,18})")


class LevelNames:
    """Finds the level that a user means: by its label, else by its code, else in spite of typography."""

    def __init__(self, levels: Sequence[str], codebook: Codebook, exact: bool) -> None:
        self._levels = levels
        self._exact = exact
        self._label_of_code = {_code_key(code): label for code, label in codebook.value_labels.items()}

    def find(self, names: Sequence[str]) -> list[int | None]:
        labels = [self._label_of_code.get(_code_key(name), name) for name in names]
        ways = [label_positions(each, self._levels, self._exact) for each in (names, [*map(self._tidy, labels)])]
        if not self._exact:
            ways.append(self._loosely(names))
        return [next((found for found in each if found is not None), None) for each in zip(*ways, strict=True)]

    def is_declared(self, name: str) -> bool:
        """Whether the file has such a code or label, even if no row holds it."""
        labels = self._label_of_code
        return _code_key(name) in labels or label_key(name) in map(label_key, labels.values())

    def _tidy(self, label: str) -> str:
        return label if self._exact else visible(label)

    def _loosely(self, names: Sequence[str]) -> list[int | None]:
        positions: dict[str, int | None] = {}
        for position, key in enumerate(map(_loose_key, self._levels)):
            positions[key] = None if key in positions else position
        return [positions.get(_loose_key(name)) for name in names]


def _code_key(code: str) -> str:
    number = small_number(code)
    return str(int(number)) if number is not None and number.is_integer() and abs(number) < 2**53 else code.strip()


def _loose_key(label: str) -> str:
    """A spreadsheet curls apostrophes, lengthens dashes, and turns 01 into 1."""
    return label_key(plain_punctuation(_code_key(label)))


def codes_of(levels: Sequence[str], codebook: Codebook) -> list[str]:
    """Each level's code: the first, where several share its label. A level without a label is its own code."""
    labelled = {label_key(visible(label)): code for code, label in reversed([*codebook.value_labels.items()])}
    return [labelled.get(label_key(level), level) for level in levels]


def in_code_order(factor: Factor, codebook: Codebook) -> Factor:
    """Without codes, numbers within the labels go by value, so that wave 2 comes before wave 10."""
    rank = {label_key(visible(label)): position for position, label in enumerate(codebook.categories)}
    keys = [
        (rank.get(label_key(level), len(rank)), *_natural_key(code))
        for level, code in zip(factor.levels, codes_of(factor.levels, codebook), strict=True)
    ]
    order = sorted(range(len(keys)), key=keys.__getitem__)
    if order == list(range(len(keys))):
        return factor
    places = np.append(np.argsort(order), NOT_RECORDED).astype(factor.codes.dtype)
    return replace(factor, levels=tuple(factor.levels[level] for level in order), codes=places[factor.codes])


def _natural_key(code: str) -> tuple[bool, float, str]:
    number = small_number(code)
    return number is None, number or 0.0, _DIGITS.sub(lambda digits: digits[0].zfill(18), code)
