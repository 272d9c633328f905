"""Sampling errors, in one form whether they were linearised or replicated."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mht_cli.arrays import Floats, Ints


@dataclass(frozen=True)
class Errors:
    parts: Floats
    """(columns, draws or replicates). A figure's variance is the sum of its squares."""
    keys: Ints | None
    """What each part comes from; None where no other group shares it."""

    @cached_property
    def variances(self) -> Floats:
        return np.asarray(np.einsum("ij,ij->i", self.parts, self.parts))

    def scaled(self, factors: Floats) -> "Errors":
        return replace(self, parts=self.parts * factors[:, None])

    def add(self, parts: Floats, factors: Floats, rows: Ints | None = None) -> None:
        """To each column, its factor times its row of `parts`. In place, and before the variances are read."""
        for column, factor in enumerate(factors):
            self.parts[column] += factor * parts[column if rows is None else rows[column]]

    def rescale(self, columns: slice, factors: Floats) -> None:
        self.variances[columns] *= factors**2
        self.parts[columns] *= factors[:, None]

    def covariances(self, other: "Errors", same_group: bool) -> Floats:
        if same_group:
            return np.asarray(np.einsum("ij,ij->i", self.parts, other.parts))
        if self.keys is None or other.keys is None:
            return np.zeros(len(self.parts))
        _, mine, theirs = np.intersect1d(self.keys, other.keys, return_indices=True)
        return np.asarray(np.einsum("ij,ij->i", self.parts[:, mine], other.parts[:, theirs]))
