import csv
import io

import pytest

from mht_cli import simulate

COSTS = "--budget 20000 --cost-per-attempt 2 --cost-per-case 5"


def scenario(tmp_path, first, second):
    path = tmp_path / "scenario.toml"
    classes = (
        f'[[classes]]\nlabel = "{label}"\nshare = 0.5\nchances = {{ distribution = "points", values = [{chance}] }}\n'
        for label, chance in (("a", first), ("b", second))
    )
    path.write_text("schema_version = 1\nlist_size = 7\nmax_attempts = 7\n" + "".join(classes), encoding="utf-8")
    return path


def test_each_list_is_the_longest_that_the_budget_pays_for(tmp_path):
    result = simulate(
        scenario_file=scenario(tmp_path, 0.5, 0.5),
        budget=10_000,
        cost_per_attempt=2,
        cost_per_case=3,
        cost_per_interview=4,
        max_attempts=[1, 2, 3],
        replicates=50,
        seed=1,
    )
    # With a chance of a half, a case takes 1, 1.5 and 1.75 attempts, and responds with 1/2, 3/4 and 7/8.
    prices = [3 + 2 + 2, 3 + 3 + 3, 3 + 3.5 + 3.5]
    assert [each.list_size for each in result.choices] == [10_000 // price for price in prices]
    for choice, trial in zip(result.choices, result.cells, strict=True):
        spent = 3 * choice.list_size + 2 * trial.mean_attempts + 4 * choice.respondents
        assert spent == pytest.approx(choice.cost, rel=0.01)


@pytest.mark.parametrize(("chances", "best"), [((0.9, 0.25), 12), ((0.9, 0.9), 1)])
def test_attempts_are_worth_their_cost_only_where_the_classes_differ(tmp_path, chances, best):
    costs = {"budget": 3000, "cost_per_attempt": 1, "max_attempts": [1, 12] if best == 12 else [1, 2]}
    result = simulate(scenario_file=scenario(tmp_path, *chances), **costs, replicates=200, seed=1)
    assert [each.max_attempts for each in result.best] == [best]


def test_the_table_the_json_and_the_csv_name_one_best(mht):
    line = f"simulate {COSTS} --scenario normal --replicates 20 --seed 1"
    document = mht(line).json
    (best,) = document["best"]
    assert best["rmse"] == min(each["estimators"]["moments"]["rmse"] for each in document["cells"])
    rows = list(csv.DictReader(io.StringIO(mht(f"{line} --format csv").out)))
    assert [int(row["max_attempts"]) for row in rows if row["best"] == "True"] == [best["max_attempts"]]
    table = mht(f"{line} --format table").out
    assert f"Best: a list of {best['list_size']:,} with up to {best['max_attempts']} attempts." in table
    assert len(table.splitlines()) <= 24


def test_a_panel_pays_for_every_member_in_every_wave():
    result = simulate(waves=[2, 4], budget=1800, cost_per_attempt=1, cost_per_case=2, replicates=2, seed=1)
    assert [each.list_size for each in result.choices] == [450, 300]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--budget 100", "needs costs"),
        ("--cost-per-case 1", "without --budget"),
        ("--budget 1 --cost-per-case 5", "pays for no case"),
        ("--budget 1e30 --cost-per-case 5", "too many cases"),
        ("--budget nan --cost-per-case 5", "--budget is nan"),
        ("--budget 9 --cost-per-case -1", "--cost-per-case is -1"),
        (f"{COSTS} --list-size 9", "--list-size cannot apply with --budget"),
        (f"{COSTS} --paper", "--budget cannot apply with --paper"),
        (f"{COSTS} --sample x.csv", "cannot apply with --sample"),
    ],
)
def test_wrong_usage(mht, flags, message):
    done = mht(f"simulate {flags}")
    assert (done.code, message in " ".join(done.err.split())) == (2, True)
