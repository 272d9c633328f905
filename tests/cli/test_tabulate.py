"""`mht tabulate` from file to output. With one frame variable, calibration has a closed form: post-stratification."""

import io
import re
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pyreadstat
import pytest

import mht_cli
from mht_cli.api.plan import PlanOptions
from mht_cli.cli import tabulate as command

LIST = "tabulate survey.csv --responded responded --weight weight"
CALIBRATION = f"{LIST} --frame age --method calibration"
CONTINUUM = f"{LIST} --frame age --max-attempts 5"
RATE = "job=unemployed/job=employed+unemployed"
FIGURE = {"naive", "calibrated", "estimate", "standard_error", "interval"}


def synthetic_list(size=1200):
    """The young and the employed are harder to reach."""
    random = np.random.default_rng(7)
    age = random.choice(["young", "middle", "old"], size)
    employed = random.random(size) < np.where(age == "old", 0.3, 0.7)
    attempts = random.geometric(0.45 - 0.15 * employed - 0.1 * (age == "young"))
    responded = (attempts <= 5) & (random.random(size) < 0.85)
    answers = pd.DataFrame(
        {
            "job": np.where(employed, "employed", random.choice(["unemployed", "inactive"], size)),
            "q1": pd.Series(random.choice(["yes", "no"], size)).where(random.random(size) > 0.1),
            "q2": random.choice(["agree", "neither", "disagree"], size),
            "income": np.round(random.lognormal(10 + employed, 0.5)),
            "attempts": pd.array(attempts, "Int64"),
        }
    )
    known = {"age": age, "sex": random.choice(["f", "m"], size), "weight": random.choice([50, 100, 200], size)}
    return answers[responded].reindex(range(size)).assign(**known, responded=responded.astype(int), id=range(size))


@pytest.fixture
def rows(mht):
    """The respondents, with their post-stratified weights in `final`."""
    everyone = synthetic_list()
    everyone.to_csv("survey.csv", index=False)
    seen = everyone[everyone.responded == 1]
    factors = everyone.groupby("age").weight.sum() / seen.groupby("age").weight.sum()
    return seen.assign(final=seen.weight * seen.age.map(factors))


def shares(rows, question, weight):
    sums = rows.groupby(question)[weight].sum()
    return pytest.approx((sums / sums.sum()).to_dict())


def found(question, key="estimate"):
    return {each["class"]: each[key] for each in question["classes"]}


def test_the_json_has_every_kind_of_figure_naive_and_calibrated(mht, rows):
    document = mht(f"{CALIBRATION} --question job,q* --number income --quantile 0.9 --ratio {RATE}").json
    fixed = {"schema_version": 1, "command": "tabulate", "method": "calibration", "list_size": 1200, "warnings": []}
    assert document.items() >= {**fixed, "respondents": len(rows)}.items()
    assert [each["question"] for each in document["questions"]] == ["job", "q1", "q2"]
    for question in document["questions"]:
        name = question["question"]
        assert (question["respondents"], question["missing"]) == (rows[name].count(), rows[name].isna().sum())
        assert question["classes"][0].keys() == FIGURE | {"class", "respondents", "total"}
        assert found(question, "naive") == shares(rows, name, "weight")
        assert found(question, "calibrated") == shares(rows, name, "final")
        assert found(question) == shares(rows, name, "final")
    [income], [rate], by_job = document["numbers"], document["ratios"], rows.groupby("job").final.sum()
    assert income["mean"]["estimate"] == pytest.approx(np.average(rows.income, weights=rows.final))
    assert income["total"]["estimate"] == pytest.approx(rows.income @ rows.final)
    assert list(income["quantiles"]) == ["0.5", "0.9"]
    for probability, figure in income["quantiles"].items():
        below = np.average(rows.income <= figure["estimate"], weights=rows.final)
        assert below == pytest.approx(float(probability), abs=rows.final.max() / rows.final.sum())
    assert rate["estimate"] == pytest.approx(by_job.unemployed / (by_job.unemployed + by_job.employed))
    assert (rate["ratio"], rate.keys() >= FIGURE, income["mean"].keys()) == (RATE, True, FIGURE)


