"""Deconvolution under any kernel."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from mht_cli.api.checks import check_choice, check_level
from mht_cli.arrays import Floats
from mht_cli.deconvolution.any_kernel import KernelTest, fit_distribution, including, sum_interval, whole_sum_interval
from mht_cli.deconvolution.kernels import Kernel
from mht_cli.deconvolution.kernels.normal import binned_normal_kernel
from mht_cli.deconvolution.methods import METHODS
from mht_cli.deconvolution.profile.pearson import CellFit
from mht_cli.deconvolution.results import Range
from mht_cli.errors import InputError, UsageError
from mht_cli.limits import MAX_GRID_POINTS, MAX_UNITS
from mht_cli.notice import Notice

__all__ = ["Deconvolution", "Kernel", "Total", "deconvolve", "normal_kernel"]

Function = Callable[[Floats], ArrayLike] | ArrayLike
"""h: a function of the whole grid, or its value at each point."""

_MOST_OUTCOMES = 1_000
_SUM_TOLERANCE = 1e-6
_LEAST_CHANCE_TO_INFLATE = 1e-6


@dataclass(frozen=True)
class Total:
    estimate: float
    interval: Range | None


@dataclass(frozen=True)
class Deconvolution:
    kernel: Kernel = field(repr=False)
    distribution: Floats = field(repr=False)
    """(points,): of the observed units' parameters. Many may fit alike; an interval allows for them all."""
    fit_test: KernelTest
    warnings: tuple[Notice, ...]
    _cell: CellFit = field(repr=False)

    def total(self, h: Function, *, over: Literal["observed", "all"], level: float | None = 0.95) -> Total:
        """The sum of h(parameter) over the units that were observed, or over all units, the unobserved too."""
        check_choice("over", over, ("observed", "all"))
        values, kernel, cell = self._values(h), self.kernel, self._cell
        weights = self._inflations(values) if over == "all" else 1
        estimate = cell.size * float(self.distribution @ (values * weights))
        if level is None:
            return Total(estimate, None)
        check_level(level)
        ends = whole_sum_interval(cell, kernel, values, level) if over == "all" else sum_interval(cell, values, level)
        return Total(estimate, including(ends, estimate))

    def posterior_mean(self, h: Function) -> Floats:
        """(outcomes,): the mean of h(parameter) among units with each outcome; NaN for one the kernel rules out."""
        means = self.kernel.posterior_mean(self.distribution, self._values(h))
        return np.where(self.kernel.probabilities.any(axis=1), means, np.nan)

    def _values(self, h: Function) -> Floats:
        grid = self.kernel.grid
        values = _numbers("h", h(grid.copy()) if callable(h) else h, None)
        if values.shape not in ((), grid.shape):
            raise InputError(f"h has shape {values.shape}.", f"give one value for each of the {len(grid)} grid points.")
        return np.broadcast_to(values, grid.shape)

    def _inflations(self, values: Floats) -> Floats:
        hidden = (self.kernel.response_probability < _LEAST_CHANCE_TO_INFLATE) & (values != 0)
        if hidden.any():
            raise UsageError(
                f"units at the grid point {self.kernel.grid[hidden][0]:g} are almost never observed, so the counts "
                "say nothing of how many there are.",
                'sum over="observed", or leave such points out of the grid.',
            )
        return self.kernel.inflations


def deconvolve(counts: ArrayLike, kernel: Kernel, *, method: str = "mle") -> Deconvolution:
    """Fit the distribution of the unseen parameters to `counts`, one for each of the kernel's outcomes."""
    check_choice("method", method, [name for name, each in METHODS.items() if each.uses_qp_solver])
    kernel = _checked_kernel(kernel)
    observed = _checked_counts(counts, kernel)
    cell = CellFit.of(kernel.probabilities, observed)
    test = KernelTest.of(cell)
    warnings = test.warnings("Check the kernel, and that its grid is wide and fine enough.")
    return Deconvolution(kernel, fit_distribution(observed, kernel, method), test, warnings, cell)


