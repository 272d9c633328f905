import numpy as np
import pytest
from scipy import stats

from benchmarks.direct_profile import direct_interval
from mht_cli.deconvolution.kernels.attempts import attempts_kernel
from mht_cli.deconvolution.methods import fit_problem
from mht_cli.deconvolution.problem import Fit
from mht_cli.deconvolution.profile import Counts, Profile, sharing_work, survey
from mht_cli.sampling.margins import Margin
from tests.surveys import WORKED_EXAMPLE, problem_of


def profile_of(problem, method="moments"):
    return Profile(problem, fit_problem(problem, method))


@pytest.mark.parametrize(
    ("constraints", "expected"),
    [({}, [0.380, 0.575]), ({"list_size": 10_000, "list_constraint": "equal"}, [0.389, 0.547])],
)
def test_the_worked_example(constraints, expected):
    problem = problem_of(WORKED_EXAMPLE, **constraints)
    intervals = profile_of(problem).share_intervals(0.95)
    exact = direct_interval(problem.observed.counts, problem.kernel, np.array([0, 1]), constraints.get("list_size"))
    assert intervals[1] == pytest.approx(exact, abs=1e-4)
    assert exact == pytest.approx(expected, abs=1e-3)  # given to three places, with fixed variances
    assert intervals[0] == pytest.approx(1 - intervals[1, ::-1])


CALLS = [[2750, 900, 439, 255], [2075, 765, 429, 288], [1500, 700, 380, 240], [990, 420, 230, 130]]


@pytest.mark.parametrize(
    ("kind", "levels", "constraints"),
    [
        ("attempts", 1, {}),
        ("attempts", 1, {"list_size": 15_500, "list_constraint": "equal"}),
        ("attempts", 1, {"list_size": 15_000, "list_constraint": "at-most"}),
        ("attempts", 2, {"margins": (Margin("x", "u", 0.55),)}),
        ("attempts", 2, {"list_size": 15_500, "list_constraint": "equal", "margins": (Margin("x", "u", 0.56),)}),
        ("panel", 1, {}),
    ],
)
def test_it_is_the_profile_interval_by_its_definition(kind, levels, constraints):
    counts = np.array(CALLS)[:, :: 1 if kind == "attempts" else -1]
    problem = problem_of(counts, kind, levels, **constraints)
    cells = problem.observed.cells
    expected = direct_interval(
        counts,
        problem.kernel,
        cells.classes.codes == 1,
        constraints.get("list_size"),
        constraints.get("list_constraint") == "at-most",
        [(margin.members(cells.covariates), margin.share) for margin in problem.constraints.margins],
    )
    assert profile_of(problem).share_intervals(0.95)[1] == pytest.approx(expected, abs=0.02 * np.ptp(expected))


def test_where_nobody_can_be_missed_it_is_the_binomial_interval():
    counts = np.zeros((2, 150))
    counts[:, 0] = 6000, 4000
    wilson = stats.binomtest(4000, 10_000).proportion_ci(0.9, "wilson")
    assert profile_of(problem_of(counts)).share_intervals(0.9)[1] == pytest.approx([wilson.low, wilson.high], abs=1e-4)


@pytest.mark.parametrize("constraints", [{}, {"list_constraint": "equal", "margins": (Margin("x", "u", 0.5),)}])
def test_merging_the_other_classes_keeps_the_interval(monkeypatch, constraints):
    counts = np.random.default_rng(3).poisson(np.tile(CALLS, (7, 1)) / 8)
    profile = profile_of(problem_of(counts, levels=2, list_size=1.3 * counts.sum(), **constraints))
    merged = profile.share_intervals(0.95, [0, 5, 13])
    monkeypatch.setattr(survey, "_MOST_CLASSES_UNMERGED", 100)
    unmerged = profile.share_intervals(0.95, [0, 5, 13])
    assert merged == pytest.approx(unmerged, abs=0.01 * np.ptp(unmerged, axis=1).min())


