"""The quadratic program, and the recheck that every solution must pass."""

from dataclasses import dataclass, replace

import numpy as np

from mht_cli.arrays import Bools, Floats, Ints

RIDGE = 1e-8
"""The tie-break. Without it the program has many minimisers, and solvers disagree on the estimate."""

FEASIBILITY_TOLERANCE = 1e-8
OPTIMALITY_TOLERANCE = 1e-10
"""On the duality gap for each cell, relative to the gradient's size. It is far below RIDGE, to hold the tie-break."""


@dataclass(frozen=True)
class Program:
    """A batch of independent programs, each over one distribution g[c] a cell:

        minimise    sum over c of scales[c] * (|targets[c] - design[c] @ g[c]|^2 + RIDGE * |g[c]|^2) / 2
        subject to  g[c] >= 0,  sum(g[c]) = 1,  rows @ (g @ inflations) = bounds.

    Shapes, with B programs, C cells, J outcomes, K grid points and R coupling rows (often none):
    `design` (J, K) if all share it, else (B, C, J, K); `targets` (B, C, J); `scales` (B, C); `inflations` (K,);
    `rows` (B, R, C); `bounds` (B, R).
    """

    design: Floats
    targets: Floats
    scales: Floats
    inflations: Floats
    rows: Floats
    bounds: Floats

    @property
    def shape(self) -> tuple[int, int, int]:
        """That of a solution: (B, C, K)."""
        return self.scales.shape[0], self.scales.shape[1], len(self.inflations)

    @property
    def shares_design(self) -> bool:
        return self.design.ndim == 2

    def designs_of(self, index: int) -> Floats:
        """One program's designs, (C, J, K)."""
        design = self.design if self.shares_design else self.design[index]
        return np.broadcast_to(design, (self.shape[1], *self.design.shape[-2:]))

    def take(self, indices: Ints | Bools) -> "Program":
        return replace(
            self,
            design=self.design if self.shares_design else self.design[indices],
            targets=self.targets[indices],
            scales=self.scales[indices],
            rows=self.rows[indices],
            bounds=self.bounds[indices],
        )

    def gradient(self, distributions: Floats) -> Floats:
        residuals = (self.design @ distributions[..., None])[..., 0] - self.targets
        unscaled = (residuals[..., None, :] @ self.design)[..., 0, :] + RIDGE * distributions
        return np.asarray(self.scales[..., None] * unscaled)


@dataclass(frozen=True)
class Solution:
    """`distributions`, (B, C, K), and the coupling rows' Lagrange `multipliers`, (B, R). NaN where none was found."""

    distributions: Floats
    multipliers: Floats

    @classmethod
    def missing(cls, program: Program) -> "Solution":
        return cls(np.full(program.shape, np.nan), np.full(program.bounds.shape, np.nan))


def passes_recheck(program: Program, solution: Solution) -> Bools:
    """Which programs' solutions are feasible and optimal, judged from residuals and not from a solver's status.

    With the coupling rows priced in, a distribution is optimal when no grid point has a lower gradient than its
    own average. The shortfall is the duality gap, which bounds the distance from the least objective.
    """
    distributions = solution.distributions
    coupled = (program.rows @ (distributions @ program.inflations)[..., None])[..., 0]
    feasible = (
        (distributions.min(axis=(1, 2)) >= -FEASIBILITY_TOLERANCE)
        & (np.abs(distributions.sum(axis=2) - 1).max(axis=1) <= FEASIBILITY_TOLERANCE)
        & (np.abs(coupled - program.bounds) <= FEASIBILITY_TOLERANCE).all(axis=1)
    )
    prices = (solution.multipliers[:, None, :] @ program.rows)[:, 0, :, None] * program.inflations
    gradient = program.gradient(distributions) + prices
    gaps = ((gradient - gradient.min(axis=2, keepdims=True)) * distributions).sum(axis=2)
    curvature = (program.design**2).sum(axis=-2).max(axis=-1)
    sizes = program.scales * curvature + np.abs(prices).max(axis=2)
    return np.asarray(feasible & (gaps.sum(axis=1) <= OPTIMALITY_TOLERANCE * sizes.sum(axis=1)))
