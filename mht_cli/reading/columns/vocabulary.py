"""The labels of one column: each spelling met, and which of them are one label."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from mht_cli.arrays import Floats, Ints
from mht_cli.errors import InputError
from mht_cli.labels import label_key, label_positions, ordered
from mht_cli.notice import Notice
from mht_cli.reading.columns.label_role import LabelRole
from mht_cli.reading.columns.label_warnings import label_warnings
from mht_cli.reading.fields import visible
from mht_cli.sampling.factor import NOT_RECORDED, Factor
from mht_cli.variables.codebook import Codebook
from mht_cli.wording import listed

_FOR_NUMBERS = {"--question": "--number", "--frame": "--frame-number"}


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
        warnings = label_warnings(self.role, levels, merged, self._codebook, self._exact)
        return Factor(self.role.name, levels, codes[numbers]), list(warnings)

    def _kept_spelling(self, key: str, spellings: dict[str, float]) -> str:
        if self.role.known is not None:
            return key
        return self._tidy(min(spellings, key=lambda spelling: (-spellings[spelling], self._tidy(spelling))))