def test_a_total_leaves_out_blank_answers_and_says_so(mht, rows):
    document = mht(f"{CALIBRATION} --question q1").json
    totals = {label: total["estimate"] for label, total in found(document["questions"][0], "total").items()}
    assert totals == pytest.approx(rows.groupby("q1").final.sum().to_dict())
    assert "blank answers" in document["caveats"][-1]
    assert "blank answers" not in mht(f"{CALIBRATION} --question q2").json["caveats"][-1]


def test_the_efforts_move_the_estimate_towards_the_hard_to_reach(mht, rows):
    employed = mht(f"{CONTINUUM} --question job").json["questions"][0]["classes"][0]
    assert employed["calibrated"] == pytest.approx(np.average(rows.job == "employed", weights=rows.final))
    assert employed["naive"] < employed["calibrated"] < employed["estimate"]
    assert np.diff(employed["interval"]) > 2 * 1.96 * employed["standard_error"]


def test_a_domain_has_its_figures_and_its_difference_from_the_rest(mht, rows):
    women, men = mht(f"{CALIBRATION} --question q1 --domain sex").json["domains"]
    assert (women["variable"], women["level"], women["respondents"]) == ("sex", "f", (rows.sex == "f").sum())
    assert found(women["questions"][0]) == shares(rows[rows.sex == "f"], "q1", "final")
    no, other = women["questions"][0]["classes"][0], men["questions"][0]["classes"][0]
    assert no["difference"]["estimate"] == pytest.approx(no["estimate"] - other["estimate"])


def test_a_change_is_surer_where_the_same_people_answer_twice(mht, rows):
    december = pd.read_csv("survey.csv").assign(month="Dec 2024")
    april = december.assign(month="April 2025", income=december.income + 1000)
    pd.concat([april, december]).to_csv("survey.csv", index=False)
    line = f"{CALIBRATION} --number income --by month --changes"
    first, second = (each["numbers"][0]["mean"] for each in mht(line).json["groups"])
    assert "change" not in first
    assert second["change"]["estimate"] == pytest.approx(1000)
    assert second["change"]["standard_error"] == pytest.approx(np.sqrt(2) * first["standard_error"], rel=0.01)
    tied = mht(f"{line} --id id").json["groups"][1]["numbers"][0]["mean"]["change"]
    assert tied["interval"] == pytest.approx([1000, 1000], abs=0.01)


def test_counted_rows_give_what_single_rows_do(mht, rows):
    columns = ["job", "attempts", "age", "responded", "weight"]
    pd.read_csv("survey.csv").groupby(columns, dropna=False).size().rename("n").to_csv("counted.csv")
    line = f"{CONTINUUM} --question job"
    single, counted = (mht(each).json for each in (line, line.replace("survey", "counted") + " --count n"))
    for key in ("respondents", "estimate", "standard_error"):
        assert found(counted["questions"][0], key) == pytest.approx(found(single["questions"][0], key))


def test_a_seed_repeats_the_bootstrap_and_a_drawn_one_is_told(mht, rows):
    line = f"{CONTINUUM} --question job --replicates 40 --format csv"
    drawn = mht(line)
    assert mht(line, "--seed", re.search(r"--seed (\d+) repeats", drawn.err)[1]).out == drawn.out != mht(line).out


def test_every_format_holds_the_same_estimate(mht, rows):
    line = f"{CONTINUUM} --question job --number income --domain sex"
    estimate = mht(line).json["questions"][0]["classes"][0]["estimate"]
    assert pd.read_csv(io.StringIO(mht(f"{line} --format csv").out)).estimate[0] == pytest.approx(estimate)
    assert re.search(rf"\nemployed .* {100 * estimate:.1f} ", mht(f"{line} --format table").out)
    assert mht(f"{line} -o tables.xlsx").out == ""
    cells = {row[0]: row[1] for row in openpyxl.load_workbook("tables.xlsx")["Tables"].values}
    assert cells["employed"] == pytest.approx(estimate)


