"""Run a case through every analysis, and follow its hints.

`python -m tests.deconvolution.consistency.sweep FIRST LAST` tries more seeds than the tests do.
"""

import contextlib
import io
import sys
import tempfile
from collections import Counter
from pathlib import Path

import pandas as pd

import mht_cli
from mht_cli.cli.main import run
from tests.deconvolution.consistency import figures
from tests.deconvolution.consistency.cases import Case
from tests.deconvolution.consistency.wording import faults_of_warnings, text_of

_AT_MOST = "ass --list-constraint at-most"
_SAMPLE = ("responded", "list_size", "weight", "by", "missing")
_FIELDWORK = ("max_attempts", "waves", "wave_columns", "calibrate", "stratum", "psu", "population_size")


def faults_of(case, seen):
    """`seen` counts the warnings and refusals met, so that a test can show that it reached them."""
    try:
        result = mht_cli.estimate(case.rows, domains="age", **case.options)
    except mht_cli.NoSolutionError as error:
        seen["refused"] += 1
        yield from _faults_of_refusal(case, error, seen)
        return
    for group in result.groups:
        seen.update(figures.codes_of(group) or ["no warning"])
        yield from figures.faults_of_estimate(group, "weight" in case.options)
        yield from faults_of_warnings(group, "calibrate" in case.options)
    yield from _faults_of_hints(case, result)
    yield from _faults_of_other_analyses(case, result)


def _faults_of_refusal(case, error, seen):
    if _AT_MOST in error.hint:
        yield from faults_of(case.changed(list_constraint="at-most"), seen)
    elif "mht tabulate" in error.hint:
        yield from _faults_of_tabulate(case, error.hint)
    elif "another --method" not in error.hint:
        yield f"refused: {error.message} {error.hint}"


def _faults_of_hints(case, result):
    for number, group in enumerate(result.groups):
        text = text_of(group)
        if _AT_MOST in text:
            after = mht_cli.estimate(case.rows, level=None, **case.changed(list_constraint="at-most").options)
            if _AT_MOST in text_of(after.groups[number]):
                yield "following the hint changes nothing"
            if "exceeds_list" in figures.codes_of(after.groups[number]) and "population_size" not in case.options:
                yield "following the hint leaves the list exceeded"
        if "mht tabulate" in text:
            yield from _faults_of_tabulate(case, text)


def _faults_of_tabulate(case, advice):
    method = "calibration" if "--method calibration" in advice else "continuum"
    try:
        mht_cli.tabulate(case.rows, questions="class", method=method, level=None, **case.only(*_SAMPLE, *_FIELDWORK))
    except mht_cli.MhtError as error:
        yield f"tabulate was advised, and refuses: {error}"


def _faults_of_other_analyses(case, result):
    """Each case takes one, so that a run of a given length meets more surveys."""
    analysis = (_bootstrap, _borrow, _vary, _weigh)[int(case.rows.weight.sum() * 2) % 4]
    with tempfile.TemporaryDirectory() as folder:
        yield from (f"{analysis.__name__}: {fault}" for fault in analysis(case, result.groups, Path(folder)))


def _bootstrap(case, _estimates, _folder):
    for group in mht_cli.bootstrap_mse(case.rows, replicates=6, seed=1, **case.options).groups:
        yield from figures.faults_of_errors(group)


def _borrow(case, _estimates, folder):
    mht_cli.fit(case.rows, **case.options).save(folder / "model.json")
    later = case.later if {"responded", "list_size"} & set(case.options) else case.later.query("responded == 1")
    try:
        result = mht_cli.estimate(later, model=folder / "model.json", **case.only(*_SAMPLE, "population_size"))
    except mht_cli.InputError as error:
        if "'c'" not in error.message:
            yield f"refused: {error}"
        return
    for group in result.groups:
        yield from figures.faults_of_estimate(group, "weight" in case.options)


def _vary(case, estimates, _folder):
    for group, estimate in zip(
        mht_cli.sensitivity(case.rows, floors=[0.03], **case.options).groups, estimates, strict=True
    ):
        yield from figures.faults_of_variants(group, estimate)


def _weigh(case, estimates, folder):
    case.rows.to_csv(folder / "in.csv", index=False)
    with contextlib.redirect_stderr(io.StringIO()) as messages:
        code = run(
            ["weights", str(folder / "in.csv"), *case.flags, "--replicates=6", "--seed=1", f"-o{folder}/out.csv"]
        )
    if code:
        yield messages.getvalue()
        return
    rows = pd.read_csv(folder / "out.csv")
    if "mht_rep_6" not in rows and min(each.respondents for each in estimates) > 60:
        yield "replicates were lost"
    for estimate in estimates:
        own = rows[rows.month == int(estimate.by["month"])] if estimate.by else rows
        yield from figures.faults_of_weights(own, estimate, "calibrate" in case.options)


if __name__ == "__main__":
    met = Counter()
    for seed in range(int(sys.argv[1]), int(sys.argv[2])):
        if faults := list(dict.fromkeys(faults_of(drawn := Case.drawn(seed), met))):
            sys.stdout.write(f"{seed} {drawn.kind} {drawn.options} {faults}\n")
    sys.stdout.write(f"{met}\n")
