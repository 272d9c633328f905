import csv
import hashlib
import io
import re
from pathlib import Path

import pytest

import mht_cli
from mht_cli.api.options import SurveyOptions
from mht_cli.cli import options
from mht_cli.cli.main import COMMANDS

WORKED = "worked.csv --count n --max-attempts 4"


def test_the_json_of_estimate(mht):
    document = mht(f"estimate {WORKED}").json
    fixed = {"schema_version": 1, "command": "estimate", "method": "moments", "respondents": 7901, "list_size": None}
    assert document.items() >= {**fixed, "warnings": [], "solver": "quadprog", "version": mht_cli.__version__}.items()
    a = document["classes"][0]
    assert (a["class"], a["respondents"], a["total"]) == ("a", 4344, None)
    assert [a["naive"], a["estimate"], a["inflation"]] == pytest.approx([0.5498, 0.5147, 1.1566], abs=5e-5)
    assert a["interval"] == pytest.approx([1 - 0.57566, 1 - 0.38003], abs=1e-4)
    assert document["input"]["sha256"] == hashlib.sha256(Path("worked.csv").read_bytes()).hexdigest()
    assert document["settings"].items() >= {"grid": "0.1:1:0.02", "max_attempts": 4, "level": 0.95}.items()
    assert document == mht_cli.estimate("worked.csv", count="n", max_attempts=4).to_dict()


def test_the_json_of_bootstrap_mse(mht):
    document = mht(f"bootstrap-mse {WORKED} --replicates 50 --seed 3").json
    a = document["classes"][0]
    assert "interval" not in a
    assert a["rmse"] ** 2 == pytest.approx(a["mse"]) == a["mse_deconvolution"] + a["mse_sampling"]
    assert (document["seed"], document["failed_replicates"]) == (3, 0)
    assert "leaves out" in document["caveats"][0]


def test_the_json_of_groups(mht):
    document = mht("estimate list.csv --max-attempts 4 --responded responded --by sex --method pooled").json
    assert [group["by"] for group in document["groups"]] == [{"sex": "female"}, {"sex": "male"}]
    assert document["groups"][0].keys() >= {
        "classes",
        "warnings",
        "attempt_effects",
        "never_responder_share",
        "pooling",
    }


@pytest.mark.parametrize("command", ["estimate --domain age", "fit", "bootstrap-mse --replicates 9", "sensitivity"])
@pytest.mark.parametrize("method", ["moments", "pooled"])
def test_every_format_shows_every_group_and_class(mht, command, method):
    line = f"{command} list.csv --max-attempts 4 --responded responded --by sex --population-size 1e5 --method {method}"
    rows = list(csv.DictReader(io.StringIO(mht(f"{line} --format csv").out)))
    assert {(row["sex"], row["class"]) for row in rows} == {(s, c) for s in ("female", "male") for c in "ab"}
    assert re.search(r"sex female: .* respondents.*\bb\b.*sex male: ", mht(f"{line} --format table").out, re.DOTALL)


def test_the_table_and_the_csv_hold_the_estimate_and_say_what_the_interval_assumes(mht):
    table, flat = mht(f"estimate {WORKED} --format table"), mht(f"estimate {WORKED} --format csv")
    assert re.search(r"b +3,557 +0.4502 +0.4853 +0.380\d to 0.575\d +1.3316", table.out)
    assert float(list(csv.DictReader(io.StringIO(flat.out)))[1]["estimate"]) == pytest.approx(0.48527, abs=5e-6)
    assert "assume" in table.out
    assert "assume" in flat.err
    assert mht(f"estimate {WORKED} --format csv --quiet").err == ""


def test_strict_fails_on_a_warning_but_still_gives_the_result(mht):
    assert mht(f"estimate {WORKED} --strict").code == 0
    warned = mht(f"estimate {WORKED} --strict --quiet --list-size 40000 --list-constraint at-most")
    assert warned.code == 5
    assert "[unexplained_nonresponse]" in warned.err
    assert '"classes"' in warned.out