@pytest.mark.parametrize("constraints", [{}, {"list_size": 10_000, "list_constraint": "equal"}])
def test_other_respondents_add_their_own_sampling_error(constraints):
    profile = profile_of(problem_of(WORKED_EXAMPLE, **constraints))
    few, many = (
        profile.share_intervals(0.95, others=Counts(profile.problem.observed.totals * scale, np.ones(2)))[1]
        for scale in (0.01, 100)
    )
    own = profile.share_intervals(0.95)[1]
    assert few[0] < own[0] < many[0] < many[1] < own[1] < few[1]


def test_the_fit_test_is_pearsons_on_counts_less_cells():
    # Rising counts are fitted best by the flattest distribution that the grid allows.
    counts, flattest = np.array([100, 120, 140, 160]), 0.9 ** np.arange(4)
    statistic = stats.chisquare(counts, 520 * flattest / flattest.sum()).statistic
    test = profile_of(problem_of([counts])).fit_test
    assert (test.statistic, test.degrees_of_freedom) == pytest.approx((statistic, 3))
    assert test.p_value == pytest.approx(stats.chi2.sf(statistic, 3))


def test_a_slow_first_call_is_a_misfit_only_without_attempt_effects():
    kernel = attempts_kernel(np.array([0.6, 0.4]), 6, (-1.5,))
    problem = problem_of(np.random.default_rng(4).poisson(50_000 * kernel.probabilities.T))
    assert profile_of(problem).fit_test.p_value < 1e-10
    assert profile_of(problem, "pooled").fit_test.p_value > 0.01


@pytest.mark.parametrize("seed", range(15))
def test_odd_tables_get_an_interval_that_holds_the_estimate(seed):
    random = np.random.default_rng(seed)
    counts = random.poisson(10 ** random.uniform(0, 8) * random.dirichlet(np.ones(random.integers(1, 9)), 3))
    counts[:, 0] += 1
    constraint = ["off", "equal", "at-most"][seed % 3]
    profile = profile_of(problem_of(counts, list_size=1.2 * counts.sum(), list_constraint=constraint))
    shares = profile.problem.observed.cells.shares(counts.sum(axis=1) * profile.fit.inflations)
    low, high = profile.share_intervals(0.95).T
    assert ((low >= 0) & (low <= shares) & (shares <= high) & (high <= 1) & (low < high)).all()


def test_surveys_that_share_the_work_get_what_each_gets_alone():
    random = np.random.default_rng(5)
    problems = []
    for number in range(6):
        counts = random.poisson(np.array(CALLS)[: 2 + number % 2, : 3 + number // 5] / 10)
        constraint = ["off", "equal", "at-most"][number % 3]
        problems.append(problem_of(counts, list_size=1.4 * counts.sum(), list_constraint=constraint))
    together = [profile_of(problem) for problem in problems]
    with sharing_work(together):
        for level in (0.95, 0.8):
            together[0].share_intervals(level)
    for profile, alone in zip(together, map(profile_of, problems), strict=True):
        assert profile.fit_test.statistic == pytest.approx(alone.fit_test.statistic, abs=1e-4)
        for level in (0.95, 0.8):
            assert profile.share_intervals(level) == pytest.approx(alone.share_intervals(level), abs=1e-5)


@pytest.mark.parametrize("margins", [(), (Margin("x", "u", 0.5),)])
def test_many_small_cells_conflict_with_a_wrong_list_size_and_not_with_the_true_one(margins):
    attempts = np.random.default_rng(6).geometric(np.tile([0.3, 0.7], (200, 6)))
    counts = (attempts[..., None] == np.arange(1, 5)).sum(axis=1)

    def p_value(list_size):
        problem = problem_of(counts, levels=2, list_size=list_size, list_constraint="equal", margins=margins)
        return Profile(problem, Fit(problem.kernel, None, None, "none")).fit_test.constraints_p_value

    assert p_value(attempts.size) > 0.05
    assert p_value(1.01 * counts.sum()) < 1e-4
