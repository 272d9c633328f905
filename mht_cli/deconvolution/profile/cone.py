"""A second-order cone program, put together a block of rows at a time and solved by Clarabel."""

from dataclasses import dataclass
from typing import Any

import clarabel
import numpy as np
import scipy.sparse as sparse
from numpy.typing import ArrayLike

from mht_cli.arrays import Floats, Ints
from mht_cli.errors import NoSolutionError

Term = tuple[ArrayLike, ArrayLike, ArrayLike]
"""Rows within a block, variables and coefficients, which broadcast against each other."""

_RECHECK_TOLERANCE = 1e-4


@dataclass(frozen=True)
class ConeSolution:
    variables: Floats
    duals: Floats


class ConeProgram:
    def __init__(self) -> None:
        self._width = 0
        self._entries: list[Floats] = []
        self._constants: list[float] = []
        self._cones: list[Any] = []

    def copy(self) -> "ConeProgram":
        twin = ConeProgram()
        twin._width, twin._entries = self._width, self._entries.copy()
        twin._constants, twin._cones = self._constants.copy(), self._cones.copy()
        return twin

    def variables(self, count: int) -> Ints:
        self._width += count
        return np.arange(self._width - count, self._width)

    def equal(self, count: int, terms: list[Term], constant: float = 0.0) -> Ints:
        """`count` rows, each of which sums to `constant`. Returns their places among the duals."""
        return self._add(count, terms, constant, [clarabel.ZeroConeT(count)])

    def non_negative(self, count: int, terms: list[Term]) -> None:
        self._add(count, terms, 0.0, [clarabel.NonnegativeConeT(count)])

    def pearson_terms(self, observed: Floats, dispersion: Floats, scale: Ints) -> tuple[Ints, Ints, Floats]:
        """Variables for expected counts and their costs, with cost >= (observed - expected)^2 / its variance.

        Each expected count is in a unit near its size, which is returned too. The observed are multiplied by `scale`.
        """
        count = len(observed)
        expected, costs = self.variables(count), self.variables(count)
        unit = np.maximum(observed, dispersion)
        rows, stretch = 3 * np.arange(count), 2 * np.sqrt(unit / dispersion)
        terms: list[Term] = [(rows, costs, 1), (rows, expected, 1), (rows + 1, costs, 1), (rows + 1, expected, -1)]
        terms += [(rows + 2, expected, stretch), (rows + 2, scale, -stretch * observed / unit)]
        self._add(3 * count, terms, 0.0, [clarabel.SecondOrderConeT(3)] * count)
        return expected, costs, unit

    def minimise(self, variables: Ints, coefficients: Floats) -> ConeSolution:
        objective = np.bincount(variables, coefficients, self._width)
        rows, columns, values = np.hstack(self._entries)
        shape = (len(self._constants), self._width)
        matrix = sparse.csc_matrix((-values, (rows.astype(int), columns.astype(int))), shape)
        no_quadratic = sparse.csc_matrix((self._width, self._width))
        for equilibrate in (False, True):
            settings = clarabel.DefaultSettings()
            settings.verbose, settings.max_threads, settings.equilibrate_enable = False, 1, equilibrate
            solver = clarabel.DefaultSolver(no_quadratic, objective, matrix, self._constants, self._cones, settings)
            answer = solver.solve()
            gap = abs(answer.obj_val - answer.obj_val_dual) / max(1, abs(answer.obj_val))
            if max(gap, answer.r_prim, answer.r_dual) < _RECHECK_TOLERANCE:
                return ConeSolution(np.array(answer.x), np.array(answer.z))
        raise NoSolutionError(
            "the interval's optimisation did not converge.",
            "pass --no-interval, or try a coarser --grid or looser constraints.",
        )

    def _add(self, count: int, terms: list[Term], constant: float, cones: list[Any]) -> Ints:
        first = len(self._constants)
        for term in terms:
            entries = np.array(np.broadcast_arrays(*term), dtype=float).reshape(3, -1)
            entries[0] += first
            self._entries.append(entries)
        self._constants += [-constant] * count
        self._cones += cones
        return np.arange(first, first + count)
