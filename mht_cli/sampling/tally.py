"""A survey reduced to its distinct kinds of row, with how many there are of each."""

from dataclasses import dataclass, replace

from mht_cli.arrays import Bools, Floats, Ints
from mht_cli.sampling.factor import Factor


@dataclass(frozen=True)
class Tally:
    """Parallel arrays with one entry for each kind of row, in an order that the rows' own order does not affect.

    A nonrespondent has effort 0, and NOT_RECORDED for its class, covariates and domains. Where no effort was read
    (the inflations come from a model), every respondent has effort 1. Every entry has units and weight above zero.
    """

    classes: Factor
    effort: Ints
    units: Floats
    """How many sample members the entry stands for."""
    weight: Floats
    """The sum of their design weights; equal to `units` where there are none."""
    weight_squares: Floats
    whole_list: bool = False
    """Whether the nonrespondents are all here, so that the units add up to the list size."""
    weighted: bool = False
    covariates: tuple[Factor, ...] = ()
    domains: tuple[Factor, ...] = ()
    groups: tuple[Factor, ...] = ()
    strata: Factor | None = None
    psus: Factor | None = None
    """Nested in the strata: one label in two strata is two PSUs."""
    presence: Bools | None = None
    """From wave columns: (entries, waves), the current wave last."""
    eligible: Floats | None = None
    """The part of each entry that is on the list, if some are of unknown eligibility. The weights allow for it."""

    @property
    def listed_units(self) -> float:
        return float(self.units.sum() if self.eligible is None else self.units @ self.eligible)

    @property
    def responded(self) -> Bools:
        return self.effort > 0

    def take(self, entries: Ints | Bools) -> "Tally":
        return replace(
            self,
            classes=self.classes.take(entries),
            effort=self.effort[entries],
            units=self.units[entries],
            weight=self.weight[entries],
            weight_squares=self.weight_squares[entries],
            covariates=tuple(factor.take(entries) for factor in self.covariates),
            domains=tuple(factor.take(entries) for factor in self.domains),
            groups=tuple(factor.take(entries) for factor in self.groups),
            strata=self.strata and self.strata.take(entries),
            psus=self.psus and self.psus.take(entries),
            presence=None if self.presence is None else self.presence[entries],
            eligible=None if self.eligible is None else self.eligible[entries],
        )
