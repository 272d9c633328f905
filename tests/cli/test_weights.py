import csv
import io
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from benchmarks import r_survey

SURVEY = "list.csv --max-attempts 4 --responded responded --weight weight"
DESIGN = "--stratum stratum --psu psu"


def rows_of(outcome):
    assert outcome.code == 0, outcome.err
    return pd.read_csv(io.StringIO(outcome.out))


def shares(rows, by, weight="mht_weight"):
    return (rows.groupby(by)[weight].sum() / rows[weight].sum()).tolist()


@pytest.mark.parametrize("method", ["moments", "mle", "pooled"])
def test_the_weights_give_the_estimates_the_margins_the_domains_and_the_list(mht, method):
    options = f"{SURVEY} --calibrate sex=female:0.49 --calibrate age=old:0.51 --method {method}"
    rows, estimate = rows_of(mht(f"weights {options}")), mht(f"estimate {options} --domain sex --no-interval").json
    assert shares(rows, "class") == pytest.approx([each["estimate"] for each in estimate["classes"]], abs=1e-12)
    assert [shares(rows, "sex")[0], shares(rows, "age")[0]] == pytest.approx([0.49, 0.51], abs=1e-7)
    among_men = [each["estimate"] for each in estimate["domains"][1]["classes"]]
    assert shares(rows.query("sex == 'male'"), "class") == pytest.approx(among_men)
    assert rows.mht_weight.sum() == pytest.approx(rows.weight.sum())
    assert ((rows.mht_weight > 0) == (rows.responded == 1)).all()


def test_the_adjustment_is_the_posterior_mean_of_the_inflation(mht):
    model = mht("fit worked.csv --count n --max-attempts 4").json
    rows = rows_of(mht("weights worked.csv --count n --max-attempts 4")).query("`class` == 'b'")
    chances, masses = np.array(model["kernel"]["points"]), np.array(model["cells"][1]["distribution"])
    responds = 1 - (1 - chances) ** 4
    joint = masses * chances * (1 - chances) ** np.arange(4)[:, None] / responds
    assert (rows.mht_weight / rows.n).tolist() == pytest.approx(joint @ (1 / responds) / joint.sum(axis=1), rel=1e-4)


def test_every_row_comes_back_in_order_with_its_columns_intact(mht):
    notes = ["007", "NA", 'say "hi", twice', "two\nlines", "=1+1", " padded ", "1.50", ""]
    given = [[note, "ab"[i % 2], str(1 + i % 3)] for i, note in enumerate(notes)] + [["no class", "", "1"]]
    with Path("odd.csv").open("w", newline="") as file:
        csv.writer(file, delimiter=";").writerows([["note", "class", "attempts"], *given])
    line = "weights odd.csv --max-attempts 3 --missing drop"
    header, *written = csv.reader(io.StringIO(mht(line).out))
    assert header == ["note", "class", "attempts", "mht_weight"]
    assert [row[:3] for row in written] == given
    assert float(written[-1][3]) == 0
    assert "\n'=1+1," in mht(f"{line} --escape-formulas").out


def test_each_group_is_weighted_by_its_own_fit(mht):
    rows = rows_of(mht(f"weights {SURVEY} --by sex {DESIGN} --replicates 4 --seed 1 --population-size 50000"))
    men = mht(f"estimate {SURVEY} --by sex --no-interval").json["groups"][1]["classes"]
    assert shares(rows.query("sex == 'male'"), "class") == pytest.approx([each["estimate"] for each in men])
    assert rows.groupby("sex").sum().filter(like="mht_").to_numpy() == pytest.approx(50_000)


def test_a_model_gives_each_class_its_inflation(mht):
    mht("fit worked.csv --count n --max-attempts 4 -o model.json")
    rows = rows_of(mht("weights list.csv --responded responded --weight weight --model model.json --replicates 3"))
    factors = (rows.mht_weight / rows.weight).groupby(rows["class"])
    assert [*factors.min(), *factors.max()] == pytest.approx([1.1566, 1.3316] * 2, abs=5e-5)


