"""`pooled` as its callers see it. Populations are written out here, apart from the package's kernels."""

import json
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats
from scipy.special import expit, logit

from mht_cli.deconvolution.constraints import Constraints
from mht_cli.deconvolution.counts import Cells, EffortCounts
from mht_cli.deconvolution.kernels import Fieldwork, Grid
from mht_cli.deconvolution.methods.pooled import POOLED, averaging, newton
from mht_cli.deconvolution.problem import Problem, Replicates
from mht_cli.errors import InputError, NoSolutionError
from mht_cli.sampling.factor import Factor
from mht_cli.sampling.margins import Margin

EXAMPLE = np.array([[2750.0, 900, 439, 255], [2075, 765, 429, 288]])
SPLIT = np.array([[1500.0, 400, 200, 90], [1250, 500, 239, 165], [900, 300, 200, 100], [1175, 465, 229, 188]])
QUANTILES = (np.arange(500) + 0.5) / 500


def crossed(*sizes):
    codes = np.indices(sizes).reshape(len(sizes), -1)
    names = ("class", "sex", "region")
    factors = [Factor(n, tuple(map(str, range(size))), c) for n, size, c in zip(names, sizes, codes, strict=False)]
    return Cells(factors[0], tuple(factors[1:]))


def problem_of(counts, list_size=None, constraint="at-most", *, kind="attempts", grid=None, cells=None, margins=()):
    counts = np.array(counts, dtype=float)
    return Problem(
        EffortCounts.unweighted(cells or crossed(len(counts)), counts),
        Fieldwork.of(kind, counts.shape[1], grid).kernel(),
        Constraints(list_size, constraint if list_size else "off", margins),
    )


def shares(problem):
    return problem.observed.cells.shares(POOLED.fit(problem).inflations * problem.observed.totals)


def beta_chances(a, b):
    return 0.1 + 0.9 * stats.beta.ppf(QUANTILES, a, b)


def attempt_rates(chances, max_attempts, first_effect=0.0):
    first = expit(logit(chances) + first_effect)
    later = (1 - first) * stats.geom.pmf(np.arange(1, max_attempts)[:, None], chances)
    return np.vstack([first, later]).mean(axis=1)


def population(listed, max_attempts=6, first_effect=0.0):
    """Expected counts of an easy, a middling and a hard class."""
    chances = (beta_chances(3, 3), beta_chances(2, 3), beta_chances(1.5, 4))
    return np.array([n * attempt_rates(p, max_attempts, first_effect) for n, p in zip(listed, chances, strict=True)])


def assert_removes_bias(problem, truth, part):
    naive = problem.observed.cells.shares(problem.observed.totals)
    assert np.abs(shares(problem) - truth).max() < (1 - part) * np.abs(naive - truth).max()


@pytest.mark.parametrize(("list_size", "constraint"), [(None, "off"), (100_000, "at-most"), (100_000, "equal")])
def test_most_of_the_bias_goes(list_size, constraint):
    problem = problem_of(population([50_000, 30_000, 20_000]), list_size, constraint)
    assert_removes_bias(problem, [0.5, 0.3, 0.2], 0.7)


def test_most_of_a_panels_bias_goes():
    chances = np.array([beta_chances(4, 2), beta_chances(2, 2)])
    rates = (chances * stats.binom.pmf(np.arange(4)[:, None, None], 3, chances)).mean(axis=2).T
    problem = problem_of(rates * [[70_000], [30_000]], 100_000, kind="panel")
    assert_removes_bias(problem, [0.7, 0.3], 0.8)
    assert POOLED.fit(problem).attempt_effects == ()


def test_a_slow_first_attempt_is_recovered():
    problem = problem_of(population([50_000, 30_000, 20_000], 8, first_effect=-1.5), 100_000)
    fit = POOLED.fit(problem)
    assert fit.attempt_effects == pytest.approx((-1.5, 0), abs=0.15)
    assert fit.details["attempt_effects"] == list(fit.attempt_effects)
    observed = problem.observed.counts / problem.observed.totals[:, None]
    assert fit.distributions @ fit.kernel.probabilities.T == pytest.approx(observed, abs=0.01)
    assert_removes_bias(problem, [0.5, 0.3, 0.2], 0.7)


def test_never_responders_are_recovered_and_left_out_of_the_inflations():
    problem = problem_of(population([35_000, 21_000, 14_000], 10), 100_000)
    fit = POOLED.fit(problem)
    assert fit.details["never_responder_share"] == pytest.approx(0.3, abs=0.02)
    assert fit.inflations @ problem.observed.totals == pytest.approx(70_000, rel=0.03)
    assert_removes_bias(problem, [0.5, 0.3, 0.2], 0.7)