def normal_kernel(effects: ArrayLike, edges: ArrayLike) -> Kernel:
    """Scores N(effect, 1), counted between consecutive `edges` and unobserved outside them. An end may be infinite."""
    grid, ends = _numbers("effects", effects, 1), _numbers("edges", edges, 1, finite=False)
    if len(ends) < 2 or not (ends[1:] > ends[:-1]).all():
        raise InputError("edges do not rise.", "give two or more, in rising order, as in [2, 2.5, 3, numpy.inf].")
    _check_size(len(ends) - 1, len(grid))
    return binned_normal_kernel(grid, ends)


def _numbers(name: str, given: ArrayLike, dimensions: int | None, finite: bool = True) -> Floats:
    try:
        array = np.array(given, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{name} is not an array of numbers.", "give a list or a NumPy array.") from None
    if dimensions is not None and (array.ndim != dimensions or not array.size):
        wanted = "a list of numbers" if dimensions == 1 else "a row for each outcome and a column for each grid point"
        raise InputError(f"{name} has shape {array.shape}.", f"give {wanted}.")
    if (faulty := ~np.isfinite(array) if finite else np.isnan(array)).any():
        raise InputError(f"{name} holds {array[faulty][0]}, at position {faulty.argmax()}.", "give a number there.")
    return array


def _check_size(outcomes: int, points: int) -> None:
    if outcomes > _MOST_OUTCOMES or points > MAX_GRID_POINTS:
        raise InputError(
            f"the kernel has {outcomes:,} outcomes and {points:,} grid points.",
            f"use at most {_MOST_OUTCOMES:,} and {MAX_GRID_POINTS:,}.",
        )


def _checked_kernel(kernel: object) -> Kernel:
    if not isinstance(kernel, Kernel):
        raise UsageError(
            f"the kernel is a {type(kernel).__name__}.", "pass Kernel(name, grid, probabilities, response_probability)."
        )
    grid, matrix = _numbers("grid", kernel.grid, 1), _numbers("probabilities", kernel.probabilities, 2)
    chances = _numbers("response_probability", kernel.response_probability, None)
    _check_size(len(matrix), len(grid))
    if matrix.shape[1] != len(grid):
        raise InputError(
            f"probabilities has {matrix.shape[1]} columns, for {len(grid)} grid points.",
            "give a row for each outcome and a column for each grid point.",
        )
    if matrix.min() < 0:
        raise InputError(f"probabilities holds {matrix.min():g}.", "give probabilities, from 0 to 1.")
    sums = matrix.sum(axis=0)
    if abs(sums[worst := np.abs(sums - 1).argmax()] - 1) > _SUM_TOLERANCE:
        raise InputError(
            f"the probabilities at the grid point {grid[worst]:g} sum to {sums[worst]:.7g}, not 1.",
            "each column is a distribution given that the unit is observed. If the rest is unobserved, divide each "
            "column by its sum, and pass the sums as response_probability.",
        )
    if chances.shape not in ((), grid.shape) or chances.min() <= 0 or chances.max() > 1 + _SUM_TOLERANCE:
        raise InputError(
            "response_probability is not a chance for each grid point.",
            f"give {len(grid)} numbers above 0 and at most 1; or just 1, if every unit is observed.",
        )
    return Kernel(kernel.name, grid, matrix / sums, np.clip(np.broadcast_to(chances, grid.shape), 1e-300, 1))


def _checked_counts(counts: ArrayLike, kernel: Kernel) -> Floats:
    observed, outcomes = _numbers("counts", counts, 1), len(kernel.probabilities)
    if len(observed) != outcomes:
        raise InputError(f"there are {len(observed)} counts, for {outcomes} outcomes.", "give one count an outcome.")
    whole = np.allclose(observed, np.round(observed), rtol=0, atol=1e-6)
    if not whole or observed.min() < 0 or not 1 <= observed.sum() <= MAX_UNITS:
        raise InputError(
            "counts are not numbers of units.", "give whole numbers, none negative and not all 0; shares will not do."
        )
    if (impossible := (observed > 0) & ~kernel.probabilities.any(axis=1)).any():
        raise InputError(
            f"counts[{impossible.argmax()}] is {observed[impossible][0]:g}, but the kernel rules that outcome out.",
            "check the order of the counts, or widen the grid.",
        )
    return observed
