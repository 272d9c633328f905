"""A population whose truth is known, and a survey of it."""

from dataclasses import dataclass

import numpy as np

from mht_cli.arrays import Floats
from mht_cli.deconvolution.counts import Cells
from mht_cli.deconvolution.kernels import Fieldwork
from mht_cli.errors import UsageError
from mht_cli.sampling.margins import Margin
from mht_cli.simulation.chances import Chances


@dataclass(frozen=True)
class Subpopulation:
    """The members of one cell."""

    share: float
    chances: Chances
    never_respond: float = 0.0
    """The part of them that no effort reaches."""
    dropout: float = 0.0
    """In a panel, the probability that a missed wave ends a member's participation."""


@dataclass(frozen=True)
class Scenario:
    name: str
    cells: Cells
    members: tuple[Subpopulation, ...]
    """One for each cell."""
    focus: int = 0
    """The class whose share heads the results."""
    alpha: float | None = None
    attempt_effects: tuple[float, ...] = ()
    """Shifts in the log-odds of the first attempts, alike for everyone."""
    margins: tuple[Margin, ...] = ()
    """What the methods are calibrated to."""
    only_kind: str | None = None
    """The one kind of fieldwork that the scenario describes, if it does not suit both."""

    @property
    def labels(self) -> tuple[str, ...]:
        return self.cells.classes.levels

    @property
    def cell_shares(self) -> Floats:
        shares = np.array([members.share for members in self.members])
        return np.asarray(shares / shares.sum())

    @property
    def true_shares(self) -> Floats:
        """(classes,)."""
        return self.cells.by_class(self.cell_shares)


@dataclass(frozen=True)
class Trial:
    """One scenario under one fieldwork and list size. The grid is the methods'; the chances need not lie on it."""

    scenario: Scenario
    fieldwork: Fieldwork
    list_size: int

    def __post_init__(self) -> None:
        if self.scenario.only_kind not in (None, self.fieldwork.kind):
            flags = ["--waves", "--max-attempts"]
            needed, given = flags if self.scenario.only_kind == "panel" else reversed(flags)
            raise UsageError(f"{given} cannot apply to the scenario {self.scenario.name}.", f"use {needed}.")
