import numpy as np
import pytest
from scipy import stats

from mht_cli import InputError, Kernel, UsageError, deconvolve, normal_kernel

# Two kinds of unit and two outcomes: 400 of the first kind and 600 of the second give exactly these counts.
COIN = Kernel("coin", [0, 1], [[0.9, 0.2], [0.1, 0.8]], [0.5, 1])
COUNTS = [480, 520]
Z = stats.norm.isf(0.025)


def identity(grid):
    return grid


@pytest.mark.parametrize("method", ["moments", "mle", "mle-cd"])
def test_sums_are_over_the_observed_units_or_over_all(method):
    fitted = deconvolve(COUNTS, COIN, method=method)
    assert fitted.total([1, 0], over="observed").estimate == pytest.approx(400, abs=0.01)
    assert fitted.total([1, 0], over="all").estimate == pytest.approx(800, abs=0.02)
    assert fitted.total(lambda grid: 1, over="all", level=None).interval is None


def test_the_posterior_mean_follows_bayes_rule():
    assert deconvolve(COUNTS, COIN).posterior_mean(identity) == pytest.approx([120 / 480, 480 / 520], abs=1e-5)


def test_an_identified_sum_has_the_binomial_interval():
    reach = Z * np.sqrt(1000 * 0.48 * 0.52) / 0.7
    interval = deconvolve(COUNTS, COIN).total(identity, over="observed").interval
    assert interval == pytest.approx((600 - reach, 600 + reach), abs=0.4)


@pytest.mark.parametrize("chance", [1, 0.25])
def test_the_number_of_all_units_has_the_horvitz_thompson_interval(chance):
    kernel = Kernel("coin", COIN.grid, COIN.probabilities, chance)
    reach = Z * np.sqrt(1000 * (1 - chance)) / chance
    interval = deconvolve(COUNTS, kernel).total(1, over="all").interval
    assert interval == pytest.approx((1000 / chance - reach, 1000 / chance + reach), abs=0.01)


def test_what_the_counts_cannot_identify_stays_in_the_interval():
    blind = Kernel("blind", [0, 1], [[0.5, 0.5], [0.5, 0.5]], 1)
    assert deconvolve([500, 500], blind).total(identity, over="observed").interval == pytest.approx((0, 1000))


def test_the_unseen_zeros_of_a_poisson_mixture_are_recovered():
    rng = np.random.default_rng(1)
    catches = rng.poisson(rng.choice([1.0, 4.0], 20_000))
    rates = np.arange(1, 8, 0.25)
    chances = stats.poisson.pmf(np.arange(1, 30)[:, None], rates)
    kernel = Kernel("poisson", rates, chances / chances.sum(axis=0), chances.sum(axis=0))
    fitted = deconvolve(np.bincount(catches, minlength=30)[1:], kernel)
    low, high = fitted.total(1, over="all").interval
    assert 18_000 < low < 20_000 < high < 21_000
    assert not fitted.warnings


def test_counts_that_no_mixture_explains_are_warned_of():
    assert [each.code for each in deconvolve([990, 10], COIN).warnings] == ["model_misfit"]


def test_the_normal_kernel_is_the_truncated_normal_even_far_from_the_effect():
    effects, edges = np.array([-40, 0, 3.5, 60]), np.array([2, 2.01, 2.5, 4, np.inf])
    kernel = normal_kernel(effects, edges)
    expected = -np.diff(stats.truncnorm.sf(edges[:, None], 2 - effects, np.inf, loc=effects), axis=0)
    assert kernel.probabilities == pytest.approx(expected, abs=1e-10)
    assert kernel.response_probability == pytest.approx(stats.norm.sf(2 - effects))


def test_units_that_are_never_seen_cannot_be_summed():
    fitted = deconvolve([50, 5], normal_kernel([-10, 0, 2], [2, 3, np.inf]))
    with pytest.raises(UsageError, match="grid point -10 are almost never observed"):
        fitted.total(1, over="all")


@pytest.mark.parametrize(
    ("call", "says"),
    [
        (lambda: deconvolve([1, 2, 3], COIN), "3 counts, for 2 outcomes"),
        (lambda: deconvolve([0.48, 0.52], COIN), "not numbers of units"),
        (lambda: deconvolve([-1, 5], COIN), "not numbers of units"),
        (lambda: deconvolve([0, 0], COIN), "not numbers of units"),
        (lambda: deconvolve([np.nan, 5], COIN), "counts holds nan"),
        (lambda: deconvolve(COUNTS, Kernel("", [0, 1], [[0.9, 0.1], [0.2, 0.8]], 1)), "sum to"),
        (lambda: deconvolve(COUNTS, Kernel("", [0, 1], [[1.1, 0.2], [-0.1, 0.8]], 1)), "holds -0.1"),
        (lambda: deconvolve(COUNTS, Kernel("", [0, 1, 2], COIN.probabilities, 1)), "2 columns, for 3 grid points"),
        (lambda: deconvolve(COUNTS, Kernel("", [0, 1], COIN.probabilities, [0, 1])), "not a chance"),
        (lambda: deconvolve(COUNTS, Kernel("", [0, 1], [[1, 1], [0, 0]], 1)), "rules that outcome out"),
        (lambda: deconvolve(COUNTS, COIN).total([1, 2, 3], over="all"), "h has shape"),
        (lambda: deconvolve(COUNTS, COIN).posterior_mean([1, np.inf]), "h holds inf"),
        (lambda: normal_kernel([0, 1], [3, 2]), "edges do not rise"),
    ],
)
def test_bad_input_is_refused_with_its_cause(call, says):
    with pytest.raises(InputError, match=says):
        call()
