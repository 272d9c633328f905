"""What a method is given, and what it returns."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from mht_cli.arrays import Floats
from mht_cli.deconvolution.constraints import Constraints, ListConstraint
from mht_cli.deconvolution.counts import EffortCounts
from mht_cli.deconvolution.kernels import Kernel


@dataclass(frozen=True)
class Problem:
    observed: EffortCounts
    kernel: Kernel
    constraints: Constraints = field(default_factory=Constraints)
    solver: str | None = None
    """The QP solver asked for; None lets the problem's size choose."""


@dataclass(frozen=True)
class Fit:
    kernel: Kernel
    """As fitted: a method may adjust the kernel that it was given."""
    distributions: Floats
    """(cells, points): the respondents' distribution over the grid; the paper's g."""
    inflations: Floats
    """(cells,): the factor on each cell's respondents. Times the cells' counts, they meet the constraints exactly."""
    solver: str
    attempt_effects: tuple[float, ...] = ()
    """The shifts in log-odds that `kernel` includes."""
    details: Mapping[str, Any] = field(default_factory=dict)
    """What else the method reports, ready for JSON."""


@dataclass(frozen=True)
class Replicates:
    """Other counts on a problem's cells, from a bootstrap or a simulation. A cell may be empty in some."""

    counts: Floats
    """(replicates, cells, efforts)."""
    list_sizes: Floats | None = None
    """(replicates,), where the list constraint binds."""


@dataclass(frozen=True)
class Method:
    fit: Callable[[Problem], Fit]
    """Raises NoSolutionError where there is no answer to trust."""
    refit: Callable[[Problem, Replicates], Floats]
    """The inflations that `fit` gives each replicate, (replicates, cells); NaN in the rows where it would raise."""
    default_list_constraint: ListConstraint = "equal"
    uses_qp_solver: bool = True
