"""`mht weights` for a whole questionnaire. Figures are worked out here from the written rows, in pandas."""

import io
import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pyreadstat
import pytest

import mht_cli
from mht_cli.api.weighing import base
from mht_cli.reading.files.text import blocks
from tests.surveys import callback_list

ASKED = "--question class,vote --number income --frame sex --max-attempts 4 --responded responded --weight weight"
SURVEY = f"q.csv {ASKED}"
DESIGN = "--stratum stratum --psu psu"
KEYWORDS = {"questions": ["class", "vote"], "numbers": "income", "frame": "sex", "max_attempts": 4}
KEYWORDS |= {"responded": "responded", "weight": "weight"}


@pytest.fixture(autouse=True)
def survey(mht):
    random, rows = np.random.default_rng(2), callback_list(1, size=900, weighted=True)
    answered = (rows.responded == 1) & (random.random(len(rows)) < 0.9)
    rows["vote"] = pd.Series(random.choice(["left", "right"], len(rows))).where(answered)
    rows["income"] = pd.Series(random.lognormal(10, 0.5, len(rows)).round()).where(answered)
    rows.to_csv("q.csv", index=False)
    return pd.read_csv("q.csv")


def rows_of(outcome):
    assert outcome.code == 0, outcome.err
    return pd.read_csv(io.StringIO(outcome.out))


def figures(rows, weight="mht_weight"):
    """The share and total of the left, and income's mean and total."""
    known = rows.dropna(subset="vote")
    left, income, total = known[weight] @ (known.vote == "left"), known[weight] @ known.income, known[weight].sum()
    return [left / total, left, income / total, income]


def reported(scope, key="estimate"):
    left, income = scope["questions"][1]["classes"][0], scope["numbers"][0]
    return [each[key] for each in (left, left["total"], income["mean"], income["total"])]


@pytest.mark.parametrize("more", ["", "--method calibration", "--cap 1.3", "--population-size 90000"])
def test_the_weight_gives_the_figures_of_tabulate_and_meets_the_frame_and_the_margins(mht, more):
    options = f"{SURVEY} --calibrate age=old:0.48 --domain age --quantile 0.9 {more}"
    rows, tables = rows_of(mht(f"weights {options}")), mht(f"tabulate {options}").json
    assert figures(rows) == pytest.approx(reported(tables), rel=1e-10)
    assert figures(rows.query("age == 'young'")) == pytest.approx(reported(tables["domains"][1]), rel=1e-10)
    earners = rows.dropna(subset="income")
    top = np.quantile(earners.income, 0.9, weights=earners.mht_weight, method="inverted_cdf")
    assert top == tables["numbers"][0]["quantiles"]["0.9"]["estimate"]
    assert ((rows.mht_weight > 0) == (rows.responded == 1)).all()
    female, old = rows.sex == "female", rows.age == "old"
    assert np.average(female, weights=rows.mht_weight) == pytest.approx(np.average(female, weights=rows.weight))
    assert np.average(old, weights=rows.mht_weight) == pytest.approx(0.48)
    assert "--cap" not in more or (rows.mht_weight / rows.weight).max() <= 1.3 + 1e-9


def standard_errors(rows, scales):
    replicated = np.array([figures(rows, name) for name in rows.filter(like="mht_rep_")])
    return np.sqrt(scales @ (replicated - figures(rows)) ** 2)


def test_replicate_weights_give_the_standard_errors_of_each_group(mht):
    options = f"{SURVEY} {DESIGN} --by age --replicates 25 --seed 3"
    outcome, tables = mht(f"weights {options}"), mht(f"tabulate {options}").json
    for group, (_, rows) in zip(tables["groups"], rows_of(outcome).groupby("age"), strict=True):
        assert standard_errors(rows, np.full(25, 1 / 25)) == pytest.approx(reported(group, "standard_error"))
    assert "age old: Weights run" in outcome.err


@pytest.mark.parametrize("survey_options", [SURVEY, "q.csv --max-attempts 4 --responded responded"])
@pytest.mark.parametrize(("replicates", "freedom"), [(25, 30 - 10), (6, 6 - 1)])
def test_the_recipes_carry_the_designs_degrees_of_freedom(mht, survey_options, replicates, freedom):
    said = mht(f"weights {survey_options} {DESIGN} --replicates {replicates} --summary s.json").err
    assert f"scale = 1/{replicates}, rscales = 1" in said
    assert f"design$degf <- {freedom}\n" in said
    assert f"vce(bootstrap) bsn(1) mse dof({freedom})" in said
    assert json.loads(Path("s.json").read_text())["replicate_weights"]["degrees_of_freedom"] == freedom


def test_a_files_own_replicates_are_adjusted_and_keep_their_scales(mht, survey):
    survey = survey.assign(stratum=survey.stratum % 2, psu=lambda rows: rows.psu % (2 + rows.stratum))
    for number, (stratum, psu) in enumerate(survey.groupby(["stratum", "psu"]).groups):
        raised = np.where(survey.stratum == stratum, (survey.psu != psu) * (2 + stratum) / (1 + stratum), 1)
        survey[f"jk{number}"] = survey.weight * raised
    survey.to_csv("q.csv", index=False)
    options = f"{SURVEY} --replicate-weights jk* --replicate-type jkn"
    outcome, scales = mht(f"weights {options} --summary s.json"), [1 / 2] * 2 + [2 / 3] * 3
    expected = reported(mht(f"tabulate {options}").json, "standard_error")
    assert standard_errors(rows_of(outcome), np.array(scales)) == pytest.approx(expected)
    assert json.loads(Path("s.json").read_text())["replicate_weights"]["rscales"] == pytest.approx(scales)
    assert "scale = 1, rscales = rep(c(0.5, 0.666666666667), c(2, 3))" in outcome.err
    assert list(map(float, re.search(r"multiplier\((.*?)\)", outcome.err)[1].split())) == pytest.approx(scales)


