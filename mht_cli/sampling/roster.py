"""A survey with one entry for each row, for the analyses that use many columns at once."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from mht_cli.arrays import Bools, Floats, Ints
from mht_cli.sampling.factor import Factor
from mht_cli.sampling.status import Status

Entries = Ints | Bools
_ROWS_AT_ONCE = 10_000


@dataclass(frozen=True)
class Measure:
    """A column of numbers. A blank is NaN."""

    name: str
    values: Floats

    def take(self, entries: Entries) -> "Measure":
        return replace(self, values=self.values[entries])


@dataclass(frozen=True)
class Ratio:
    """A side that names levels is 1 for them and 0 for the others. A blank on either side leaves the base."""

    name: str
    top: Measure
    bottom: Measure

    def take(self, entries: Entries) -> "Ratio":
        return replace(self, top=self.top.take(entries), bottom=self.bottom.take(entries))


@dataclass(frozen=True)
class Efforts:
    kind: Literal["attempts", "panel"]
    most: int
    """The attempts allowed, or the panel's waves."""
    values: Ints
    """Attempts until the interview, or waves answered; 0 for a nonrespondent."""
    presence: Bools | None = None
    """From wave columns: (entries, waves), the current wave last."""

    def take(self, entries: Entries) -> "Efforts":
        presence = None if self.presence is None else self.presence[entries]
        return replace(self, values=self.values[entries], presence=presence)


@dataclass(frozen=True)
class FileReplicates:
    """A file's own replicate weights. A figure's variance is the sum of scale * (replicate's figure - figure)^2."""

    weights: NDArray[np.floating[Any]]
    """(entries, replicates): the design weight of one unit, 0 or more."""
    scales: Floats
    """(replicates,)."""

    @cached_property
    def rank(self) -> int:
        """Weights are stored rounded, which must not count as rank."""
        starts = range(0, len(self.weights), _ROWS_AT_ONCE)
        blocks = (np.asarray(self.weights[start : start + _ROWS_AT_ONCE], dtype=float) for start in starts)
        return int(np.linalg.matrix_rank(sum(block.T @ block for block in blocks), rtol=1e-10, hermitian=True))

    def take(self, entries: Entries) -> "FileReplicates":
        return replace(self, weights=self.weights[entries])


@dataclass(frozen=True)
class Roster:
    """Parallel arrays, in the file's order. Every entry has units and weight above zero.

    Answers, covariates and domains are NOT_RECORDED or NaN where they are blank. Answers are blank for every
    nonrespondent. The frame, the groups and the design are never blank.
    """

    row: Ints
    """The position among the file's data rows, from 0. Dropped rows leave gaps."""
    responded: Bools
    units: Floats
    """How many sample members the entry stands for."""
    weight: Floats
    """The design weight of one of them; 1 where there is none."""
    whole_list: bool = False
    """Whether the nonrespondents are all here."""
    weighted: bool = False
    efforts: Efforts | None = None
    status: Ints | None = None
    """Values of `Status`. Ineligible cases are among the entries, and `eligible` takes them off the list."""
    eligibility: float | Floats = 1.0
    """The part of a case of unknown eligibility that counts as listed; one an entry, where the groups differ."""
    questions: tuple[Factor, ...] = ()
    """Their codes may be of a narrower integer type, to save memory."""
    numbers: tuple[Measure, ...] = ()
    ratios: tuple[Ratio, ...] = ()
    frame: tuple[Factor, ...] = ()
    frame_numbers: tuple[Measure, ...] = ()
    covariates: tuple[Factor, ...] = ()
    """The variables of the margins."""
    domains: tuple[Factor, ...] = ()
    groups: tuple[Factor, ...] = ()
    strata: Factor | None = None
    psus: Factor | None = None
    """Nested in the strata: one label in two strata is two PSUs."""
    ids: Ints | None = None
    """Equal for the rows of one unit."""
    replicates: FileReplicates | None = None

    def __len__(self) -> int:
        return len(self.row)

    @property
    def eligible(self) -> Floats:
        """The part of each entry that is on the list."""
        if self.status is None:
            return np.ones(len(self))
        return np.select([self.status == Status.INELIGIBLE, self.status == Status.UNKNOWN], [0, self.eligibility], 1.0)

    @property
    def list_weight(self) -> Floats:
        """What each entry adds to the weighted list."""
        return self.units * self.weight * self.eligible

    def take(self, entries: Entries) -> "Roster":
        return replace(self, **{each.name: _taken(getattr(self, each.name), entries) for each in fields(self)})


def _taken(value: Any, entries: Entries) -> Any:
    if isinstance(value, tuple):
        return tuple(each.take(entries) for each in value)
    if isinstance(value, np.ndarray):
        return value[entries]
    return value.take(entries) if hasattr(value, "take") and not isinstance(value, np.generic) else value
