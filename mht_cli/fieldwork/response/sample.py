"""One group's cases with their design, and the sampling error of figures made from them.

A figure's `influence` is (entries, figures): what each entry, with all its units, adds to the figure's error.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial

import numpy as np

from mht_cli.arrays import Floats, Ints
from mht_cli.sampling.design import Design, SinglePsu
from mht_cli.sampling.factor import partition
from mht_cli.sampling.roster import Roster
from mht_cli.sampling.variance import covariance_of_totals


@dataclass(frozen=True)
class Sample:
    roster: Roster
    find_design: Callable[[], Design]
    """Rates need no design, so one that cannot give a variance is refused only when a variance is wanted."""

    @cached_property
    def listed(self) -> Floats:
        return self.roster.list_weight

    @cached_property
    def responding(self) -> Floats:
        return self.listed * self.roster.responded

    @cached_property
    def degrees_of_freedom(self) -> float:
        """The PSUs that hold someone on the list, less their strata; or the rank of the replicate weights, less 1."""
        if self.roster.replicates is not None:
            return max(self.roster.replicates.rank - 1.0, 1.0)
        design = self._design
        draws = np.unique(design.draw_of_entry[self.listed > 0])
        return max(float(design.multiplicity[draws].sum()) - len(np.unique(design.stratum_of_draw[draws])), 1.0)

    def covariance(self, influence: Floats, base: Floats | None = None) -> Floats:
        """For shares of one total, `base` is each entry's part of it. Replicate weights then need no linearising."""
        replicates = self.roster.replicates
        if replicates is None:
            return covariance_of_totals(self._design, influence)
        moves = replicates.weights.T @ (influence / self.roster.weight[:, None]) - influence.sum(axis=0)
        if base is not None:
            bases = replicates.weights.T @ (base / self.roster.weight) / base.sum()
            moves /= np.where(bases > 0, bases, 1)[:, None]
        return np.asarray(moves.T @ (moves * replicates.scales[:, None]))

    def errors(self, influence: Floats) -> Floats:
        return np.sqrt(np.diag(self.covariance(influence)))

    @cached_property
    def _design(self) -> Design:
        return self.find_design()


def whole_sample(roster: Roster, single_psu: SinglePsu) -> Sample:
    return Sample(replace(roster, groups=()), cache(lambda: Design.of(roster, single_psu)))


def group_samples(roster: Roster, whole: Sample) -> Iterator[tuple[dict[str, str], Sample]]:
    for by, entries in partition(roster.groups) if roster.groups else ():
        part = whole.roster.take(entries)
        yield by, Sample(part, partial(_design_of_part, whole.find_design, part, entries))


def _design_of_part(whole: Callable[[], Design], part: Roster, entries: Ints) -> Design:
    """Groups may share PSUs and strata, so they are parts of one design. Groups of simple rows are independent."""
    return whole().within(entries) if part.psus or part.strata or part.units.sum() < 2 else Design.of(part)
