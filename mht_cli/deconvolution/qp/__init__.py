"""Choose a solver for a program, and keep only the solutions that pass the recheck."""

from dataclasses import replace
from functools import partial

import numpy as np

from mht_cli.arrays import Floats
from mht_cli.deconvolution.qp.nearby import follow
from mht_cli.deconvolution.qp.program import Program, Solution, passes_recheck
from mht_cli.errors import UsageError

__all__ = ["SOLVERS", "Program", "solve"]

SOLVERS = ("quadprog", "piqp")
_DENSE_IS_FASTER = 150
_DENSE_BEATS_LOADING_SCIPY = 400
_DENSE_IS_POSSIBLE = 3000
"""Numbers of coupled variables. quadprog's time is cubic in them."""
_MANY = 20
_FEW_EFFORTS = 12
"""Following a known solution pays for many programs, if each has few efforts."""


def solve(program: Program, solver: str | None = None) -> tuple[Floats, set[str]]:
    """The distributions, (B, C, K), with NaN for each program that has no solution; and the solvers that found them."""
    if program.rows.shape[1]:
        return _solve_checked(program, _solvers_to_try(program, solver))
    alone = _cell_by_cell(program)
    solvers = _solvers_to_try(alone, solver)
    count, _, points = program.shape
    if program.shares_design and count >= _MANY and len(program.design) <= _FEW_EFFORTS:
        typical = replace(program.take(np.arange(1)), targets=program.targets.mean(axis=0, keepdims=True))
        known = np.tile(_solve_checked(_cell_by_cell(typical), solvers)[0][:, 0], (count, 1))
        distributions, used = _solve_checked(alone, solvers, known if np.isfinite(known).all() else None)
    else:
        distributions, used = _solve_checked(alone, solvers)
    distributions = distributions.reshape(count, -1, points)
    distributions[np.isnan(distributions).any(axis=(1, 2))] = np.nan
    return distributions, used


def _solve_checked(program: Program, solvers: tuple[str, ...], known: Floats | None = None) -> tuple[Floats, set[str]]:
    """Each solver gets what those before it left. With `known` solutions nearby, following those comes first."""
    distributions, used = np.full(program.shape, np.nan), set()
    unsolved = np.arange(len(distributions))
    attempts = {name: partial(_solve_with, name) for name in solvers}
    if known is not None:
        attempts = {"": partial(follow, known=known), **attempts}
    for name, attempt in attempts.items():
        if not len(unsolved):
            break
        remaining = program.take(unsolved)
        solution = attempt(remaining)
        passed = passes_recheck(remaining, solution)
        if name and passed.any():
            used.add(name)
        found = np.maximum(solution.distributions[passed], 0)
        distributions[unsolved[passed]] = found / found.sum(axis=2, keepdims=True)
        unsolved = unsolved[~passed]
    return distributions, used


def _solvers_to_try(program: Program, solver: str | None) -> tuple[str, ...]:
    count, cells, points = program.shape
    variables = cells * points
    if solver == "quadprog" and variables > _DENSE_IS_POSSIBLE:
        raise UsageError(
            f"--solver quadprog would take minutes or hours: the constraints couple {variables:,} unknowns.",
            "leave --solver out, or pass --solver piqp; it gives the same answer.",
        )
    if solver:
        return (solver,)
    if cells > 1 and variables > _DENSE_BEATS_LOADING_SCIPY:
        # quadprog is no fallback here: it can take minutes to find that the constraints conflict.
        return ("piqp",)
    solved_once = count == 1 and program.shares_design
    small = variables <= (_DENSE_BEATS_LOADING_SCIPY if solved_once or cells == 1 else _DENSE_IS_FASTER)
    # piqp's time grows with the square of the outcomes, which a kernel of one's own may have many of.
    dense = cells == 1 and 3 * program.design.shape[-2] > points
    return ("quadprog", "piqp") if small or dense else ("piqp", "quadprog")


def _solve_with(solver: str, program: Program) -> Solution:
    """Each solver is imported only when it is used: SciPy is slow to load, and quadprog need not be installed."""
    if solver == "piqp":
        from mht_cli.deconvolution.qp.sparse import solve_sparse

        return solve_sparse(program)
    try:
        from mht_cli.deconvolution.qp.dense import solve_dense
    except ImportError as error:
        raise UsageError("quadprog is not installed.", "pass --solver piqp, or pip install quadprog.") from error
    return solve_dense(program)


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
