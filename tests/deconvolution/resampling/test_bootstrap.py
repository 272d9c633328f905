import numpy as np
import pytest

import mht_cli
from mht_cli.deconvolution.methods import METHODS
from mht_cli.deconvolution.problem import Replicates
from tests.surveys import WORKED_EXAMPLE, callback_list, codes, counted_frame, problem_of

WHOLE_LIST = {"max_attempts": 4, "responded": "responded"}


def test_the_rmse_is_within_half_again_of_the_true_one():
    random, attempts = np.random.default_rng(1), np.arange(5)
    chances = np.array([[0.5, 0.9], [0.3, 0.7]])[..., None]
    outcomes = (chances * (1 - chances) ** attempts).mean(axis=1) / 2
    batch = random.multinomial(2000, [*outcomes.ravel(), 1 - outcomes.sum()], 600)[:, :-1].reshape(-1, 2, 5) * 1.0
    inflated = batch.sum(axis=2) * METHODS["moments"].refit(problem_of(batch[0]), Replicates(batch))
    true_rmse = np.sqrt(np.mean((inflated[:, 1] / inflated.sum(axis=1) - 0.5) ** 2))

    def bootstrap(observed):
        frame = counted_frame(dict(zip("ab", observed, strict=True)))
        return mht_cli.bootstrap_mse(frame, count="n", max_attempts=5, replicates=150, seed=1).summary.classes[1].mse

    assert 1 / 1.5 < np.sqrt(np.mean([bootstrap(observed) for observed in batch[:12]])) / true_rmse < 1.5


def test_where_everyone_answers_at_once_the_error_is_binomial():
    frame = counted_frame({"a": [700, 0, 0], "b": [300, 0, 0]})
    b = mht_cli.bootstrap_mse(frame, count="n", max_attempts=3, population_size=4000, replicates=20).summary.classes[1]
    assert b.mse_deconvolution == pytest.approx(0, abs=1e-12)
    assert b.mse == pytest.approx(0.3 * 0.7 / 1000 * (1 - 1000 / 4000), rel=1e-4)
    assert b.total_rmse == pytest.approx(4000 * b.rmse)
    assert b.naive_standard_error == pytest.approx(np.sqrt(0.3 * 0.7 / 1000))


def test_calibrating_to_a_copy_of_the_class_leaves_no_error():
    frame = counted_frame(WORKED_EXAMPLE).assign(twin=lambda rows: rows["class"])
    result = mht_cli.bootstrap_mse(frame, count="n", max_attempts=4, calibrate="twin=b:0.48", replicates=20, seed=1)
    assert result.summary.classes[1].rmse == pytest.approx(0, abs=1e-7)


def test_the_monte_carlo_error_is_the_spread_between_seeds():
    frame = counted_frame(WORKED_EXAMPLE)
    runs = [
        mht_cli.bootstrap_mse(frame, count="n", max_attempts=4, replicates=200, seed=seed).summary.classes[0]
        for seed in range(20)
    ]
    spread = np.std([run.rmse for run in runs], ddof=1)
    assert np.mean([run.rmse_monte_carlo_error for run in runs]) == pytest.approx(spread, rel=0.4)


def test_a_seed_fixes_the_result_whatever_the_jobs_and_a_drawn_one_is_reported():
    frame = counted_frame(WORKED_EXAMPLE)
    drawn = mht_cli.bootstrap_mse(frame, count="n", max_attempts=4, replicates=1100).to_dict()
    repeated = mht_cli.bootstrap_mse(frame, count="n", max_attempts=4, replicates=1100, seed=drawn["seed"], jobs=2)
    assert repeated.to_dict() == drawn


@pytest.mark.parametrize("psus", [{"psu": "psu"}, {}])
def test_the_design_bootstrap_matches_the_linearised_standard_error(psus):
    frame = callback_list(1, weighted=True)
    result = mht_cli.bootstrap_mse(
        frame, weight="weight", stratum="stratum", replicates=1500, seed=1, list_constraint="off", **WHOLE_LIST, **psus
    )
    b, weights = result.summary.classes[1], frame.weight * frame.responded
    residuals = weights * ((frame["class"] == "b") - b.naive) / weights.sum()
    by_draw = residuals.groupby([frame.stratum, frame.psu if psus else frame.index]).sum().groupby(level=0)
    assert result.summary.resampling == "rao-wu"
    assert b.naive_standard_error == pytest.approx(np.sqrt((by_draw.var() * by_draw.size()).sum()), rel=0.06)
    assert b.rmse > b.naive_standard_error


def test_replicates_without_a_solution_are_counted_and_warned_of():
    frame = callback_list(2).assign(sex=lambda rows: np.where(rows.index < 2, "other", rows.sex), responded=1)
    frame["class"] = frame["class"].replace("", "a")
    options = {"stratum": "stratum", "calibrate": "sex=other:0.0007", "list_constraint": "off"}
    result = mht_cli.bootstrap_mse(frame, replicates=40, seed=1, **options, **WHOLE_LIST)
    assert 0 < result.summary.failed_replicates < 20
    assert "failed_replicates" in codes(result)
