"""Solve with quadprog, called directly so that one factorisation serves a whole batch."""

import contextlib
import functools

import numpy as np
import quadprog

from mht_cli.arrays import Floats
from mht_cli.deconvolution.qp.program import RIDGE, Program, Solution


def solve_dense(program: Program) -> Solution:
    count, cells, points = program.shape
    equalities = cells + program.rows.shape[1]
    sums_to_one = np.repeat(np.eye(cells), points, axis=0)
    normals = np.hstack([sums_to_one, np.zeros((cells * points, equalities - cells)), np.eye(cells * points)])
    bounds = np.concatenate([np.ones(cells), np.zeros(normals.shape[1] - cells)])
    linear = -program.gradient(np.zeros(program.shape)).reshape(count, -1)
    one_factor = program.shares_design and bool((program.scales == program.scales[0]).all())
    coupled = equalities > cells

    solution = Solution.missing(program)
    distributions = solution.distributions.reshape(count, -1)
    for index in range(count):
        if index == 0 or not one_factor:
            factor = _inverse_factor(program, index)
        if coupled:
            normals[:, cells:equalities] = (
                (program.rows[index, :, :, None] * program.inflations).reshape(-1, cells * points).T
            )
            bounds[cells:equalities] = program.bounds[index]
        # quadprog's ValueError means inconsistent constraints; the solution stays missing.
        with contextlib.suppress(ValueError):
            answer = quadprog.solve_qp(factor, linear[index], normals, bounds, equalities, True)
            distributions[index] = answer[0]
            if coupled:
                solution.multipliers[index] = -answer[4][cells:equalities]
    return solution


def _inverse_factor(program: Program, index: int) -> Floats:
    """The inverse of the Hessian's Cholesky factor."""
    (_, cells, points), scales = program.shape, program.scales[index]
    blocks = (
        _shared_block(program.design.tobytes(), points) if program.shares_design else _blocks(program.design[index])
    )
    factor = np.zeros((cells, points, cells, points))
    factor[np.arange(cells), :, np.arange(cells), :] = blocks / np.sqrt(scales)[:, None, None]
    return factor.reshape(cells * points, cells * points)


@functools.lru_cache(maxsize=1)
def _shared_block(design: bytes, points: int) -> Floats:
    """The groups of a survey all have one kernel."""
    return _blocks(np.frombuffer(design).reshape(1, -1, points))


def _blocks(designs: Floats) -> Floats:
    """QR finds them without squaring the condition number."""
    cells, _, points = designs.shape
    ridge = np.broadcast_to(np.sqrt(RIDGE) * np.eye(points), (cells, points, points))
    return np.asarray(np.linalg.inv(np.linalg.qr(np.concatenate([designs, ridge], axis=1), mode="r")), dtype=float)