def test_weights_stay_on_their_rows_across_batches_dropped_rows_and_counts(mht, survey, monkeypatch):
    survey.loc[::7, "weight"] = np.nan
    survey.assign(n=np.arange(len(survey)) % 3).to_csv("q.csv", index=False)
    monkeypatch.setattr(blocks, "BLOCK_BYTES", 3000)
    monkeypatch.setattr(base, "_VALUES_AT_ONCE", 300)
    options = f"{SURVEY} --missing drop --count n"
    rows = rows_of(mht(f"weights {options}"))
    pd.testing.assert_frame_equal(rows[survey.columns], survey)
    assert ((rows.mht_weight > 0) == (rows.weight.notna() & (rows.n > 0) & (rows.responded == 1))).all()
    assert figures(rows) == pytest.approx(reported(mht(f"tabulate {options}").json))


READERS = {
    "sav": lambda path: pyreadstat.read_sav(path)[0],
    "dta": pd.read_stata,
    "parquet": pd.read_parquet,
    "xlsx": lambda path: pd.read_excel(path, engine="openpyxl"),
}


@pytest.mark.parametrize("ending", READERS)
def test_every_format_holds_the_same_weights(mht, ending):
    options = f"weights {SURVEY} --replicates 2 --seed 1"
    assert mht(f"{options} -o out.{ending}").code == 0
    expected = rows_of(mht(options)).filter(like="mht_")
    pd.testing.assert_frame_equal(READERS[ending](f"out.{ending}").filter(like="mht_"), expected, rtol=1e-14)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (f"{SURVEY} --class vote", "give that column as --question"),
        (f"{SURVEY} --split age", "--split is for one question"),
        (f"{SURVEY} --method pooled", "corrects one question at a time"),
        ("q.csv --max-attempts 4 --domain sex", "--domain applies only to the one weight"),
        (f"{SURVEY} -o out.xls", "cannot write a .xls file"),
        (f"{SURVEY} --summary q.csv", "is an input"),
    ],
)
def test_an_option_that_cannot_apply_is_refused(mht, line, message):
    outcome = mht(f"weights {line}")
    assert (outcome.code, outcome.out) == (2, "")
    assert message in outcome.err


def test_too_many_weights_to_hold_are_refused_but_stream_as_csv(mht, monkeypatch):
    monkeypatch.setattr(base, "MOST_WEIGHTS_HELD", 2000)
    assert "every format but CSV" in mht(f"weights {SURVEY} --replicates 2 -o out.sav").err
    assert not Path("out.sav").exists()
    assert mht(f"weights {SURVEY} --replicates 2 -o out.csv").code == 0


def test_a_frame_alone_gives_each_level_its_inverse_response_rate(mht):
    rows = rows_of(mht("weights q.csv --frame sex --responded responded --method calibration --summary s.csv"))
    expected = rows.responded / rows.groupby("sex").responded.transform("mean")
    assert rows.mht_weight.tolist() == pytest.approx(expected.tolist())
    assert pd.read_csv("s.csv").total.tolist() == pytest.approx([900])


@pytest.mark.parametrize(
    ("keywords", "flags"),
    [(KEYWORDS, ASKED), ({"max_attempts": 4, "responded": "responded"}, "--max-attempts 4 --responded responded")],
)
def test_python_gives_the_commands_rows_and_summary(mht, survey, keywords, flags):
    outcome = mht(f"weights q.csv {flags} --replicates 3 --seed 1 --summary s.json")
    result = mht_cli.weights("q.csv", replicates=3, seed=1, **keywords)
    pd.testing.assert_frame_equal(result.to_frame(), rows_of(outcome), check_dtype=False)
    assert result.to_dict()["replicate_weights"] == json.loads(Path("s.json").read_text())["replicate_weights"]
    assert result.save("saved.csv") == ()
    assert Path("saved.csv").read_text() == outcome.out
    assert f"{result['mht_weight'].sum():,.1f}</td>" in result._repr_html_()
    assert "design$degf" in repr(result)
    with pytest.raises(mht_cli.UsageError, match="is an input"):
        result.save("q.csv")


def test_a_data_frame_keeps_its_index_and_its_types(survey):
    given = survey.astype({"sex": "category"}).set_axis(np.arange(len(survey))[::-1] // 2)
    found = mht_cli.weights(given, **KEYWORDS).to_frame()
    pd.testing.assert_frame_equal(found.drop(columns="mht_weight"), given)
    assert found.mht_weight.tolist() == pytest.approx(mht_cli.weights("q.csv", **KEYWORDS)["mht_weight"].tolist())
    assert "mht_weight" not in given


def test_groups_may_be_shared_among_processes(mht):
    line = "weights q.csv --max-attempts 4 --responded responded --by age"
    assert rows_of(mht(f"{line} --jobs 2")).mht_weight.tolist() == pytest.approx(rows_of(mht(line)).mht_weight.tolist())