def test_alike_classes_keep_their_naive_shares():
    rates = attempt_rates(beta_chances(2, 3), 4)
    problem = problem_of(np.outer([9000, 1000], rates), 10_000)
    assert shares(problem) == pytest.approx([0.9, 0.1], abs=1e-4)
    assert POOLED.fit(problem).details["pooling"]["tau"] < 0.1


def test_a_covariates_differences_do_not_loosen_the_classes():
    by_sex = np.array([attempt_rates(beta_chances(*shape), 5) for shape in ((4, 2), (2, 4))])
    problem = problem_of(np.vstack([3000 * by_sex, 2000 * by_sex]), 10_000, cells=crossed(2, 2))
    pooling = POOLED.fit(problem).details["pooling"]
    assert pooling["tau"] < 0.1
    assert pooling["covariate_tau"] > 0.9


def test_a_tiny_cell_borrows_the_tilts_of_its_class_and_its_level():
    log_odds = np.array([0.6, -0.2, -0.2, -1.0])[:, None] + 0.7 * stats.norm.ppf(QUANTILES)
    rates = np.array([attempt_rates(expit(row), 4) for row in log_odds])
    counts = 20_000 * rates
    counts[3] = [1, 0, 0, 0]
    inflations = POOLED.fit(problem_of(counts, cells=crossed(2, 2))).inflations
    assert inflations[3] == pytest.approx(1 / rates[3].sum(), rel=0.15)
    assert inflations[3] > inflations[:3].max()


@pytest.mark.parametrize("constraint", ["off", "at-most", "equal"])
@pytest.mark.parametrize("margins", [(), (Margin("sex", "0", 0.4), Margin("sex", "1", 0.6))])
def test_the_constraints_hold_exactly(constraint, margins):
    problem = problem_of(SPLIT, 10_000, constraint, cells=crossed(2, 2), margins=margins)
    fit = POOLED.fit(problem)
    listed = fit.inflations * problem.observed.totals
    assert fit.inflations.min() >= 1
    if margins:
        assert listed[::2].sum() / listed.sum() == pytest.approx(0.4, abs=1e-11)
    if constraint == "equal":
        assert listed.sum() == pytest.approx(10_000, rel=1e-11)
    if constraint == "at-most":
        assert listed.sum() == pytest.approx(10_000 * (1 - fit.details["never_responder_share"]), rel=1e-11)
    else:
        assert fit.details["never_responder_share"] is None


def test_the_distributions_give_the_inflations():
    problem = problem_of(SPLIT, 10_000, cells=crossed(2, 2), margins=(Margin("sex", "0", 0.45),))
    fit = POOLED.fit(problem)
    assert fit.distributions @ fit.kernel.inflations == pytest.approx(fit.inflations, rel=1e-9)


def test_margins_that_the_list_cannot_hold_are_an_error():
    problem = problem_of(SPLIT, 9000, cells=crossed(2, 2), margins=(Margin("sex", "0", 0.1),))
    with pytest.raises(NoSolutionError, match="margins"):
        POOLED.fit(problem)


@pytest.mark.parametrize(
    "problem",
    [
        problem_of(EXAMPLE),
        problem_of(EXAMPLE, 10_000),
        problem_of(EXAMPLE[:, ::-1], 12_000, "equal", kind="panel"),
        problem_of(SPLIT, 10_000, cells=crossed(2, 2), margins=(Margin("sex", "0", 0.45),)),
    ],
)
def test_refit_gives_what_fit_gives(problem):
    counts = (
        np.random.default_rng(1).poisson(problem.observed.counts, (3, *problem.observed.counts.shape)).astype(float)
    )
    alone = [POOLED.fit(replace(problem, observed=EffortCounts.unweighted(problem.observed.cells, c))) for c in counts]
    together = POOLED.refit(problem, Replicates(counts))
    assert together == pytest.approx(np.array([fit.inflations for fit in alone]), abs=1e-9)


def test_refit_takes_each_replicates_list_size_and_marks_those_without_a_fit():
    counts = np.array([EXAMPLE, 0 * EXAMPLE, EXAMPLE, EXAMPLE])
    replicates = Replicates(counts, np.array([9000.0, 9000, 5000, 11_000]))
    inflations = POOLED.refit(problem_of(EXAMPLE, 10_000, "equal"), replicates)
    assert inflations @ EXAMPLE.sum(axis=1) == pytest.approx([9000, np.nan, np.nan, 11_000], nan_ok=True)


def test_the_size_of_a_batch_changes_nothing(monkeypatch):
    problem = problem_of(EXAMPLE, 10_000)
    replicates = Replicates(np.array([EXAMPLE, EXAMPLE[::-1]]))
    whole = POOLED.refit(problem, replicates)
    monkeypatch.setattr(averaging, "_FLOATS_AT_ONCE", 1)
    assert POOLED.refit(problem, replicates) == pytest.approx(whole, abs=1e-9)


