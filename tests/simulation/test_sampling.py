import numpy as np
import pytest
from scipy import stats

from mht_cli.deconvolution.kernels import Fieldwork
from mht_cli.errors import UsageError
from mht_cli.simulation import chances
from mht_cli.simulation.builtin import FAMILIES, builtin_scenario
from mht_cli.simulation.sampling import draw, expected_counts
from mht_cli.simulation.scenario import Trial

PEOPLE = 100_000


def trial_of(name, list_size=1000, share=0.5):
    kind = FAMILIES[name].only_kind or "attempts"
    return Trial(builtin_scenario(name, 0.3, share), Fieldwork.of(kind, 4), list_size)


def inflation(chance):
    return 1 / (1 - (1 - chance) ** 4)


def censored_expectation(normal):
    return normal.expect(inflation, lb=0.1, ub=1) + normal.cdf(0.1) * inflation(0.1) + normal.sf(1)


@pytest.mark.parametrize(
    ("distribution", "expected"),
    [
        (chances.uniform(0.1, 1), stats.uniform(0.1, 0.9).expect(inflation)),
        (chances.censored_normal(0.5, 0.1, 0.1, 1), censored_expectation(stats.norm(0.5, 0.1))),
        (chances.censored_normal(0.1, 0.1, 0.1, 1), censored_expectation(stats.norm(0.1, 0.1))),
        (chances.censored_normal(0.8, 0.5, 0.1, 1), censored_expectation(stats.norm(0.8, 0.5))),
        (chances.censored_normal(0.5, 1e-6, 0.1, 1), inflation(0.5)),
        (chances.censored_normal(0.01, 1e-3, 0.1, 1), inflation(0.1)),
        (chances.beta(2, 5, 0.1, 1), stats.beta(2, 5, 0.1, 0.9).expect(inflation)),
    ],
)
def test_quadrature_agrees_with_adaptive_integration(distribution, expected):
    assert distribution.weights @ inflation(distribution.values) == pytest.approx(expected, abs=1e-6)


def efforts_person_by_person(name, rng):
    """Class 1 at alpha 0.3, played out one attempt or wave at a time; 0 for a nonrespondent."""
    spread, hard = rng.uniform(0.1, 1, PEOPLE), rng.random(PEOPLE) < 0.3
    chance = {
        "two-points": rng.choice([0.2, 0.6], PEOPLE),
        "uniform": np.where(hard, 0.1, spread),
        "below-floor": np.where(hard, 0.03, spread),
        "no-difference": spread,
        "three-class": rng.normal(0.3, 0.1, PEOPLE).clip(0.1, 1),
    }.get(name, rng.normal(0.2, 0.1, PEOPLE).clip(0.1, 1))
    by_try = np.tile(chance, (4, 1))
    if name == "slow-first-attempt":
        by_try[0] = 1 / (1 + (1 - chance) / chance * np.exp(1.5))
    never = {"never-responders": 0.15, "never-responders-nonignorable": 0.25}.get(name, 0)
    answers = (rng.random(by_try.shape) < by_try) & (rng.random(PEOPLE) >= never)
    if name == "panel-dropout":
        left = (~answers[:-1] & (rng.random((3, PEOPLE)) < 0.3)).any(axis=0)
        return np.where(answers[-1] & ~left, answers.sum(axis=0), 0)
    return np.where(answers.any(axis=0), answers.argmax(axis=0) + 1, 0)


@pytest.mark.parametrize("name", FAMILIES)
def test_expected_counts_agree_with_fieldwork_played_out_person_by_person(name):
    observed = np.bincount(efforts_person_by_person(name, np.random.default_rng(1)), minlength=5)
    expected = expected_counts(trial_of(name, 2 * PEOPLE))[1]
    assert stats.chisquare(observed, [PEOPLE - expected.sum(), *expected]).pvalue > 1e-3


@pytest.mark.parametrize("name", FAMILIES)
def test_samples_fill_the_list_and_the_oracle_is_unbiased(name):
    trial = trial_of(name, 10**10, share=0.3)
    samples = draw(trial, 2, np.random.default_rng(2))
    assert (samples.counts.sum(axis=(1, 2)) + samples.nonrespondents.sum(axis=1)).tolist() == [10**10] * 2
    assert samples.counts[0] == pytest.approx(expected_counts(trial), rel=1e-3)
    assert samples.oracle_totals[:, 1] / 10**10 == pytest.approx(0.3, abs=2e-4)


def test_each_sample_has_a_fresh_list():
    samples = draw(trial_of("two-points"), 2000, np.random.default_rng(3))
    listed = samples.counts[:, 1].sum(axis=1) + samples.nonrespondents[:, 1]
    assert listed.std() == pytest.approx(stats.binom(1000, 0.5).std(), rel=0.05)


def test_a_scenario_of_one_kind_of_fieldwork_refuses_the_other():
    with pytest.raises(UsageError, match="--max-attempts cannot apply"):
        Trial(builtin_scenario("panel-dropout"), Fieldwork.of("attempts", 4), 1000)
