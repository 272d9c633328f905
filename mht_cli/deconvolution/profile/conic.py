"""A surface as a cone program: for shares among other respondents, and wherever the prices do not settle.

A share is a ratio of sums of theta, so the Charnes-Cooper change of variables, which scales everything until the
denominator is 1, makes each end of its interval one program.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mht_cli.arrays import Bools, Floats, Ints
from mht_cli.deconvolution.profile.cone import ConeProgram, ConeSolution, Term
from mht_cli.deconvolution.profile.surface import Bottom, Counts, Part, Surface
from mht_cli.errors import NoSolutionError

_LINEARISATIONS = 3
_DIVISOR = 30
_FEW_RESPONDENTS = 1000


@dataclass(frozen=True)
class _Layout:
    program: ConeProgram
    scale: Ints
    responding: Ints
    listed: Ints
    unit: Floats
    """Of `responding` (M) and `listed` (theta)."""
    listed_rows: Ints
    cost_variables: Ints
    costs: Floats


@dataclass(frozen=True)
class ConicSurface:
    surface: Surface
    known_bottom: Bottom | None = None

    @property
    def _is_large(self) -> bool:
        return float((self.surface.respondents.totals / self.surface.respondents.dispersion).sum()) > _FEW_RESPONDENTS

    @cached_property
    def bottom(self) -> Bottom:
        if self.known_bottom:
            return self.known_bottom
        if not self.surface.is_coupled:
            return self.surface.free_bottom
        layout = self._layout
        program = layout.program.copy()
        program.equal(1, [(0, layout.scale, 1)], 1)
        try:
            solution = program.minimise(layout.cost_variables, layout.costs)
        except NoSolutionError:
            if not self._is_large:
                raise
            scaled = ConicSurface(self.surface.divided(_DIVISOR)).bottom
            return Bottom(_DIVISOR * scaled.cost, scaled.inflations, _DIVISOR * scaled.prices)
        cost = max(float(solution.variables[layout.cost_variables] @ layout.costs), 0)
        return Bottom(cost, self._inflations(solution), solution.duals[layout.listed_rows])

    def share_range(self, members: Bools, budget: float, others: Counts | None = None) -> tuple[float, float]:
        """The least and greatest share of the `members` cells, within `budget` of the bottom.

        With `others`, the share is among those respondents, who are inflated like this survey's.
        """
        try:
            if others is None:
                low, high = (self._own_share(members, sign, budget) for sign in (1, -1))
            else:
                low, high = (self._others_share(members, sign, budget, others) for sign in (1, -1))
        except NoSolutionError:
            if not self._is_large:
                raise
            # A smaller survey's range is wider, so it holds this one's.
            return ConicSurface(self.surface.divided(_DIVISOR)).share_range(members, budget, others)
        return low, high

    def _own_share(self, members: Bools, sign: int, budget: float) -> float:
        layout = self._layout
        sizes = layout.unit / (self.surface.respondents.totals @ self.bottom.inflations)
        return self._extreme(layout.program.copy(), [], layout.listed, sizes, members, sign, budget)[0]

    def _others_share(self, members: Bools, sign: int, budget: float, others: Counts) -> float:
        """Their list count is a product of two unknowns, so it is linearised, each time about the last answer."""
        layout, cells = self._layout, np.arange(len(members))
        totals, dispersion = others.totals, others.dispersion
        if isinstance(others, Part):
            totals, dispersion = np.append(totals, others.rest.totals), np.append(dispersion, others.rest.dispersion)
            cells, members = np.tile(cells, 2), np.append(members, np.zeros_like(members))
        ratios, inflations = (
            totals * (layout.unit / self.surface.respondents.totals)[cells],
            self.bottom.inflations[cells],
        )
        for _ in range(_LINEARISATIONS):
            program = layout.program.copy()
            expected, costs, unit = program.pearson_terms(totals, dispersion, layout.scale)
            variables = np.concatenate([layout.listed[cells], layout.responding[cells], expected])
            sizes = np.concatenate([ratios, -ratios * inflations, unit * inflations]) / (totals @ inflations)
            program.non_negative(len(ratios), [(np.tile(np.arange(len(ratios)), 3), variables, sizes)])
            share, solution = self._extreme(
                program, [(0, costs, -1)], variables, sizes, np.tile(members, 3), sign, budget
            )
            inflations = self._inflations(solution)[cells]
        return share

    def _extreme(
        self,
        program: ConeProgram,
        more_costs: list[Term],
        variables: Ints,
        sizes: Floats,
        members: Bools,
        sign: int,
        budget: float,
    ) -> tuple[float, ConeSolution]:
        layout = self._layout
        allowed = (0, layout.scale, self.bottom.cost + budget)
        program.non_negative(1, [allowed, (0, layout.cost_variables, -layout.costs), *more_costs])
        program.equal(1, [(0, variables, sizes)], 1)
        size = np.abs(sizes[members]).sum()
        solution = program.minimise(variables[members], sign * sizes[members] / size)
        return float(solution.variables[variables[members]] @ sizes[members]), solution

    def _inflations(self, solution: ConeSolution) -> Floats:
        listed, responding = solution.variables[self._layout.listed], solution.variables[self._layout.responding]
        ends = np.array([curve.means[[0, -1]] for curve in self.surface.curves])
        return np.asarray(np.clip(listed / np.maximum(responding, 1e-12), *ends.T))

    @cached_property
    def _layout(self) -> _Layout:
        """Each cell's M and theta are a mixture of its curve's corners.

        At a corner that costs D, the cell's term is (m - H)^2 / H + (M - H), where H = M / (1 + D / m). Half of that
        discount, with the rest of D charged outright, leaves D's factor at 1.
        """
        program, cells = ConeProgram(), np.arange(len(self.surface.curves))
        cell_of_corner = np.repeat(cells, [len(curve.means) for curve in self.surface.curves])
        means = np.concatenate([curve.means for curve in self.surface.curves])
        corner_costs = np.concatenate([curve.costs for curve in self.surface.curves])
        sizes = (self.surface.respondents.totals / self.surface.respondents.dispersion)[cell_of_corner]
        shortfall = (1 if self.surface.own_curves else 0.5) * corner_costs * (sizes > 0) / np.maximum(sizes, 1)
        corner_costs = np.maximum(corner_costs - sizes * shortfall**2 / (1 + shortfall), 0)
        # A corner that costs a million can only have a tiny part, so it is measured in a unit that small.
        parts = 1 / np.sqrt(1 + corner_costs)

        scale, mixture = program.variables(1), program.variables(len(means))
        responding, listed = program.variables(len(cells)), program.variables(len(cells))
        discounted, costs, unit = program.pearson_terms(
            self.surface.respondents.totals, self.surface.respondents.dispersion, scale
        )
        program.non_negative(len(mixture), [(np.arange(len(mixture)), mixture, 1)])
        program.equal(len(cells), [(cell_of_corner, mixture, parts / (1 + shortfall)), (cells, discounted, -1)])
        program.equal(len(cells), [(cell_of_corner, mixture, parts), (cells, responding, -1)])
        listed_rows = program.equal(len(cells), [(cell_of_corner, mixture, parts * means), (cells, listed, -1)])
        if rank := len(self.surface.margin_rows):
            program.equal(rank, [(np.arange(rank)[:, None], listed, self.surface.margin_rows * unit / unit.mean())])
        if self.surface.nonrespondents is not None:
            missed, cost, size = program.pearson_terms(
                self.surface.nonrespondents.totals, self.surface.nonrespondents.dispersion, scale
            )
            whole = unit.sum() + size
            unexplained: list[Term] = [
                (0, missed, size / whole),
                (0, listed, -unit / whole),
                (0, responding, unit / whole),
            ]
            (program.non_negative if self.surface.never_responders else program.equal)(1, unexplained)
            costs = np.append(costs, cost)
        all_costs = np.append(corner_costs * parts, np.ones(len(costs)))
        return _Layout(program, scale, responding, listed, unit, listed_rows, np.append(mixture, costs), all_costs)
