"""Split a roster into its --by groups, each a survey of its own, and say how each was sampled."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mht_cli.arrays import Floats, Ints
from mht_cli.errors import InputError
from mht_cli.questionnaire.plan import Plan
from mht_cli.sampling.design import Design
from mht_cli.sampling.factor import Factor, partition
from mht_cli.sampling.roster import Roster
from mht_cli.wording import group_name


@dataclass(frozen=True)
class Sampling:
    design: Design
    keys: Ints | None
    """Names the design's draws, where other groups may share them."""
    resampled: Design
    """What the bootstrap draws from."""
    stream: int
    """Groups with the same stream get the same draws in each replicate."""


@dataclass(frozen=True)
class Group:
    by: Mapping[str, str]
    entries: Ints
    """Its place in the whole roster."""
    roster: Roster
    """The list, or the respondents where the list is not whole. Nobody is ineligible."""
    list_size: float | None
    population_size: float | None
    sampling: Sampling | None
    """None where no variance is needed, the file's replicates give it, or nothing shows it."""

    @cached_property
    def respondents(self) -> Ints:
        """Their entries, with those who agree on the frame and the covariates together, which speeds the raking."""
        entries, roster = np.flatnonzero(self.roster.responded), self.roster
        keys = [each.values for each in roster.frame_numbers] + [
            each.codes for each in roster.covariates + roster.frame
        ]
        return entries[np.lexsort([key[entries] for key in keys])] if keys else entries

    @cached_property
    def units(self) -> Floats:
        """Of each respondent's entry."""
        return self.roster.units[self.respondents]

    @property
    def unsampled(self) -> tuple[float, float]:
        """The parts of the population that are outside the list, and outside the respondents."""
        if self.population_size is None:
            return 1.0, 1.0
        responded = float(self.units.sum())
        listed = self.list_size or responded
        return max(1 - listed / self.population_size, 0), max(1 - responded / self.population_size, 0)

    @property
    def name(self) -> str:
        return group_name(self.by)


def split(roster: Roster, plan: Plan) -> list[Group]:
    usable = np.arange(len(roster)) if roster.whole_list else np.flatnonzero(roster.responded)
    sample = _some(roster, usable)
    parts = list(partition(sample.groups)) if sample.groups else [({}, np.arange(len(sample)))]
    wanted = (plan.level is not None or plan.replicates) and roster.replicates is None
    designs = _Designs(sample, plan, [entries for _, entries in parts]) if wanted else None
    eligible, groups = sample.eligible > 0, []
    for number, (by, entries) in enumerate(parts):
        listed = entries[eligible[entries]]
        own = _some(sample, listed)
        list_size = float(own.units @ own.eligible) if roster.whole_list else plan.list_size
        sampling = designs.of(number, entries, np.flatnonzero(eligible[entries])) if designs else None
        groups.append(Group(by, usable[listed], own, list_size, plan.population_size, sampling))
        if not own.responded.any():
            where = f" in {groups[-1].name}" if by else ""
            raise InputError(f"nobody responded{where}.", "leave out its rows, or merge it with another group.")
    return groups


class _Designs:
    """Groups that share PSUs share the whole design. Others have their own, tied by ids where there are any."""

    def __init__(self, sample: Roster, plan: Plan, parts: list[Ints]) -> None:
        self.tied = sample.ids is not None and sample.psus is None
        psus = Factor("row", (), sample.ids) if sample.ids is not None and self.tied else sample.psus
        self.sample = Roster(sample.row, sample.responded, sample.units, sample.weight, strata=sample.strata, psus=psus)
        self.whole, self.single_psu = Design.of(self.sample, plan.single_psu), plan.single_psu
        self.alone = len(parts) == 1
        draws = sum(len(np.unique(self.whole.draw_of_entry[entries])) for entries in parts) if psus else 0
        self.shared = draws > len(self.whole.multiplicity)

    def of(self, number: int, entries: Ints, listed: Ints) -> Sampling | None:
        """`listed` is among `entries`. The ineligible stay in the design, since they could have been eligible."""
        within = self.whole.within(entries[listed])
        if self.alone or (self.shared and not self.tied):
            return Sampling(within, np.arange(len(within.multiplicity)), within, 0)
        try:
            own = Design.of(self.sample.take(entries), "certainty" if self.single_psu == "certainty" else "collapse")
        except InputError:
            return None
        if not self.shared:
            return Sampling(own.within(listed), None, own.within(listed), number + 1)
        keys = np.empty(len(own.multiplicity), dtype=np.int64)
        keys[own.draw_of_entry] = self.whole.draw_of_entry[entries]
        return Sampling(own.within(listed), keys, within, 0)


def _some(roster: Roster, entries: Ints) -> Roster:
    return roster if len(entries) == len(roster) else roster.take(entries)