@pytest.mark.parametrize(
    ("line", "code", "says"),
    [
        ("estimate worked.csv", 2, "--max-attempts"),
        (f"estimate {WORKED} --waves 4", 2, "--waves cannot apply"),
        (f"estimate {WORKED} --seed 1", 2, "--seed"),
        (f"estimate {WORKED} --method best", 2, "moments, mle, mle-cd, pooled"),
        (f"estimate {WORKED} --method pooled --solver piqp", 2, "--solver cannot apply"),
        (f"estimate {WORKED} --list-constraint equal", 2, "needs the list's size"),
        (f"estimate {WORKED} --level 95", 2, "0.95"),
        (f"estimate {WORKED} --level 0.9 --no-interval", 2, "--level cannot apply"),
        (f"estimate {WORKED} --model m.json", 2, "--max-attempts cannot apply"),
        (f"estimate {WORKED} --by class", 2, "is the class"),
        (f"estimate {WORKED} --calibrate sex:0.5", 2, "COL=LEVEL:SHARE"),
        (f"estimate {WORKED} --population-size nan", 2, "--population-size"),
        (f"estimate {WORKED} --population-size 100", 2, "less than the sample"),
        (f"estimate {WORKED} --single-psu collapse", 2, "without --stratum"),
        (f"estimate {WORKED} --format xml", 2, "json, csv, table"),
        (f"estimate {WORKED} -o out.xlsx", 2, "cannot write a .xlsx"),
        ("estimate list.csv --max-attempts 4 --responded responded --list-size 9", 2, "--list-size cannot apply"),
        ("estimate worked.csv --max-attempts 0", 2, "from 1 to 200"),
        (f"bootstrap-mse {WORKED} --replicates 1", 2, "--replicates"),
        (f"bootstrap-mse {WORKED} --seed -1", 2, "--seed"),
        (f"weights {WORKED} -o out.json", 2, "ends in .csv"),
        (f"weights {WORKED} --seed 1", 2, "without --replicates"),
        (f"weights {WORKED} --replicates 10", 2, "with --count"),
        (f"sensitivity {WORKED} --cut 4", 2, "below 4"),
        ("estimate absent.csv --max-attempts 4", 3, "absent.csv"),
        ("estimate worked.csv --max-attempts 3", 3, "line 5"),
        (f"estimate {WORKED} --class klass", 3, "did you mean 'class'"),
        ("estimate list.csv --max-attempts 4 --responded responded --by responded", 3, "responded '0': nobody"),
        (f"estimate {WORKED} --list-size 30000", 4, "from 7,901 to 22,974"),
        (f"estimate {WORKED} --list-size 500 --list-constraint off", 4, "7,901 or more"),
        (f"estimate {WORKED} -o nowhere/out.json", 1, "no folder nowhere"),
    ],
)
def test_a_refusal_has_its_exit_code_its_cause_and_a_remedy(mht, line, code, says):
    refused = mht(line)
    assert (refused.code, refused.out) == (code, "")
    assert re.fullmatch("error: .+\nhint: .+\n", refused.err)
    assert says in refused.err


@pytest.mark.parametrize("command", COMMANDS)
def test_each_commands_help_has_an_example(mht, command):
    assert re.search(f"Examples?:\n +mht {command} ", mht(f"{command} --help").out)


def test_version(mht):
    assert mht("--version").out == f"mht {mht_cli.__version__}\n"


def test_the_flags_and_the_keyword_arguments_are_the_same():
    assert {option.name for option in (*options.SURVEY, *options.MODEL)} == set(SurveyOptions.__annotations__)


def test_a_misspelled_keyword_argument_is_refused():
    with pytest.raises(mht_cli.UsageError, match="no option 'list_sise'"):
        mht_cli.estimate("worked.csv", max_attempts=4, list_sise=10)


def test_missing_codes_add_up_over_repeated_flags(mht):
    assert mht(f"estimate {WORKED} --missing drop --na-values a --na-values y,z").json["respondents"] == 3557
