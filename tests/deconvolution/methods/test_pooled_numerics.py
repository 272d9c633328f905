"""The pooled estimator's parts, each against a slow and plain way to the same number."""

import numpy as np
import pytest
from scipy import optimize, special, stats

from mht_cli.deconvolution.constraints import Constraints
from mht_cli.deconvolution.counts import Cells, EffortCounts
from mht_cli.deconvolution.kernels import Fieldwork
from mht_cli.deconvolution.kernels.attempts import attempts_kernel
from mht_cli.deconvolution.methods.pooled import priors
from mht_cli.deconvolution.methods.pooled.arrow import Arrow
from mht_cli.deconvolution.methods.pooled.averaging import make_batch
from mht_cli.deconvolution.methods.pooled.calibration import calibrate
from mht_cli.deconvolution.methods.pooled.newton import find_modes
from mht_cli.deconvolution.methods.pooled.posterior import Posterior
from mht_cli.deconvolution.problem import Problem, Replicates
from mht_cli.sampling.factor import Factor
from mht_cli.sampling.margins import Margin


def crossed(*sizes):
    codes = np.indices(sizes).reshape(len(sizes), -1)
    factors = [Factor(f"f{i}", tuple(map(str, range(size))), codes[i]) for i, size in enumerate(sizes)]
    return Cells(factors[0], tuple(factors[1:]))


def fullest_candidate(kind, efforts, sizes, constraint):
    """A posterior, and a batch of the one candidate in which every parameter is free."""
    cells = crossed(*sizes)
    counts = np.random.default_rng(3).poisson(60 * 0.6 ** np.arange(efforts), (len(cells), efforts)).astype(float)
    list_size = 3 * counts.sum()
    problem = Problem(
        EffortCounts.unweighted(cells, counts), Fieldwork.of(kind, efforts).kernel(), Constraints(list_size, constraint)
    )
    posterior = Posterior(problem)
    batch = make_batch(posterior, problem, Replicates(counts[None], np.array([list_size])))
    return posterior, batch.take(np.array([len(posterior.candidates) - 1]))


def dense(arrow):
    _, blocks, size, shared = arrow.border.shape
    matrix = np.zeros((shared + blocks * size,) * 2)
    matrix[:shared, :shared] = arrow.corner[0]
    matrix[shared:, :shared] = arrow.border[0].reshape(-1, shared)
    matrix[:shared, shared:] = matrix[shared:, :shared].T
    for block, first in enumerate(range(shared, len(matrix), size)):
        matrix[first : first + size, first : first + size] = arrow.blocks[0, block]
    return matrix + arrow.update[0] @ arrow.update[0].T


def central_differences(function, at, step=1e-5):
    return np.array([(function(at + move) - function(at - move)) / (2 * step) for move in step * np.eye(len(at))])


@pytest.mark.parametrize("constraint", ["off", "at-most", "equal"])
@pytest.mark.parametrize(
    ("kind", "efforts", "sizes"),
    [("attempts", 5, (2,)), ("attempts", 2, (3,)), ("attempts", 4, (3, 2, 4)), ("panel", 4, (3, 2))],
)
def test_derivatives_match_finite_differences(kind, efforts, sizes, constraint):
    posterior, batch = fullest_candidate(kind, efforts, sizes, constraint)
    at = np.random.default_rng(4).normal(0, 0.3, posterior.layout.size)
    gradient, hessian = posterior.derivatives(batch, at[None], np.ones(1))
    slopes = central_differences(lambda x: posterior.value(batch, x[None])[0], at)
    curvature = central_differences(lambda x: posterior.derivatives(batch, x[None], np.zeros(1))[0][0], at)
    assert gradient[0] == pytest.approx(slopes, abs=1e-5)
    assert dense(hessian) == pytest.approx(curvature, abs=1e-5)


