from dataclasses import replace

import numpy as np
import pytest

from mht_cli.deconvolution.constraints import Constraints
from mht_cli.deconvolution.counts import Cells, EffortCounts
from mht_cli.deconvolution.kernels import Fieldwork
from mht_cli.deconvolution.methods import METHODS
from mht_cli.deconvolution.problem import Problem
from mht_cli.parallel.runner import Runner
from mht_cli.simulation.accuracy import Accuracy
from mht_cli.simulation.builtin import builtin_scenario
from mht_cli.simulation.fitted import fitted_list_size, fitted_scenario
from mht_cli.simulation.sampling import expected_counts
from mht_cli.simulation.scenario import Trial
from mht_cli.simulation.study import CHUNK_SIZE, Study, run_study

FOUR_ATTEMPTS = Fieldwork.of("attempts", 4)
TWO_POINTS = Trial(builtin_scenario("two-points", 0.3), FOUR_ATTEMPTS, 1000)
NORMAL = Trial(builtin_scenario("normal", 0.3), FOUR_ATTEMPTS, 1000)


def figures(outcome, name="moments"):
    return [*outcome.accuracy[name].bias, *outcome.accuracy[name].rmse, *outcome.respondents.mean]


def test_a_seed_fixes_the_result_whatever_the_jobs():
    study = Study(seed=5, replicates=CHUNK_SIZE + 10)
    (serial,), (parallel,) = (run_study(study, (TWO_POINTS,), Runner(jobs)) for jobs in (1, 2))
    assert serial.respondents.samples == CHUNK_SIZE + 10
    assert figures(serial) == figures(parallel)


def test_a_design_does_not_depend_on_the_rest_of_the_study():
    study = Study(seed=5, replicates=5)
    alone = run_study(study, (TWO_POINTS,))[0]
    among_others = run_study(replace(study, methods=("mle", "moments")), (NORMAL, TWO_POINTS))[1]
    assert figures(alone) == figures(among_others)
    assert figures(alone) != figures(run_study(replace(study, seed=6), (TWO_POINTS,))[0])


def test_chunks_do_not_repeat_each_other():
    one, two = (run_study(Study(5, (), chunks * CHUNK_SIZE), (TWO_POINTS,))[0] for chunks in (1, 2))
    assert figures(one, "naive") != pytest.approx(figures(two, "naive"))


def test_the_attempts_spent_include_those_on_nonrespondents():
    # A unit with chance p takes (1 - (1 - p)^4) / p attempts on average.
    expected = 1000 * np.mean([(1 - (1 - p) ** 4) / p for p in (0.5, 0.9, 0.2, 0.6)])
    (outcome,) = run_study(Study(seed=1, methods=()), (TWO_POINTS,))
    assert outcome.attempts.mean[0] == pytest.approx(expected, abs=4)


def test_sums_over_chunks_give_the_figures_of_the_whole():
    shares = np.random.default_rng(1).normal(0.52, 0.03, (400, 1))
    truth = np.array([0.5])
    accuracy = Accuracy.of(shares[:150], truth) + Accuracy.of(np.vstack([shares[150:], [[np.nan]]]), truth)
    assert accuracy.errors.samples == 400
    assert accuracy.bias == pytest.approx(shares.mean() - 0.5)
    assert accuracy.rmse == pytest.approx(np.sqrt(np.mean((shares - 0.5) ** 2)))
    assert accuracy.errors.monte_carlo_error == pytest.approx(shares.std(ddof=1) / 20)
    resampled = np.random.default_rng(2).choice(shares[:, 0] - 0.5, (2000, 400))
    assert accuracy.rmse_monte_carlo_error == pytest.approx(np.sqrt((resampled**2).mean(axis=1)).std(), rel=0.1)


def test_samples_that_a_method_cannot_fit_are_left_out_and_counted():
    # Four attempts at chances of 0.1 or more cannot explain a response rate this low.
    members = tuple(replace(each, never_respond=0.8) for each in TWO_POINTS.scenario.members)
    trial = replace(TWO_POINTS, scenario=replace(TWO_POINTS.scenario, members=members))
    (outcome,) = run_study(Study(seed=1, replicates=5, list_constraint="equal", level=0.95), (trial,))
    assert outcome.accuracy["naive"].errors.samples == 5
    assert outcome.accuracy["moments"].errors.samples == outcome.coverage["moments"].covered.samples == 0
    assert np.isnan(outcome.accuracy["moments"].rmse).all()


def test_intervals_cover_where_the_model_holds_and_the_fit_test_sees_where_it_does_not():
    slow, nonignorable = (
        Trial(builtin_scenario(name), FOUR_ATTEMPTS, 100_000)
        for name in ("slow-first-attempt", "never-responders-nonignorable")
    )
    outcomes = run_study(Study(seed=1, replicates=10, level=0.999), (TWO_POINTS, slow, nonignorable))
    healthy, misfitting, misleading = (outcome.coverage["moments"] for outcome in outcomes)
    assert (healthy.covered.mean[1], healthy.misfits.mean[0]) == (1, 0)
    assert 0.05 < healthy.widths.mean[1] < 0.6
    assert misfitting.misfits.mean[0] == 1
    assert misleading.covered.mean[1] == 0


@pytest.mark.parametrize(
    ("constraints", "share_of_b"), [(Constraints(), 0.48527), (Constraints(10_000, "equal"), 0.48326)]
)
def test_a_fit_as_the_truth_gives_back_its_counts_and_its_estimates(constraints, share_of_b):
    counts = np.array([[2750.0, 900, 439, 255], [2075, 765, 429, 288]])
    problem = Problem(
        EffortCounts.unweighted(Cells.of_classes(("a", "b")), counts), FOUR_ATTEMPTS.kernel(), constraints
    )
    fit = METHODS["moments"].fit(problem)
    trial = Trial(fitted_scenario("model", problem, fit), FOUR_ATTEMPTS, fitted_list_size(problem, fit))
    assert trial.scenario.true_shares[1] == pytest.approx(share_of_b, abs=1e-5)
    assert expected_counts(trial) == pytest.approx(counts, abs=1)
