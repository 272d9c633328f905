"""The way back from a row to its entry in the tally."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from mht_cli.arrays import Ints
from mht_cli.reading.columns.label_role import LabelRole
from mht_cli.reading.columns.vocabulary import Vocabulary

NO_ENTRY = -1
NOT_MET = -2


class EntryIndex:
    def __init__(self, vocabularies: dict[LabelRole, Vocabulary], keys: Ints, entries: Ints) -> None:
        self.vocabularies = vocabularies
        """They numbered the labels in the keys."""
        self._keys = keys
        self._entries = entries

    @cached_property
    def _sorted(self) -> tuple[NDArray[np.void], Ints]:
        keys = _as_scalars(self._keys)
        order = np.argsort(keys)
        return keys[order], self._entries[order]

    def entries(self, keys: Ints) -> Ints:
        """NO_ENTRY for a case that is off the list; NOT_MET for a key that the first reading did not meet."""
        known, entries = self._sorted
        sought = _as_scalars(keys)
        at = np.minimum(np.searchsorted(known, sought), len(known) - 1)
        return np.where(known[at] == sought, entries[at], NOT_MET)


def _as_scalars(keys: Ints) -> NDArray[np.void]:
    return np.ascontiguousarray(keys).view(np.dtype((np.void, keys.shape[1] * keys.itemsize))).ravel()
