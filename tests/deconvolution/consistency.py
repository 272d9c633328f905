"""Random surveys under random flags, and the ways in which a result could contradict itself."""

import re
import tempfile
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

import mht_cli
from tests.surveys import codes

_CONTRADICTS = {"exceeds_list", "list_mismatch"}
_COURSES = ("--method pooled", "mht tabulate", "Pass --list-constraint")


def random_list(random, size, most, kind):
    """A whole list from a population that is half female, in fieldwork of the named `kind`."""
    classes = random.choice(3, size, p=[0.55, 0.35, 0.1])
    female = random.random(size) < np.array([0.4, 0.6, 0.7])[classes]
    chances = random.choice([0.5, 0.9], size) - (kind != "alike") * np.array([0, 0.25, 0.1])[classes]
    attempts = random.geometric(chances * (0.4 if kind == "hard" else 1))
    attempts += (kind == "slow") & (random.random(size) < 0.6)
    refuses = (kind in ("refusals", "one effort")) & (random.random(size) < np.where(female, 0.2, 0.5))
    responded = (kind == "everyone") | ((attempts <= most) & ~refuses)
    return pd.DataFrame(
        {
            "class": np.where(responded, np.array(["a", "b", "c"])[classes], ""),
            "attempts": 1 if kind == "one effort" else np.minimum(attempts, most),
            "responded": responded.astype(int),
            "sex": np.where(female, "female", "male"),
            "age": random.choice(["old", "young"], size),
            "weight": random.choice([1.0, 2.5, 4.0], size),
            "stratum": np.arange(size) % 5,
            "psu": np.arange(size) // 5 % 4,
        }
    )


@dataclass
class Case:
    description: str
    rows: pd.DataFrame
    later: pd.DataFrame
    options: dict

    @classmethod
    def drawn(cls, seed):
        random = np.random.default_rng(seed)

        def one_of(*choices):
            return choices[random.integers(len(choices))]

        size, most = one_of(80, 400, 3000), one_of(1, 2, 4, 4, 7, 12)
        kind = one_of("plain", "plain", "alike", "hard", "slow", "refusals", "one effort", "everyone")
        rows, later = (random_list(random, size, most, kind) for _ in range(2))
        options = {"max_attempts": most, "method": one_of("moments", "moments", "mle", "mle-cd", "pooled", "pooled")}
        options |= (listed := one_of({"responded": "responded"}, {"responded": "responded"}, {"list_size": size}, {}))
        if "responded" not in listed:
            rows, later = rows[rows.responded == 1], later[later.responded == 1]
        if listed:
            options |= one_of({}, *({"list_constraint": each} for each in ("equal", "at-most", "off")))
        options |= one_of({}, {}, {"calibrate": "sex=female:0.5"}, {"calibrate": ["sex=female:0.5", "age=old:0.5"]})
        options |= one_of({}, {}, {"split": "age"})
        options |= one_of({}, {}, {"weight": "weight"}, {"weight": "weight", "stratum": "stratum", "psu": "psu"})
        options |= one_of({}, {}, {"population_size": size}, {"population_size": 3 * size})
        options |= one_of({}, {}, {}, {"grid": "0.02:1:0.04"})
        return cls(f"{kind}, {size}", rows, later, options)