def documented_objective(parameters, batch):
    """The model as docs/pooled.md and priors.py state it, for two classes with attempt effects and never-responders."""
    shape, effects, (never,), tilts = np.split(parameters, [4, 6, 7])
    tilts = tilts.reshape(2, 2)
    grid = Fieldwork.of("attempts", 5).grid.points
    kernel = attempts_kernel(grid, 5, tuple(effects))
    coefficients = shape + np.pad(tilts, [(0, 0), (0, 2)])
    listed = special.softmax(coefficients @ priors.polynomial_basis(grid).T, axis=1)
    rates = listed @ kernel.response_probability
    efforts = (listed * kernel.response_probability) @ kernel.probabilities.T / rates[:, None]
    shares, responded, missed = batch.cell_shares[0], batch.responded[0], batch.missed[0]
    for_each_respondent = shares @ (1 / rates) + priors.NEVER_MEDIAN * np.exp(never) * (1 + missed / responded)
    return -(
        (batch.counts[0] * np.log(efforts)).sum()
        + responded * np.log(1 / for_each_respondent)
        + missed * np.log(1 - 1 / for_each_respondent)
        + stats.norm.logpdf(shares @ coefficients, scale=priors.SHAPE_SDS).sum()
        + stats.norm.logpdf(tilts, scale=max(priors.TAUS) * np.array(priors.TILT_SDS)).sum()
        + stats.norm.logpdf(effects, scale=priors.EFFECT_SDS).sum()
        + stats.norm.logpdf(never, scale=priors.NEVER_LOG_SD)
    )


def test_the_mode_is_the_one_that_a_general_optimiser_finds():
    posterior, batch = fullest_candidate("attempts", 5, (2,), "at-most")
    start = np.zeros(posterior.layout.size)
    expected = optimize.minimize(documented_objective, start, (batch,), options={"gtol": 1e-4}).x
    assert find_modes(posterior, batch).parameters[0] == pytest.approx(expected, abs=1e-3)


def test_the_evidence_is_near_that_from_importance_sampling():
    posterior, batch = fullest_candidate("attempts", 5, (2,), "off")
    # Laplace's approximation is nearly exact under narrow priors that the counts agree with.
    batch.precision[:] = 25
    batch.counts[0] = [[170, 60, 28, 15, 9], [150, 58, 30, 18, 12]]
    batch.cell_shares[0] = batch.counts[0].sum(axis=1) / batch.counts.sum()
    modes = find_modes(posterior, batch)
    information = dense(posterior.derivatives(batch, modes.parameters, np.zeros(1))[1])
    proposal = stats.multivariate_normal(modes.parameters[0], 1.3 * np.linalg.inv(information), seed=5)
    draws = proposal.rvs(4000)
    log_joint = np.log(batch.precision / (2 * np.pi)).sum() / 2 - posterior.value(
        batch.take(np.zeros(len(draws), dtype=int)), draws
    )
    expected = special.logsumexp(log_joint - proposal.logpdf(draws)) - np.log(len(draws))
    assert modes.log_evidence[0] == pytest.approx(expected, abs=0.2)


def test_an_arrow_solves_as_its_dense_matrix_does_and_marks_one_that_is_not_positive():
    random = np.random.default_rng(6)
    corner, blocks = random.normal(size=(5, 5)), random.normal(size=(4, 2, 2))
    signs = np.array([1, -1])[:, None, None]
    arrow = Arrow(
        signs * (corner @ corner.T + 30 * np.eye(5)),
        random.normal(size=(2, 4, 2, 5)),
        np.array([blocks @ blocks.mT + np.eye(2)] * 2),
        random.normal(size=(2, 13, 3)),
    )
    right = random.normal(size=(2, 13))
    solutions, log_determinants = arrow.solve(right)
    assert solutions[0] == pytest.approx(np.linalg.solve(dense(arrow), right[0]))
    assert log_determinants[0] == pytest.approx(np.linalg.slogdet(dense(arrow))[1])
    assert np.isnan(solutions[1]).all()


def test_calibration_is_raking_where_no_inflation_falls_to_one():
    totals, fitted = np.array([30.0, 50, 20, 70, 40, 10]), np.array([2.0, 3, 2.5, 2, 4, 3])
    margins = (Margin("f1", "0", 0.4), Margin("f2", "0", 0.3), Margin("f2", "1", 0.5))
    rows = Constraints(margins=margins).margin_rows(crossed(1, 2, 3))
    raked = (totals * fitted).reshape(2, 3)
    for _ in range(200):
        raked *= np.array([[280], [420]]) / raked.sum(axis=1, keepdims=True)
        raked *= np.array([210, 350, 140]) / raked.sum(axis=0)
    inflations = calibrate(fitted[None], totals[None], rows, np.array([700.0]), "equal")
    assert inflations[0] * totals == pytest.approx(raked.ravel(), rel=1e-9)


def test_calibration_holds_an_inflation_at_one_and_raises_the_others():
    rows = Constraints(margins=(Margin("f1", "0", 0.2),)).margin_rows(crossed(1, 2))
    inflations = calibrate(np.array([[1.1, 1.1]]), np.array([[100.0, 100]]), rows, None, "off")
    assert inflations[0] == pytest.approx([1, 4])
