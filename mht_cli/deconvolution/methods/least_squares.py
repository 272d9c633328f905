"""What the paper's methods share: least squares on the effort frequencies, under the list size and the margins."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from mht_cli.arrays import Bools, Floats, Ints
from mht_cli.deconvolution.problem import Fit, Method, Problem, Replicates
from mht_cli.deconvolution.qp import Program, solve
from mht_cli.errors import NoSolutionError

_EDGE = 1e-9
_FLOATS_AT_ONCE = 2_000_000


@dataclass(frozen=True)
class CountBatch:
    """A batch of B samples on one problem's C cells."""

    problem: Problem
    frequencies: Floats
    """(B, C, efforts); the paper's f."""
    totals: Floats
    shares: Floats
    """(B, C): each cell's part of the respondents."""
    list_ratios: Floats
    """(B,): list members for each respondent; NaN where the list does not bind."""
    margin_rows: Floats
    solvers_used: set[str] = field(default_factory=set)

    @classmethod
    def of(cls, problem: Problem, replicates: Replicates) -> "CountBatch":
        totals = replicates.counts.sum(axis=2)
        # An empty cell weighs nothing in any constraint, but its program still needs a target.
        spread = problem.kernel.probabilities.mean(axis=1)
        counts = np.where(totals[..., None] > 0, replicates.counts, spread)
        respondents = np.where(totals.any(axis=1), totals.sum(axis=1), np.nan)
        constraints = problem.constraints
        sizes = constraints.list_size if replicates.list_sizes is None else replicates.list_sizes
        return cls(
            problem,
            counts / counts.sum(axis=2, keepdims=True),
            totals,
            totals / respondents[:, None],
            (sizes if constraints.binds_list and sizes is not None else np.nan) / respondents,
            constraints.margin_rows(problem.observed.cells),
        )

    def take(self, indices: Ints | Bools) -> "CountBatch":
        return replace(
            self,
            frequencies=self.frequencies[indices],
            totals=self.totals[indices],
            shares=self.shares[indices],
            list_ratios=self.list_ratios[indices],
        )

    def least_squares(self, design: Floats, targets: Floats, scales: Floats) -> Floats:
        """The distributions, (B, C, K), that minimise `Program`'s objective; NaN where the constraints allow none."""
        inflations, constraint = self.problem.kernel.inflations, self.problem.constraints.list_constraint
        rows = self.margin_rows * self.shares[:, None]
        program = Program(design, targets, scales, inflations, rows, np.zeros(rows.shape[:2]))
        if constraint == "equal":
            return self._fill_list(program)
        distributions = self._solve(program)
        if constraint == "at-most":
            # The objective is convex, so a bound that the free solution breaks holds with equality.
            over = (distributions @ inflations * self.shares).sum(axis=1) > self.list_ratios
            distributions[over] = self.take(over)._fill_list(program.take(over))
        return distributions

    def _fill_list(self, program: Program) -> Floats:
        inflations, ratios = program.inflations, self.list_ratios
        distributions = np.full(program.shape, np.nan)
        inside = (ratios > inflations.min() * (1 + _EDGE)) & (ratios < inflations.max() * (1 - _EDGE))
        rows = np.concatenate([program.rows, self.shares[:, None]], axis=1)
        with_list = replace(program, rows=rows, bounds=np.column_stack([program.bounds, ratios]))
        distributions[inside] = self._solve(with_list.take(inside))
        # At an end of the range, as when everyone responded, one grid point is the only solution, and solvers stall.
        margins_hold = (np.abs(program.rows.sum(axis=2)) <= _EDGE).all(axis=1)
        for point in (0, -1):
            at_end = margins_hold & ~inside & (np.abs(ratios / inflations[point] - 1) <= 2 * _EDGE)
            distributions[at_end] = np.eye(len(inflations))[point]
        return distributions

    def _solve(self, program: Program) -> Floats:
        if not program.scales.size:
            return np.empty(program.shape)
        distributions, used = solve(program, self.problem.solver)
        self.solvers_used.update(used)
        return distributions


@dataclass(frozen=True)
class _Estimator:
    deconvolve: Callable[[CountBatch], Floats]

    def fit(self, problem: Problem) -> Fit:
        count_batch = CountBatch.of(problem, Replicates(problem.observed.counts[None]))
        distributions = self.deconvolve(count_batch)[0]
        if np.isnan(distributions).any():
            raise NoSolutionError(
                "no solution converged and passed the recheck of its constraints and optimality.",
                "try another --method, a coarser --grid, or looser constraints.",
            )
        solver = "+".join(sorted(count_batch.solvers_used)) or "none"
        return Fit(problem.kernel, distributions, distributions @ problem.kernel.inflations, solver)

    def refit(self, problem: Problem, replicates: Replicates) -> Floats:
        count_batch = CountBatch.of(problem, replicates)
        inflations = np.full(count_batch.shares.shape, np.nan)
        usable = np.flatnonzero(np.isfinite(count_batch.shares[:, 0]))
        step = max(1, _FLOATS_AT_ONCE // (len(problem.observed.cells) * problem.kernel.probabilities.size))
        for first in range(0, len(usable), step):
            chosen = usable[first : first + step]
            inflations[chosen] = self.deconvolve(count_batch.take(chosen)) @ problem.kernel.inflations
        return inflations


def least_squares_method(deconvolve: Callable[[CountBatch], Floats]) -> Method:
    estimator = _Estimator(deconvolve)
    return Method(estimator.fit, estimator.refit)
