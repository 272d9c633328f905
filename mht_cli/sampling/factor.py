"""A column of labels, held as codes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from mht_cli.arrays import Bools, Ints

NOT_RECORDED = -1


@dataclass(frozen=True)
class Factor:
    """A column of labels. `levels` is in the order of `labels.ordered`; `codes` index it, or are NOT_RECORDED."""

    name: str
    levels: tuple[str, ...]
    codes: Ints

    def take(self, entries: Ints | Bools) -> "Factor":
        return replace(self, codes=self.codes[entries])


def partition(factors: Sequence[Factor]) -> Iterator[tuple[dict[str, str], Ints]]:
    """Each combination of the factors' levels that occurs, with the positions of its entries."""
    combinations, which = np.unique(np.column_stack([f.codes for f in factors]), axis=0, return_inverse=True)
    members = np.split(np.argsort(which, kind="stable"), np.cumsum(np.bincount(which))[:-1])
    for codes, entries in zip(combinations, members, strict=True):
        if NOT_RECORDED not in codes:
            yield {factor.name: factor.levels[code] for factor, code in zip(factors, codes, strict=True)}, entries
