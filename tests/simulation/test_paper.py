"""Against Tables 1 and 2 of Greenshtein and Itskov."""

from functools import cache

import pytest
from scipy import integrate, stats

from benchmarks.paper import published_rows
from mht_cli.simulation.builtin import paper_trials
from mht_cli.simulation.study import Study, run_study


@cache
def designs_and_rows(*scenarios):
    pairs = zip(paper_trials(), published_rows(), strict=True)
    return tuple(zip(*((trial, row) for trial, row in pairs if row["scenario"] in scenarios), strict=True))


def test_the_designs_are_the_published_ones_in_their_order():
    ours = [(d.list_size, d.scenario.name, d.fieldwork.max_effort, d.scenario.alpha) for d in paper_trials()]
    theirs = [(int(r["list_size"]), r["scenario"], int(r["max_attempts"]), float(r["alpha"])) for r in published_rows()]
    assert ours == theirs


@pytest.mark.parametrize("position", range(32))
def test_each_uniform_row_is_reproduced(position):
    trial, row = (each[position] for each in designs_and_rows("uniform"))
    (outcome,) = run_study(Study(seed=1), (trial,))
    naive, moments, oracle = (outcome.accuracy[name] for name in ("naive", "moments", "oracle"))
    means = [float(row[column]) for column in ("mean_naive", "mean_mht")]
    rmses = [float(row[column]) for column in ("rmse_naive", "rmse_mht", "rmse_oracle")]
    assert [0.5 + naive.bias[1], 0.5 + moments.bias[1]] == pytest.approx(means, abs=0.01)
    assert [naive.rmse[1], moments.rmse[1], oracle.rmse[1]] == pytest.approx(rmses, rel=0.15)
    assert outcome.respondents.mean == pytest.approx([int(row["mean_m0"]), int(row["mean_m1"])], rel=0.01)
    assert moments.errors.samples == 1000


def response_rate(scenario, shift, max_attempts):
    def responds(chance):
        return 1 - (1 - chance) ** max_attempts

    if scenario == "two-points":
        return (responds(0.5 - shift) + responds(0.9 - shift)) / 2
    normal, grid = stats.norm(0.5 - shift, 0.1), [i / 1000 for i in range(100, 1001)]
    middle = integrate.simpson(normal.pdf(grid) * [responds(chance) for chance in grid], x=grid)
    return normal.cdf(0.1) * responds(0.1) + middle + normal.sf(1)


def test_the_other_rows_naive_means_are_their_exact_expectations():
    trials, _ = designs_and_rows("two-points", "normal")
    for trial, outcome in zip(trials, run_study(Study(seed=1, methods=()), trials), strict=True):
        scenario, naive = trial.scenario, outcome.accuracy["naive"]
        easy, hard = (response_rate(scenario.name, shift, trial.fieldwork.max_effort) for shift in (0, scenario.alpha))
        # Given the number of respondents, those of class 1 are binomial, so this ratio is the exact mean.
        assert 0.5 + naive.bias[1] == pytest.approx(hard / (easy + hard), abs=4 * naive.errors.monte_carlo_error[1])
