"""A sample's strata and primary sampling units (PSUs)."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from mht_cli.arrays import Floats, Ints
from mht_cli.errors import InputError
from mht_cli.sampling.roster import Roster
from mht_cli.sampling.tally import Tally

SinglePsu = Literal["error", "certainty", "collapse"]


@dataclass(frozen=True)
class Design:
    """A draw is a PSU or, where none are named, an entry, which then stands for that many units."""

    draw_of_entry: Ints
    stratum_of_draw: Ints
    multiplicity: Floats
    """How many independent selections each draw stands for."""
    clustered: bool
    shared_entries: int | None = None
    """For a group within a wider sample, the number of that sample's entries."""

    @classmethod
    def of(cls, sample: Tally | Roster, single_psu: SinglePsu = "error") -> "Design":
        entries = np.arange(len(sample.units))
        strata = sample.strata.codes.astype(np.int64) if sample.strata else np.zeros_like(entries)
        within = sample.psus.codes if sample.psus else entries
        span = int(within.max()) + 1
        draws, draw_of_entry = np.unique(strata * span + within, return_inverse=True)
        clustered = sample.psus is not None
        multiplicity = np.ones(len(draws)) if clustered else np.bincount(draw_of_entry, sample.units).astype(float)
        codes, stratum_of_draw = np.unique(draws // span, return_inverse=True)
        single = np.flatnonzero(np.bincount(stratum_of_draw, multiplicity) < 2)
        if len(single) and (single_psu == "error" or multiplicity.sum() < 2):
            raise _single_psu_error(sample, codes[single], multiplicity.sum() < 2)
        if single_psu == "collapse":
            stratum_of_draw = _collapse(single, len(codes))[stratum_of_draw]
        design = cls(draw_of_entry, stratum_of_draw, multiplicity, clustered)
        if design.degrees_of_freedom < 1:
            raise InputError(
                "every stratum has one PSU, so nothing shows the sampling variance.",
                "pass --single-psu collapse to pair neighbouring strata, or leave out --stratum.",
            )
        return design

    def within(self, entries: Ints) -> "Design":
        """For some of the entries. The PSUs that hold none of them stay, since they could have."""
        return replace(self, draw_of_entry=self.draw_of_entry[entries], shared_entries=len(self.draw_of_entry))

    @cached_property
    def stratum_sizes(self) -> Floats:
        """The selections in each stratum."""
        return np.bincount(self.stratum_of_draw, self.multiplicity).astype(float)

    @property
    def degrees_of_freedom(self) -> float:
        return float((self.stratum_sizes - 1)[np.unique(self.stratum_of_draw[self.draw_of_entry])].sum())

    def select(self, replicates: int, random: np.random.Generator) -> Ints:
        """(replicates, draws). Rao and Wu's bootstrap takes n - 1 of a stratum's n selections, with replacement."""
        selections = np.ones((replicates, len(self.multiplicity)), dtype=np.int64)
        order = np.argsort(self.stratum_of_draw, kind="stable")
        for draws in np.split(order, np.cumsum(np.bincount(self.stratum_of_draw))[:-1]):
            if (count := round(self.multiplicity[draws].sum())) > 1:
                selections[:, draws] = random.multinomial(count - 1, self.multiplicity[draws] / count, replicates)
        return selections

    def rescaled(self, selections: Ints, draws: Ints | slice = slice(None)) -> Floats:
        """Rao and Wu's factors on the weights of `draws`, from how often each was selected. They average 1."""
        sizes = self.stratum_sizes[self.stratum_of_draw[draws]]
        return np.asarray(selections[:, draws] * (sizes / np.maximum(sizes - 1, 1) / self.multiplicity[draws]))

    def variance(self, tally: Tally, values: Floats) -> float:
        """The with-replacement variance of the weighted sum of `values`, one an entry. A lone PSU adds none."""
        sums = np.bincount(self.draw_of_entry, tally.weight * values, len(self.multiplicity))
        squares = sums**2 if self.clustered else np.bincount(self.draw_of_entry, tally.weight_squares * values**2)
        sizes = self.stratum_sizes
        spread = np.bincount(self.stratum_of_draw, squares) - np.bincount(self.stratum_of_draw, sums) ** 2 / sizes
        return float(np.maximum(spread, 0) @ np.where(sizes > 1, sizes / np.maximum(sizes - 1, 1), 0))


def _collapse(single: Ints, strata: int) -> Ints:
    """Each stratum's new number: those with one PSU are paired in order, and an odd one joins the pair before it."""
    joined = np.arange(strata)
    if len(single) == 1:
        joined[single] += 1 if single[0] == 0 else -1
    elif len(single):
        joined[single] = single[2 * np.minimum(np.arange(len(single)) // 2, len(single) // 2 - 1)]
    return np.unique(joined, return_inverse=True)[1]


def _single_psu_error(sample: Tally | Roster, strata: Ints, whole_sample: bool) -> InputError:
    noun = "PSU" if sample.psus and sample.psus.name != "row" else "unit"
    if whole_sample or sample.strata is None:
        return InputError(
            f"the sample has only one {noun}, so nothing shows the sampling variance.",
            "check --psu." if noun == "PSU" else "check that the file is complete.",
        )
    more = f" ({len(strata):,} such strata)" if len(strata) > 1 else ""
    return InputError(
        f"{sample.strata.name} {sample.strata.levels[strata[0]]!r} has only one {noun}, so nothing shows its sampling "
        f"variance{more}.",
        "pass --single-psu collapse to merge it with a neighbouring stratum, or --single-psu certainty if it was "
        "certain to be selected.",
    )
