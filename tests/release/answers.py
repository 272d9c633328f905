"""A spread of commands and calls, and what they answer.

`python -m tests.release.answers` prints the record. Run it only on a release, never to make a failing test pass.
"""

import contextlib
import inspect
import io
import json
import sys
import tempfile
from pathlib import Path

import pandas as pd
import typer

import mht_cli
from mht_cli.cli.main import build_app, run

SAMPLES = Path(__file__).parents[2] / "sample_data"
_RESPONDENTS = "{S}/respondents.csv --max-attempts 4"
_CALLBACKS = "{S}/callbacks.csv --class status --max-attempts 6 --responded responded"
_DESIGN = "--weight weight --stratum stratum --psu psu"
_PANEL = "{S}/labour_panel.csv --class status --waves 4"
COMMANDS = (
    f"estimate {_RESPONDENTS}",
    f"estimate {_RESPONDENTS} --format csv",
    f"estimate {_RESPONDENTS} --list-size 12000 --population-size 1e9 --level 0.9",
    f"estimate {_RESPONDENTS} --list-size 12000 --method pooled",
    f"estimate {_RESPONDENTS} --method mle --grid 0.2:1:0.05 --no-interval",
    f"estimate {_RESPONDENTS} --method mle-cd --solver piqp --no-interval",
    f"estimate {_CALLBACKS} {_DESIGN} --domain region",
    f"estimate {_CALLBACKS} --list-constraint off --calibrate sex=female:0.51",
    f"estimate {_CALLBACKS} --list-constraint off --margins {{S}}/margins.csv --method pooled",
    f"estimate {_PANEL} --by month",
    "estimate {S}/panel_waves.csv --class status --wave-columns wave1,wave2,wave3,wave4",
    f"fit {_PANEL} --grid 0.1:1:0.1",
    f"bootstrap-mse {_RESPONDENTS} --replicates 50 --seed 1",
    f"bootstrap-mse {_CALLBACKS} {_DESIGN} --replicates 20 --seed 2",
    f"sensitivity {_RESPONDENTS} --floor 0.2 --cut 3",
    f"weights {_CALLBACKS} {_DESIGN} --replicates 3 --seed 3",
    f"weights {_RESPONDENTS} --cap 2",
    "simulate --scenario-file {S}/scenario.toml --replicates 20 --seed 4",
    "discoveries {S}/scores.csv --threshold 2",
    "estimate {S}/respondents.csv",
    "estimate {S}/respondents.csv --max-attempts 3",
    f"estimate {_RESPONDENTS} --list-size 900000",
    f"estimate {_RESPONDENTS} --list-size 10200 --list-constraint at-most --strict",
)
_PROSE = {"message", "notes", "caveats", "version", "mht_version"}


def without_prose(value):
    """Sentences may be reworded, and paths differ between checkouts."""
    if isinstance(value, dict):
        return {key: None if key in _PROSE else without_prose(each) for key, each in value.items()}
    if isinstance(value, list):
        return [without_prose(each) for each in value]
    return Path(value).name if isinstance(value, str) and value.startswith(str(SAMPLES)) else value


def answer(command):
    with tempfile.TemporaryDirectory() as folder, contextlib.redirect_stderr(io.StringIO()):
        target = Path(folder) / "result"
        code = run([*(word.format(S=SAMPLES) for word in command.split()), "-o", str(target)])
        text = target.read_text(encoding="utf-8") if target.exists() else "{}"
    if not text.startswith("{"):
        text = pd.read_csv(io.StringIO(text)).iloc[:12].to_json(orient="records", double_precision=12)
    return {"exit_code": code, "result": without_prose(json.loads(text))}


def calls():
    rows = pd.read_csv(SAMPLES / "respondents.csv")
    estimated = mht_cli.estimate(rows, max_attempts=4, list_size=12000)
    return {
        "estimate": json.loads(estimated.to_frame().to_json(orient="records", double_precision=12)),
        "summary": [[each.label, each.naive, each.estimate] for each in estimated.summary.classes],
        "bootstrap_mse": mht_cli.bootstrap_mse(rows, max_attempts=4, replicates=20, seed=5).to_dict()["classes"],
    }


def names():
    """Each command's flags, and each public name's parameters."""
    commands = typer.main.get_command(build_app()).commands
    flags = {name: sorted(flag for each in command.params for flag in each.opts) for name, command in commands.items()}
    public = {name: getattr(mht_cli, name) for name in mht_cli.__all__}
    return flags | {
        f"mht_cli.{name}": _keywords(each) if inspect.isfunction(each) else [] for name, each in public.items()
    }


def _keywords(function):
    """Those that ** collects are the fields of its TypedDict."""
    found = []
    for each in inspect.signature(function).parameters.values():
        collects = each.kind is each.VAR_KEYWORD
        found += each.annotation.__args__[0].__annotations__ if collects else [each.name]
    return found


if __name__ == "__main__":
    record = {"names": names(), "calls": calls(), **{command: answer(command) for command in COMMANDS}}
    lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in record.items())
    sys.stdout.write("{\n" + ",\n".join(lines) + "\n}\n")
