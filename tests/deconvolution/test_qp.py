from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import nnls

from mht_cli.deconvolution.methods import METHODS, fit_problem
from mht_cli.deconvolution.problem import Replicates
from mht_cli.deconvolution.qp import dense, nearby
from mht_cli.deconvolution.qp.program import Program, Solution, passes_recheck
from mht_cli.errors import NoSolutionError, UsageError
from mht_cli.sampling.margins import Margin
from tests.surveys import WORKED_EXAMPLE, problem_of


def by_least_squares(problem):
    """The documented objective, by Lawson and Hanson's method, with the equalities as heavy rows."""
    observed, kernel = problem.observed, problem.kernel
    cells, points = len(observed.counts), len(kernel.grid)
    listed = np.kron(np.diag(observed.totals / observed.totals.sum()), kernel.inflations)
    rows, values = [np.kron(np.eye(cells), np.ones(points))], [np.ones(cells)]
    if problem.constraints.binds_list:
        rows, values = [*rows, listed.sum(axis=0)], [*values, [problem.constraints.list_size / observed.totals.sum()]]
    for margin in problem.constraints.margins:
        rows, values = [*rows, (margin.members(observed.cells.covariates) - margin.share) @ listed], [*values, [0]]
    system = np.vstack(
        [np.kron(np.eye(cells), kernel.probabilities), 1e-4 * np.eye(cells * points), 1e3 * np.vstack(rows)]
    )
    frequencies = observed.counts / observed.totals[:, None]
    target = np.concatenate([frequencies.ravel(), np.zeros(cells * points), 1e3 * np.concatenate(values)])
    return nnls(system, target, maxiter=10**5)[0].reshape(cells, points) @ kernel.inflations


COUNTS = [[510, 210, 90, 61], [420, 170, 110, 55], [300, 160, 95, 80], [260, 150, 70, 66]]


@pytest.mark.parametrize("solver", ["quadprog", "piqp"])
@pytest.mark.parametrize(
    "constraints",
    [
        {},
        {"list_size": 3600, "list_constraint": "equal"},
        {"margins": (Margin("x", "u", 0.5), Margin("x", "v", 0.5))},
        {"list_size": 3600, "list_constraint": "equal", "margins": (Margin("x", "u", 0.55),)},
    ],
)
def test_both_solvers_agree_with_an_independent_one(solver, constraints):
    problem = problem_of(COUNTS, levels=2, solver=solver, **constraints)
    fit = fit_problem(problem, "moments")
    assert fit.solver == solver
    assert fit.inflations == pytest.approx(by_least_squares(problem), abs=2e-5)


def test_a_large_coupled_problem_goes_to_the_sparse_solver_and_gets_the_same_answer():
    counts = np.random.default_rng(1).poisson(WORKED_EXAMPLE["b"], (9, 4))
    problem = problem_of(counts, list_size=1.3 * counts.sum(), list_constraint="equal")
    chosen, forced = fit_problem(problem, "moments"), fit_problem(replace(problem, solver="quadprog"), "moments")
    assert chosen.solver == "piqp"
    assert chosen.inflations == pytest.approx(forced.inflations, abs=1e-5)


def test_quadprog_is_refused_where_it_would_take_hours():
    problem = problem_of(np.ones((100, 4)), solver="quadprog", list_size=600, list_constraint="equal")
    with pytest.raises(UsageError, match="4,600 unknowns"):
        fit_problem(problem, "moments")


@pytest.mark.parametrize("kind", ["attempts", "panel"])
def test_following_a_nearby_solution_changes_no_result(kind):
    problem = problem_of(WORKED_EXAMPLE, kind)
    counts = np.random.default_rng(2).poisson(problem.observed.counts, (40, 2, 4)).astype(float)
    one_by_one = [fit_problem(problem_of(observed, kind), "moments").inflations for observed in counts]
    assert METHODS["moments"].refit(problem, Replicates(counts)) == pytest.approx(np.array(one_by_one), abs=1e-6)


@pytest.mark.parametrize(("efforts", "size"), [(3, 50), (4, 4000), (8, 4000)])
def test_following_reaches_every_replicates_solution(efforts, size):
    kernel = problem_of(np.ones((1, efforts))).kernel
    targets = np.random.default_rng(2).multinomial(size, kernel.probabilities[:, [8, 30]].mean(axis=1), (60, 1)) / size
    no_rows = np.zeros((60, 0, 1)), np.zeros((60, 0))
    program = Program(kernel.probabilities, targets, np.ones((60, 1)), kernel.inflations, *no_rows)
    expected = dense.solve_dense(program).distributions
    followed = nearby.follow(program, np.tile(expected[0], (60, 1))).distributions
    assert followed @ kernel.inflations == pytest.approx(expected @ kernel.inflations, abs=1e-5)


def test_the_recheck_rejects_a_solution_that_is_infeasible_or_ignores_the_tie_break():
    problem = problem_of(WORKED_EXAMPLE)
    kernel, target = problem.kernel, problem.observed.counts[:1] / problem.observed.totals[0]
    no_rows = np.zeros((1, 0, 1)), np.zeros((1, 0))
    program = Program(kernel.probabilities, target[None], np.ones((1, 1)), kernel.inflations, *no_rows)
    right = dense.solve_dense(program)
    exact_fit = nnls(kernel.probabilities, target[0])[0]
    assert passes_recheck(program, right).all()
    for wrong in (exact_fit[None, None], right.distributions * 1.001):
        assert not passes_recheck(program, Solution(wrong, right.multipliers)).any()


def test_a_solver_that_returns_nonsense_is_not_believed(monkeypatch):
    monkeypatch.setattr(dense.quadprog, "solve_qp", lambda *_: [np.full(46, 1 / 46)])
    with pytest.raises(NoSolutionError, match="recheck"):
        fit_problem(problem_of(WORKED_EXAMPLE, solver="quadprog"), "moments")
    assert fit_problem(problem_of(WORKED_EXAMPLE), "moments").solver == "piqp"