def test_classes_keep_the_order_of_their_codes_and_questions_their_wording(mht, rows):
    scale = {1: "agree", 2: "neither", 3: "disagree"}
    coded = rows[["attempts"]].astype(float).assign(q2=rows.q2.map({label: code for code, label in scale.items()}))
    pyreadstat.write_sav(coded, "x.sav", column_labels={"q2": "Taxes are fair"}, variable_value_labels={"q2": scale})
    [question] = mht("tabulate x.sav --question q2 --max-attempts 5").json["questions"]
    assert (question["label"], list(found(question))) == ("Taxes are fair", list(scale.values()))
    assert question["classes"][0]["total"] is None


def test_python_gives_what_the_command_does(mht, rows):
    options = {"questions": ["job"], "responded": "responded", "weight": "weight", "frame": "age", "max_attempts": 5}
    tables, document = mht_cli.tabulate(pd.read_csv("survey.csv"), **options), mht(f"{CONTINUUM} --question job").json
    assert isinstance(tables, mht_cli.Tables)
    assert tables.to_dict()["questions"] == document["questions"]
    assert tables.to_frame().set_index(["statistic", "class"]).estimate["share"].to_dict() == found(
        *document["questions"]
    )
    assert f">{100 * tables.summary.questions[0].classes[0].figure.estimate:.1f}</td>" in tables._repr_html_()
    assert str(tables).startswith(mht(f"{CONTINUUM} --question job --format table").out.rstrip())
    for name, start in (("t.json", b"{"), ("t.csv", b"variable,"), ("t.xlsx", b"PK")):
        tables.save(name)
        assert Path(name).read_bytes().startswith(start)
    with pytest.raises(mht_cli.UsageError, match="would be overwritten"):
        mht_cli.tabulate("survey.csv", **options).save("survey.csv")


def test_every_flag_is_a_keyword():
    own = {"file", "jobs", "scheduler", "no_interval", "format", "output", "quiet", "strict", "allow"}
    assert set(command.tabulate.__annotations__) - own == set(PlanOptions.__annotations__)


@pytest.mark.parametrize(
    ("line", "code", "says"),
    [
        (CONTINUUM, 2, "--question"),
        (f"{CONTINUUM} --class job", 2, "with --question"),
        (f"{LIST} --question job", 2, "--method calibration"),
        (f"{CONTINUUM} --question job --method pooled", 2, "mht estimate --method pooled"),
        (f"{CONTINUUM} --question job --changes", 2, "without --by"),
        (f"{CONTINUUM} --question job --id id", 2, "without --by"),
        (f"{CONTINUUM} --question job --quantile 0.9", 2, "without --number"),
        (f"{CONTINUUM} --number income --quantile 90", 2, "0.9"),
        (f"{CONTINUUM} --question job --cap 0.5", 2, "1 or more"),
        (f"{CONTINUUM} --question job --replicates 1", 2, "from 2 to"),
        (f"{CONTINUUM} --question job -o x.sav", 2, ".xlsx"),
        (f"{CONTINUUM} --question jobs", 3, "did you mean 'job'"),
        (f"{CONTINUUM} --number job", 3, "line "),
        (f"{CONTINUUM} --question job --cap 1.01", 4, "--cap"),
    ],
)
def test_a_refusal_has_its_cause_and_a_remedy(mht, rows, line, code, says):
    refused = mht(line)
    assert (refused.code, refused.out) == (code, "")
    assert re.fullmatch("error: .+\nhint: .+\n", refused.err)
    assert says in refused.err


def test_intervals_that_would_take_too_long_are_refused_at_once(mht, monkeypatch):
    monkeypatch.setattr("mht_cli.api.sizes.MAX_ERROR_WORK", 100)
    line = "tabulate list.csv --question class --max-attempts 6 --responded responded"
    refused = mht(line)
    assert (refused.code, "--no-interval" in refused.err) == (3, True)
    assert mht(line, "--no-interval").code == 0


def test_a_ratio_may_be_named_and_a_malformed_one_is_shown_the_form(mht):
    line = "tabulate worked.csv --count n --max-attempts 4 --ratio"
    first, second = sorted(set(pd.read_csv("worked.csv")["class"].astype(str)))
    text = f"class={first}/class={first}+{second}"
    plain, named = (mht(line, each).json["ratios"][0] for each in (text, f"rate: {text}"))
    assert named == plain | {"ratio": "rate"}
    assert "jobless rate: " in " ".join(mht(line, f"class={first}/{first}+{second}").err.split())
