import csv
import hashlib
import io
import json
import re
from pathlib import Path

import pandas as pd
import pytest

import mht_cli
from mht_cli.cli.main import run

SAMPLE = Path(__file__).parents[2] / "sample_data" / "scores.csv"


@pytest.fixture
def mht(capfd):
    return lambda line, file=SAMPLE: (run(["discoveries", str(file), *line.split()]), *capfd.readouterr())


def test_the_json_has_plain_numbers_near_the_samples_truth(mht):
    code, out, err = mht("--threshold 2 --strict")
    result, effects = json.loads(out), pd.read_csv(SAMPLE).query("z > 2").true_effect
    assert (code, err, result["schema_version"], result["command"], result["warnings"]) == (0, "", 1, "discoveries", [])
    assert (result["threshold"], result["selected"]) == (2, len(effects))
    assert result["total_signal"] == pytest.approx(effects.sum(), rel=0.05)
    assert result["false_discovery_rate"] == pytest.approx((effects == 0).mean(), abs=0.05)
    assert result["input"]["sha256"] == hashlib.sha256(SAMPLE.read_bytes()).hexdigest()
    assert result == mht_cli.discoveries(SAMPLE, threshold=2).to_dict()


def test_the_table_and_the_csv_give_the_same_figures(mht):
    (row,) = csv.DictReader(io.StringIO(mht("--target-fdr 0.1 --level 0.9 --format csv")[1]))
    table = mht("--target-fdr 0.1 --level 0.9 --format table")[1]
    signal, low, high = (f"{float(row['total_signal' + end]):,.1f}" for end in ("", "_low", "_high"))
    assert re.search(f"90% interval.*total signal +{signal} +{low} to {high}", table, re.DOTALL)
    assert f"Benjamini-Hochberg selects {row['bh_selected']} scores" in table


def test_no_interval_leaves_the_intervals_null(mht):
    result = json.loads(mht("--threshold 2 --no-interval")[1])
    assert [value for key, value in result.items() if key.endswith("_interval")] == [None] * 3


def test_selecting_nothing_is_a_result_with_a_warning(mht):
    code, out, err = mht("--threshold 20 --strict")
    assert (code, json.loads(out)["selected"], json.loads(out)["false_discovery_rate"]) == (5, 0, None)
    assert "[nothing_selected]" in err
    assert mht("--threshold 20 --tail lower --format table")[1] == "0 of 5,000 scores below -20\n"


def test_the_reading_options_apply(mht, tmp_path):
    (file := tmp_path / "t.csv").write_text("gene;t\na;2,5\nb;-99\nc;3,5\n")
    _, out, err = mht("--score t --threshold 2 --na-values -99 --missing drop", file)
    assert (json.loads(out)["sum_of_scores"], json.loads(out)["dropped"]) == (6, 1)
    assert "note: Left out 1 row" in err


@pytest.mark.parametrize(
    ("line", "code", "says"),
    [
        ("", 2, "no threshold is given"),
        ("--threshold 2 --target-fdr 0.1", 2, "cannot apply"),
        ("--threshold -2", 2, "--tail says on which side"),
        ("--threshold nan", 2, "--threshold is nan"),
        ("--target-fdr 5", 2, "a fraction"),
        ("--threshold 2 --effect -1", 2, "--effect is -1"),
        ("--threshold 2 --tail left", 2, "upper, lower, both"),
        ("--threshold 2 --holds some", 2, "all, selected"),
        ("--threshold 2 --exact-labels", 2, "--exact-labels"),
        ("--threshold 2 --level 0.9 --no-interval", 2, "cannot apply"),
        ("--threshold 2 --score t", 3, "true_effect"),
        ("--target-fdr 0.01 --tail lower", 4, "no threshold reaches"),
    ],
)
def test_a_refusal_has_its_exit_code_and_its_cause(mht, line, code, says):
    exit_code, out, err = mht(line)
    assert (exit_code, out) == (code, "")
    assert says in err
