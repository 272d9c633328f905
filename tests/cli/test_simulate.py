import csv
import hashlib
import json
from collections import Counter
from pathlib import Path

import pytest

from mht_cli import __version__
from mht_cli.cli.main import run
from mht_cli.simulation.builtin import FAMILIES

SAMPLE_DATA = Path(__file__).parents[2] / "sample_data"
SCENARIO = str(SAMPLE_DATA / "scenario.toml")


@pytest.fixture
def call(capsys, monkeypatch, tmp_path):
    """Run a command in an empty folder, and give its standard output and error."""
    monkeypatch.chdir(tmp_path)

    def call(line, *more, code=0):
        returned = run([*line.split(), *more])
        captured = capsys.readouterr()
        assert returned == code, captured.err
        return captured

    return call


@pytest.fixture
def result(call):
    return lambda line, *more: json.loads(call(line, *more).out)


def test_the_study_is_the_product_of_the_options(result):
    study = result(
        "simulate --scenario normal --scenario no-difference --alpha 0.1 --alpha 0.3 --alpha 0.1 --max-attempts 5 "
        "--waves 3 --list-size 500 --method mle --method moments --share 0.3 --replicates 2 --seed 4"
    )
    assert [(c["scenario"], c["alpha"], c["max_attempts"], c["waves"], c["list_size"]) for c in study["cells"]] == [
        (scenario, alpha, *effort, 500)
        for scenario, alpha in [("normal", 0.1), ("normal", 0.3), ("no-difference", None)]
        for effort in [(5, None), (None, 3)]
    ]
    estimators = study["cells"][0]["estimators"]
    assert list(estimators) == ["naive", "oracle", "mle", "moments"]
    assert estimators["mle"]["mean"] - estimators["mle"]["bias"] == pytest.approx(0.3)
    assert (study["version"], study["seed"], study["settings"]["list_constraint"]) == (__version__, 4, "off")


def test_paper_runs_96_designs(result):
    assert len(result("simulate --paper --replicates 1")["cells"]) == 96


def test_a_drawn_seed_is_reported_and_repeats_the_study(call, result):
    first = result("simulate --replicates 3")
    assert result(f"simulate --replicates 3 --seed {first['seed']}") == first
    assert "repeats this result" in call("simulate --replicates 3 --format csv").err


def test_the_three_formats_give_the_same_figures(call, result):
    line = "simulate --scenario three-class --replicates 3 --seed 1 --coverage"
    expected = result(line)["cells"][0]["estimators"]["moments"]["classes"][2]
    call(line + " -o study.csv")
    row = list(csv.DictReader(Path("study.csv").read_text().splitlines()))[-1]
    observed = call(line + " --format table").out
    assert (row["estimator"], row["class"]) == ("moments", "2")
    for figure in ("mean", "rmse", "mean_width"):
        assert float(row[figure]) == expected[figure]
        assert f"{expected[figure]:.4f}" in observed


def test_failures_are_counted_and_fail_a_strict_run(call):
    # With a floor of 0.9, nearly everyone would have responded.
    captured = call("simulate --grid 0.9:1:0.05 --list-constraint equal --replicates 4 --strict", code=5)
    moments = json.loads(captured.out)["cells"][0]["estimators"]["moments"]
    assert (moments["failures"], moments["rmse"]) == (4, None)
    assert "no estimate in 4 of 4 samples" in captured.err


def test_flags_override_the_survey_of_a_scenario_file(result):
    study = result("simulate --replicates 1 --list-size 700 --scenario-file", SCENARIO)
    assert [(cell["max_attempts"], cell["list_size"]) for cell in study["cells"]] == [(4, 700), (6, 700)]
    assert study["cells"][0]["estimators"]["naive"]["class"] == "employed"
    assert study["input"]["sha256"] == hashlib.sha256(Path(SCENARIO).read_bytes()).hexdigest()


def test_the_example_scenario_is_the_population_behind_the_sample_file(result):
    (cell,) = result("simulate --replicates 20 --seed 1 --max-attempts 4 --list-size 12000 --scenario-file", SCENARIO)[
        "cells"
    ]
    rows = Counter(row["class"] for row in csv.DictReader((SAMPLE_DATA / "respondents.csv").read_text().splitlines()))
    assert {each["class"]: each["mean_respondents"] for each in cell["classes"]} == pytest.approx(rows, abs=150)