def test_an_empty_cell_changes_nothing():
    counts = np.vstack([EXAMPLE, np.zeros(4)])
    inflations = POOLED.refit(problem_of(counts, 10_000), Replicates(counts[None]))[0]
    assert inflations[:2] == pytest.approx(POOLED.fit(problem_of(EXAMPLE, 10_000)).inflations, abs=1e-6)
    assert inflations[2] >= 1


def test_relabelling_changes_nothing():
    cells, random = crossed(3, 2, 4), np.random.default_rng(2)
    counts = random.poisson(np.repeat(population([200, 200, 200], 4), 8, axis=0))
    order = random.permutation(len(cells))
    factors = [replace(f, codes=(f.codes[order] + 1) % len(f.levels)) for f in (cells.classes, *cells.covariates)]
    relabelled = problem_of(counts[order], 5000, cells=Cells(factors[0], (factors[2], factors[1])))
    expected = POOLED.fit(problem_of(counts, 5000, cells=cells)).inflations[order]
    assert POOLED.fit(relabelled).inflations == pytest.approx(expected, abs=1e-8)


def test_dispersed_counts_weigh_as_fewer():
    problem = problem_of(4 * EXAMPLE, 40_000)
    dispersed = Problem(
        replace(problem.observed, dispersion=np.full(2, 4.0)),
        problem.kernel,
        replace(problem.constraints, nonrespondent_dispersion=4.0),
    )
    expected = POOLED.fit(problem_of(EXAMPLE, 10_000)).inflations
    assert POOLED.fit(dispersed).inflations == pytest.approx(expected, abs=1e-8)


HARD_CASES = {
    "one class": ([[40, 20, 10, 5]], {}),
    "one respondent": ([[0, 0, 1, 0]], {}),
    "one effort": ([[300], [100]], {}),
    "two efforts": ([[300, 100], [100, 70]], {}),
    "all at the first attempt": ([[500, 0, 0, 0], [200, 0, 0, 0]], {}),
    "all at the last attempt": ([[0, 0, 0, 500], [0, 0, 0, 200]], {}),
    "classes at opposite ends": ([[9000, 0, 0, 0], [0, 0, 0, 9000]], {}),
    "huge counts": (EXAMPLE * 1e8, {}),
    "25 attempts": (np.floor(population([500, 300, 200], 25)), {}),
    "efforts that underflow": (np.eye(200)[[0, 199]], {"grid": Grid(0.9, 1, 0.05)}),
    "two grid points": (EXAMPLE, {"grid": Grid(0.2, 1, 0.8)}),
    "a low floor": (EXAMPLE, {"grid": Grid(0.001, 1, 0.02)}),
    "one wave": ([[300], [100]], {"kind": "panel"}),
    "a panel without returns": ([[0, 0, 700], [0, 0, 500]], {"kind": "panel"}),
}


@pytest.mark.parametrize(("counts", "options"), HARD_CASES.values(), ids=HARD_CASES)
@pytest.mark.parametrize(
    ("constraint", "response_rate"), [("off", 1), ("at-most", 1), ("at-most", 0.05), ("equal", 1), ("equal", 0.05)]
)
def test_hard_cases_give_a_valid_fit(counts, options, constraint, response_rate):
    list_size = np.sum(counts) / response_rate
    problem = problem_of(counts, list_size, constraint, **options)
    fit = POOLED.fit(problem)
    listed = fit.inflations @ problem.observed.totals
    assert 1 <= fit.inflations.min() <= fit.inflations.max() < np.inf
    assert fit.distributions.min() >= 0
    assert fit.distributions.sum(axis=1) == pytest.approx(1)
    assert json.loads(json.dumps(fit.details, allow_nan=False)) == fit.details
    if constraint == "equal":
        assert listed == pytest.approx(list_size, rel=1e-9)
    if constraint == "at-most":
        assert listed <= list_size * (1 + 1e-9)


def test_a_list_shorter_than_its_respondents_is_an_error():
    with pytest.raises(NoSolutionError, match="more than the list holds"):
        POOLED.fit(problem_of(EXAMPLE, 7000))


def test_not_converging_is_an_error(monkeypatch):
    monkeypatch.setattr(newton, "MAX_ITERATIONS", 2)
    problem = problem_of(EXAMPLE, 10_000)
    with pytest.raises(NoSolutionError, match="did not converge"):
        POOLED.fit(problem)
    assert np.isnan(POOLED.refit(problem, Replicates(EXAMPLE[None]))).all()


def test_two_columns_of_very_many_levels_are_refused():
    factors = [Factor(name, tuple(map(str, range(600))), np.arange(600)) for name in ("class", "district")]
    with pytest.raises(InputError, match="cannot cross district with 600 levels"):
        POOLED.fit(problem_of(np.ones((600, 4)), cells=Cells(factors[0], (factors[1],))))
