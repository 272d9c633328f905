from dataclasses import replace

import numpy as np
import pytest

from mht_cli.deconvolution.kernels import Fieldwork, Grid
from mht_cli.deconvolution.methods import METHODS, fit_problem
from mht_cli.deconvolution.problem import Replicates
from mht_cli.errors import NoSolutionError
from mht_cli.sampling.margins import Margin
from tests.surveys import WORKED_EXAMPLE, problem_of

PUBLISHED = ["moments", "mle", "mle-cd"]


def share_of_b(problem, method="moments"):
    return problem.observed.cells.shares(problem.observed.totals * fit_problem(problem, method).inflations)[1]


def test_the_worked_example():
    assert fit_problem(problem_of(WORKED_EXAMPLE), "moments").inflations == pytest.approx([1.1566, 1.3316], abs=5e-5)
    assert share_of_b(problem_of(WORKED_EXAMPLE)) == pytest.approx(0.48527, abs=5e-6)
    with_list = problem_of(WORKED_EXAMPLE, list_size=10_000, list_constraint="equal")
    assert share_of_b(with_list) == pytest.approx(0.48326, abs=5e-6)


@pytest.mark.parametrize(
    ("kind", "counts"),
    [("attempts", [300, 190, 40, 50]), ("attempts", [60, 35, 9, 0, 4, 0, 1]), ("panel", [30, 40, 260, 170])],
)
def test_mle_is_what_em_converges_to(kind, counts):
    # EM crawls between close grid points, so the grid is coarse.
    problem = replace(problem_of([counts], kind), kernel=Fieldwork.of(kind, len(counts), Grid(0.1, 1, 0.1)).kernel())
    probabilities, frequencies = problem.kernel.probabilities, np.array(counts) / sum(counts)
    by_em = np.full(probabilities.shape[1], 1 / probabilities.shape[1])
    for _ in range(10_000):
        by_em = np.maximum(by_em * (frequencies / (probabilities @ by_em) @ probabilities), 1e-100)
    fitted = probabilities @ fit_problem(problem, "mle").distributions[0]
    assert fitted == pytest.approx(probabilities @ by_em, abs=1e-4)
    assert frequencies @ np.log(fitted) >= frequencies @ np.log(probabilities @ by_em) - 1e-8
    assert np.abs(probabilities @ fit_problem(problem, "moments").distributions[0] - fitted).max() > 1e-3


def test_mle_cd_is_a_fixed_point_of_its_own_covariance():
    problem = problem_of([[500, 90, 80, 20, 30]])
    probabilities, frequencies = problem.kernel.probabilities, problem.observed.counts[0] / 720

    def optimality_gap(method):
        masses = fit_problem(problem, method).distributions[0]
        covariance = np.diag(probabilities @ masses) - (probabilities * masses) @ probabilities.T
        gradient = probabilities.T @ np.linalg.pinv(covariance, 1e-10) @ (probabilities @ masses - frequencies)
        return gradient @ masses - gradient.min()

    assert optimality_gap("mle-cd") < 1e-5 < 1e-3 < optimality_gap("moments")


@pytest.mark.parametrize("method", PUBLISHED)
@pytest.mark.parametrize(("kind", "responds"), [("attempts", 1 - 0.7**4), ("panel", 0.3)])
def test_one_chance_for_everyone_is_recovered(method, kind, responds):
    kernel = problem_of([[1, 1, 1, 1]], kind).kernel
    exact = 1e6 * kernel.probabilities[:, np.isclose(kernel.grid, 0.3)].T
    assert fit_problem(problem_of(exact, kind), method).inflations[0] == pytest.approx(1 / responds, rel=0.01)


def random_problem(seed):
    """Its constraints can be met, since they are read off distributions on the grid."""
    random = np.random.default_rng(seed)
    kind, efforts, classes = random.choice(["attempts", "panel"]), random.integers(2, 7), random.integers(1, 4)
    kernel = problem_of(np.ones((1, efforts)), kind).kernel
    truth = random.dirichlet(np.full(len(kernel.grid), 0.1), 2 * classes)
    counts = 1 + random.poisson(10 ** random.uniform(1.5, 5) * truth @ kernel.probabilities.T)
    listed = counts.sum(axis=1) * (truth @ kernel.inflations)
    margins = (Margin("x", "u", listed[::2].sum() / listed.sum()), Margin("x", "v", listed[1::2].sum() / listed.sum()))
    constraint = ["off", "equal", "at-most"][seed % 3]
    return problem_of(counts, kind, 2, list_size=listed.sum(), list_constraint=constraint, margins=margins[: seed % 4])


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("seed", range(12))
def test_constraints_hold_and_a_refit_is_the_fit(method, seed):
    problem = random_problem(seed)
    fit, constraints = fit_problem(problem, method), problem.constraints
    listed = problem.observed.totals * fit.inflations
    assert fit.distributions.min() >= 0
    assert fit.distributions.sum(axis=1) == pytest.approx(1)
    assert fit.inflations.min() >= 1 - 1e-12
    for margin in constraints.margins:
        assert listed[margin.members(problem.observed.cells.covariates)].sum() / listed.sum() == pytest.approx(
            margin.share, abs=1e-7
        )
    if constraints.list_constraint == "equal":
        assert listed.sum() == pytest.approx(constraints.list_size, rel=1e-7)
    if constraints.list_constraint == "at-most":
        assert listed.sum() <= constraints.list_size * (1 + 1e-7)
    refitted = METHODS[method].refit(problem, Replicates(problem.observed.counts[None]))
    assert refitted[0] == pytest.approx(fit.inflations, rel=1e-4)


def test_at_most_is_free_below_the_list_size_and_equal_above_it():
    def share(size, constraint):
        return share_of_b(problem_of(WORKED_EXAMPLE, list_size=size, list_constraint=constraint))

    assert share(12_000, "at-most") == pytest.approx(share(None, "off"))
    assert share(9_000, "at-most") == pytest.approx(share(9_000, "equal"))


@pytest.mark.parametrize("method", METHODS)
def test_where_everyone_responded_nothing_is_corrected(method):
    problem = problem_of(WORKED_EXAMPLE, list_size=7901, list_constraint="equal")
    assert fit_problem(problem, method).inflations == pytest.approx(1)


def test_a_replicate_may_have_an_empty_cell_or_no_solution():
    problem = problem_of(WORKED_EXAMPLE, list_size=10_000, list_constraint="equal")
    counts = problem.observed.counts * np.array([[2, 0], [0.1, 0.1], [0, 0]])[..., None]
    inflations = METHODS["moments"].refit(problem, Replicates(counts))
    assert inflations[0, 0] == pytest.approx(10_000 / 8688)
    assert np.isnan(inflations[1:]).all()


def test_a_list_size_out_of_reach_gives_the_range_that_is_not():
    with pytest.raises(NoSolutionError, match=f"list sizes from 7,901 to {int(7901 / (1 - 0.9**4)):,}") as raised:
        fit_problem(problem_of(WORKED_EXAMPLE, list_size=30_000, list_constraint="equal"), "moments")
    assert "at-most" in raised.value.hint


def test_a_margin_out_of_reach_gives_the_range_that_is_not():
    most = 1 / (1 - 0.9**4)
    low, high = 4344 / (4344 + 3557 * most), 4344 * most / (4344 * most + 3557)
    with pytest.raises(NoSolutionError, match=f"x=u:0.95 cannot be met: its share can only be {low:.4f} to {high:.4f}"):
        fit_problem(problem_of(WORKED_EXAMPLE, levels=2, margins=(Margin("x", "u", 0.95),)), "moments")