def test_a_sample_is_repeatable_and_its_interval_holds_the_truth(call, result):
    line = "simulate --scenario normal --alpha 0.2 --list-size 100000 --seed 1 --whole-list --sample"
    truth = result(line, "sample.csv")
    assert call(line, "-").out == Path("sample.csv").read_text()
    estimated = result("estimate sample.csv --max-attempts 4 --responded responded")
    assert estimated["list_size"] == truth["rows"] == 100_000
    assert [each["respondents"] for each in estimated["classes"]] == [each["respondents"] for each in truth["classes"]]
    lower, upper = estimated["classes"][1]["interval"]
    assert estimated["classes"][1]["naive"] < lower < 0.5 < upper


def test_a_panel_sample_holds_only_respondents_in_mixed_order(call):
    header, *rows = call("simulate --waves 3 --seed 1 --sample -").out.splitlines()
    assert header == "class,responses"
    assert set(rows[:100]) == set(rows) == {f"{label},{waves}" for label in "01" for waves in "123"}


def test_a_model_becomes_the_truth_with_its_covariates_and_method(call, result):
    panel, margins = (str(SAMPLE_DATA / name) for name in ("labour_panel.csv", "margins.csv"))
    options = ("--class", "status", "--waves", "4", "--method", "pooled", "--margins", margins)
    call("fit -o model.json", panel, *options)
    estimated = result("estimate --no-interval", panel, *options)
    (cell,) = result("simulate --from-model model.json --replicates 2 --seed 1")["cells"]
    assert [each["share"] for each in cell["classes"]] == pytest.approx([c["estimate"] for c in estimated["classes"]])
    assert (cell["waves"], cell["estimators"]["pooled"]["failures"]) == (4, 0)
    assert call("simulate --from-model model.json --sample -").out.startswith("class,sex,age_group,responses\n")


def test_a_model_of_several_groups_gives_a_design_for_each(call, result):
    call("fit --class status --waves 4 --by month -o model.json", str(SAMPLE_DATA / "labour_panel.csv"))
    cells = result("simulate --from-model model.json --replicates 1")["cells"]
    assert [cell["scenario"] for cell in cells] == [f"model month=2025-0{month}" for month in range(1, 5)]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--paper --alpha 0.1", "--alpha cannot apply with --paper"),
        ("--scenario-file x.toml --share 0.4", "--share cannot apply with --scenario-file"),
        ("--scenario no-difference --alpha 0", "--alpha cannot apply"),
        ("--scenario slow-first-attempt --waves 4", "--waves cannot apply"),
        ("--scenario two-points --alpha 0.5", "out of range"),
        ("--scenario gamma", "choose from two-points"),
        ("--share 1", "not a share"),
        ("--list-size 0", "--list-size is 0"),
        ("--method pooled --solver piqp", "--solver cannot apply"),
        ("--level 95", "--level is 95"),
        ("--whole-list", "without --sample"),
        ("--sample x.csv --paper", "there are 96 trials"),
        ("--sample x.csv --method mle", "--method cannot apply with --sample"),
        ("--sample x.csv -o x.csv", "the same file"),
        ("--sample x.xlsx", "writes CSV"),
        ("--sample - --format json", "takes standard output"),
    ],
)
def test_a_flag_that_cannot_apply_is_refused(call, tmp_path, options, cause):
    assert cause in call("simulate " + options, code=2).err
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("flag", ["--scenario-file", "--from-model"])
def test_a_bad_file_is_bad_input(call, flag):
    Path("bad").write_text("class,attempts\n")
    assert "hint:" in call(f"simulate {flag} bad", code=3).err


def test_the_help_names_every_scenario(call):
    assert set(FAMILIES) <= set(call("simulate --help").out.replace(",", " ").split())


def test_the_tables_fit_a_terminal_whole(mht):
    trials = "--scenario three-class --alpha .1 --alpha .2 --max-attempts 4 --max-attempts 6 --list-size 100000"
    lines = mht(f"simulate {trials} --list-size 900 --replicates 2 --seed 1 --format table").out.splitlines()
    assert max(map(len, lines)) <= 80
    headings = [line.split() for line in lines if "estimator" in line]
    assert headings == [["attempts", "class", "truth", "estimator", "mean", "bias", "s.e.", "rmse", "s.e."]] * 4
