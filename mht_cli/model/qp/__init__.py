"""Choose a solver for a program, and keep only the solutions that pass the recheck."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from mht_cli.errors import UsageError
from mht_cli.model.arrays import Floats
from mht_cli.model.qp.program import Program, Solution, passes_recheck

__all__ = ["SOLVERS", "Program", "solve"]

SOLVERS = ("quadprog", "piqp")
_DENSE_IS_FASTER = 150
_DENSE_BEATS_LOADING_SCIPY = 400
_DENSE_IS_POSSIBLE = 3000
"""Numbers of coupled variables. quadprog's time is cubic in them."""


def solve(program: Program, solver: str | None = None) -> tuple[Floats, set[str]]:
    """The distributions, (B, C, K), with NaN for each program that has no solution; and the solvers that found them."""
    count, cells, _ = program.shape
    if cells > 1 and not program.rows.shape[1]:
        distributions, used = solve(_cell_by_cell(program), solver)
        distributions = distributions.reshape(program.shape)
        distributions[np.isnan(distributions).any(axis=(1, 2))] = np.nan
        return distributions, used

    distributions, used = np.full(program.shape, np.nan), set()
    unsolved = np.arange(count)
    for name in _solvers_to_try(program, solver):
        if not len(unsolved):
            break
        remaining = program.take(unsolved)
        solution = _load(name)(remaining)
        passed = passes_recheck(remaining, solution)
        if passed.any():
            used.add(name)
        found = np.maximum(solution.distributions[passed], 0)
        distributions[unsolved[passed]] = found / found.sum(axis=2, keepdims=True)
        unsolved = unsolved[~passed]
    return distributions, used


def _solvers_to_try(program: Program, solver: str | None) -> tuple[str, ...]:
    count, cells, points = program.shape
    variables = cells * points
    too_large = variables > _DENSE_IS_POSSIBLE
    if solver == "quadprog" and too_large:
        raise UsageError(
            f"--solver quadprog would take minutes or hours: the constraints couple {variables:,} unknowns.",
            "leave --solver out, or pass --solver piqp; it gives the same answer.",
        )
    if solver:
        return (solver,)
    if too_large:
        return ("piqp",)
    solved_once = count == 1 and program.shares_design
    small = cells == 1 or variables <= (_DENSE_BEATS_LOADING_SCIPY if solved_once else _DENSE_IS_FASTER)
    return ("quadprog", "piqp") if small else ("piqp", "quadprog")


def _load(solver: str) -> Callable[[Program], Solution]:
    """Each solver is imported only when it is used: SciPy is slow to load, and quadprog need not be installed."""
    if solver == "piqp":
        from mht_cli.model.qp.sparse import solve_sparse

        return solve_sparse
    try:
        from mht_cli.model.qp.dense import solve_dense
    except ImportError as error:
        raise UsageError("quadprog is not installed.", "pass --solver piqp, or pip install quadprog.") from error
    return solve_dense


def _cell_by_cell(program: Program) -> Program:
    """With nothing to couple them, each cell is a program of its own, and its scale does not matter."""
    count = program.scales.size
    return replace(
        program,
        design=program.design if program.shares_design else program.design.reshape(count, 1, *program.design.shape[2:]),
        targets=program.targets.reshape(count, 1, -1),
        scales=np.ones((count, 1)),
        rows=np.zeros((count, 0, 1)),
        bounds=np.zeros((count, 0)),
    )