def test_a_cap_keeps_the_total_and_says_when_it_moves_the_shares(mht):
    free = rows_of(mht(f"weights {SURVEY}"))
    inflation = max(each["inflation"] for each in mht(f"estimate {SURVEY} --no-interval").json["classes"])
    for cap, moves in ((inflation + 0.02, False), (inflation - 0.003, True)):
        outcome = mht(f"weights {SURVEY} --cap {cap}")
        rows = rows_of(outcome)
        assert (free.mht_weight / free.weight).max() > (rows.mht_weight / rows.weight).max() == pytest.approx(cap)
        assert rows.mht_weight.sum() == pytest.approx(free.mht_weight.sum())
        assert ("[cap_moves_shares]" in outcome.err) == (shares(rows, "class") != pytest.approx(shares(free, "class")))
        assert ("[cap_moves_shares]" in outcome.err) == moves
    assert mht(f"weights {SURVEY} --cap 1.01").code == 4
    assert "the margins" in mht(f"weights {SURVEY} --cap {inflation - 0.003} --calibrate sex=male:0.5").err


def test_the_summary_describes_the_written_weights(mht):
    weights = rows_of(mht(f"weights {SURVEY} --summary summary.json")).query("responded == 1").mht_weight
    summary = json.loads(Path("summary.json").read_text())
    effective = weights.sum() ** 2 / (weights**2).sum()
    reported = [summary[key] for key in ("least_weight", "greatest_weight", "effective_sample_size", "design_effect")]
    assert reported == pytest.approx([weights.min(), weights.max(), effective, len(weights) / effective])


@pytest.mark.parametrize("method", ["moments", "pooled"])
def test_replicate_weights_carry_the_refit(mht, method):
    options = f"{SURVEY} {DESIGN} --calibrate sex=female:0.5 --method {method} --replicates 30 --seed 5"
    rows, b = rows_of(mht(f"weights {options}")), mht(f"bootstrap-mse {options}").json["classes"][1]
    columns = [f"mht_rep_{number}" for number in range(1, 31)]
    replicated = np.array([shares(rows, "class", column)[1] for column in columns])
    assert np.sqrt(np.mean((replicated - b["estimate"]) ** 2)) == pytest.approx(b["rmse"])
    assert [shares(rows, "sex", column)[0] for column in columns] == pytest.approx([0.5] * 30, abs=1e-7)


def test_a_file_that_already_has_the_weight_is_refused(mht):
    mht(f"weights {SURVEY} -o once.csv")
    assert "already has a column mht_weight" in mht("weights once.csv --max-attempts 4 --responded responded").err


def test_the_figures_are_those_of_r_survey(mht):
    """From R 4.2.2 and survey 4.1-1, by `r_survey.figures_from_r(r_survey.SAMPLE)`."""
    from_r = {
        "share": [0.580597814849367, 0.329552478176586, 0.0898497069740471],
        "se": [0.00768948172688417, 0.00642134534009517, 0.00688052146621114],
        "naive": [0.561669889371414, 0.347798522838939, 0.0905315877896472],
        "naive_se": [0.00735605209816396, 0.00640795517176899, 0.00618532498048245],
    }
    classes = mht("bootstrap-mse", *r_survey.SAMPLE).json["classes"]
    assert [each["estimate"] for each in classes] == pytest.approx(from_r["share"], abs=1e-6)
    assert [each["naive"] for each in classes] == pytest.approx(from_r["naive"], abs=1e-6)
    assert [each["naive_standard_error"] for each in classes] == pytest.approx(from_r["naive_se"], rel=0.1)
    # Another release of NumPy may draw other replicates from the same seed.
    assert [each["rmse"] for each in classes] == pytest.approx(from_r["se"], rel=0.1)


def test_groups_that_share_psus_get_the_same_ones_in_each_replicate(mht):
    rows = rows_of(mht(f"weights {SURVEY} {DESIGN} --by sex --replicates 60 --seed 1")).query("responded == 1")
    selected = (rows.filter(like="mht_rep_") > 0).groupby([rows.stratum, rows.psu])
    assert (selected.all() == selected.any()).all(axis=None)
    assert not selected.all().all(axis=None)
