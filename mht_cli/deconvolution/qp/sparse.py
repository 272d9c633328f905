"""Solve with PIQP, through qpsolvers. Its time grows about linearly with the number of coupled cells."""

import warnings

import numpy as np
import scipy.sparse as sparse

from mht_cli.deconvolution.qp.program import RIDGE, Program, Solution

with warnings.catch_warnings():
    warnings.simplefilter("ignore")  # qpsolvers lists the solvers that are not installed
    import qpsolvers

_OBJECTIVE_SCALES = (1e4, 1e2, 1.0)
"""A large scale lifts the tie-break clear of the solver's own regularisation. The others are for when it stalls."""
_SETTINGS = {
    "eps_abs": 1e-10,
    "eps_rel": 1e-12,
    "eps_duality_gap_abs": 1e-11,
    "eps_duality_gap_rel": 1e-13,
    "iterative_refinement_always_enabled": True,
    "max_iter": 80,
}


def solve_sparse(program: Program) -> Solution:
    count, cells, points = program.shape
    solution = Solution.missing(program)
    for index in range(count):
        lifted = _lifted(program, index)
        curvature = lifted.P
        for scale in _OBJECTIVE_SCALES:
            lifted.P = scale * curvature
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # the recheck, not the status, says whether the answer will do
                answer = qpsolvers.solve_problem(lifted, solver="piqp", **_SETTINGS)
            solution.distributions[index] = answer.x[: cells * points].reshape(cells, points)
            solution.multipliers[index] = answer.y[len(answer.y) - program.rows.shape[1] :] / scale
            if answer.found or "INFEASIBLE" in str(answer.extras["info"].status):
                break
    return solution


def _lifted(program: Program, index: int) -> "qpsolvers.Problem":
    """Residuals and inflations become variables of their own, which leaves a diagonal objective and short rows."""
    _, cells, points = program.shape
    designs, scales = program.designs_of(index), program.scales[index]
    outcomes = designs.shape[1]
    each_cell = sparse.identity(cells)
    fitted = sparse.bsr_matrix((np.ascontiguousarray(designs), np.arange(cells), np.arange(cells + 1)))
    equalities = sparse.bmat(
        [
            [fitted, -sparse.identity(cells * outcomes), None],
            [sparse.kron(each_cell, np.ones((1, points))), None, None],
            [sparse.kron(each_cell, program.inflations[None]), None, -each_cell],
            [None, None, sparse.csr_matrix(program.rows[index])],
        ],
        format="csc",
    )
    curvature = np.concatenate([np.repeat(RIDGE * scales, points), np.repeat(scales, outcomes), np.zeros(cells)])
    return qpsolvers.Problem(
        sparse.diags(curvature, format="csc"),
        np.zeros(len(curvature)),
        A=equalities,
        b=np.concatenate([program.targets[index].ravel(), np.ones(cells), np.zeros(cells), program.bounds[index]]),
        lb=np.where(np.arange(len(curvature)) < cells * points, 0, -np.inf),
    )