def faults_of(case, seen: Counter):
    """`seen` counts the warnings and refusals met, so that a test can show that it reached them."""
    try:
        result = mht_cli.estimate(case.rows, domains="age", **case.options)
    except mht_cli.NoSolutionError as error:
        seen["refused"] += 1
        if "--list-constraint at-most" in error.hint:
            yield from faults_of(_with(case, list_constraint="at-most"), seen)
        elif "mht tabulate" not in error.hint and "another --method" not in error.hint:
            yield f"refused: {error.message} {error.hint}"
        return
    seen.update(codes(result) or ["no warning"])
    yield from _faults_of_figures(result)
    yield from _faults_of_warnings(result, case)
    errors = mht_cli.bootstrap_mse(case.rows, replicates=6, seed=1, **case.options).summary
    if errors.failed_replicates and (
        errors.respondents > 100 or "failed_replicates" not in [each.code for each in errors.warnings]
    ):
        yield f"{errors.failed_replicates} replicates were lost"
    if errors.respondents == errors.population_size and codes(result) == [] and errors.classes[0].rmse > 1e-6:
        yield "a full count has an error"
    with tempfile.TemporaryDirectory() as folder:
        mht_cli.fit(case.rows, **case.options).save(model := Path(folder) / "model.json")
        kept = {key: case.options[key] for key in ("responded", "list_size", "weight") if key in case.options}
        if set(case.later["class"]) <= set(case.rows["class"]) | {""}:
            borrowed = mht_cli.estimate(case.later, model=model, **kept)
            yield from (f"with a model: {fault}" for fault in _faults_of_figures(borrowed))


def _with(case, **changes):
    return Case(case.description, case.rows, case.later, case.options | changes)


def _faults_of_figures(result):
    summary, announced = result.summary, _CONTRADICTS & set(codes(result))
    if abs(sum(each.estimate for each in summary.classes) - 1) > 1e-9:
        yield "the shares do not add up to 1"
    for each in summary.classes:
        if each.bounds and not (announced or each.bounds[0] - 1e-4 <= each.estimate <= each.bounds[1] + 1e-4):
            yield "an estimate is outside its bounds"
        if each.total is not None and not announced and each.total < each.respondents - 1e-4 * summary.population_size:
            yield "a total is below those counted"
    for each in (*summary.classes, *(share for domain in summary.domains for share in domain.classes)):
        if not -1e-12 <= each.interval[0] - 1e-12 <= each.estimate <= each.interval[1] + 1e-12 <= 1 + 1e-9:
            yield "an estimate is outside its interval"
        is_count = summary.respondents == summary.population_size
        if is_count and np.isclose(each.total, each.respondents) and np.ptp(each.total_interval) > 1e-3:
            yield "a full count has an interval"
    if summary.list_size and "weight" not in result.record["settings"] and not announced:
        inflated = sum(each.inflated_count for each in summary.classes)
        if inflated > summary.list_size + 4 * np.sqrt(10 * summary.list_size - 10 * summary.respondents + 1):
            yield "the inflated counts are far above the list"


def _faults_of_warnings(result, case):
    summary, found, text = result.summary, codes(result), " ".join(each.message for each in result.warnings)
    moved = max(abs(each.estimate - each.naive) for each in summary.classes)
    calibrated = "calibrate" in case.options
    if len(set(found)) < len(found):
        yield "a code is there twice"
    if sum(course in text for course in _COURSES) > 1:
        yield f"the remedies clash: {text}"
    if "--method pooled" in text and summary.method == "pooled":
        yield "the method in use is advised"
    if "naive" in text and calibrated:
        yield "a warning ignores the calibration"
    if case.rows.attempts[case.rows.responded == 1].nunique() == 1 and not calibrated and moved > 1e-9:
        yield "a correction was made from no information"
    if (stated := re.search(r"naive shares by up to ([\d.]+)", text)) and abs(float(stated[1]) - 100 * moved) > 0.051:
        yield "a warning misstates the correction"
    if "match the naive" in text and moved > 1e-3:
        yield "a warning denies the correction"
    test = summary.fit_test
    if (
        min(test.p_value, test.constraints_p_value or 1) < 0.01
        and not found
        and summary.list_size != summary.respondents
    ):
        yield "a misfit has no warning"
    if "Pass --list-constraint at-most" in text:
        after = mht_cli.estimate(case.rows, level=None, **_with(case, list_constraint="at-most").options)
        if "Pass --list-constraint" in " ".join(each.message for each in after.warnings):
            yield "following the hint changes nothing"
        if "exceeds_list" in codes(after) and "population_size" not in case.options:
            yield "following the hint leaves the list exceeded"
