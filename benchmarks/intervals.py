"""How often the intervals hold the truth, how wide they are, and how near the bootstrap comes to the true error.

`python -m benchmarks.intervals [PART ...]` takes about half an hour of one core, and uses all that there are.
"""

import os
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import mht_cli
from benchmarks.direct_profile import direct_interval
from benchmarks.measuring import show
from mht_cli.deconvolution.constraints import Constraints
from mht_cli.deconvolution.counts import EffortCounts
from mht_cli.deconvolution.methods import fit_problem
from mht_cli.deconvolution.problem import Problem
from mht_cli.deconvolution.profile import Profile
from mht_cli.parallel.runner import Runner
from mht_cli.simulation.builtin import paper_trials
from mht_cli.simulation.sampling import draw, generator

JOBS = os.cpu_count() or 1
_DESIGN = ("scenario", "alpha", "max_attempts", "waves", "list_size")
_GRID = {"alpha": [0.1, 0.4], "list_size": [1000, 10_000]}
_FAMILIES = ["two-points", "uniform", "normal"]
_POOLED = {"method": "pooled", "list_constraint": "at-most", "max_attempts": [4, 7]}


def coverage_rows(title, replicates, **study):
    """The lowest of many rough figures is low by chance, so any below 94% is measured again on 2,000 fresh samples."""
    cells, method = _cells(replicates, 1, study), study.get("method", "moments")
    found = [cell["estimators"][method] for cell in cells]
    coverage = list(map(_least_coverage, found))
    failed = sum(estimator["interval_failures"] for estimator in found)
    title = f"{title} ({len(cells)} x {replicates}, {failed} failed)"
    rows = [
        (f"{title}: coverage", f"lowest {min(coverage):.1%}, mean {np.mean(coverage):.1%}", "at least 93%"),
        (f"{title}: model_misfit", f"at most {max(each['misfit_rate'] for each in found):.1%}", "at most 3%"),
    ]
    for cell, first in zip(cells, coverage, strict=True):
        if first < 0.94:
            trial = {key: cell[key] for key in _DESIGN if cell[key] is not None}
            (again,) = _cells(
                2000, 2, {key: study[key] for key in ("method", "list_constraint") if key in study} | trial
            )
            measured = f"{first:.1%}, then {_least_coverage(again['estimators'][method]):.1%}"
            rows.append((f"  again: {' '.join(map(str, trial.values()))}", measured, "at least 93%"))
    return rows


def _cells(replicates, seed, study):
    return mht_cli.simulate(coverage=True, replicates=replicates, seed=seed, jobs=JOBS, **study).to_dict()["cells"]


def _least_coverage(estimator):
    return min(each["coverage"] for each in estimator["classes"])


def paper():
    return [
        *coverage_rows("the paper's designs", 300, paper=True),
        *coverage_rows("the same, list size equal", 150, paper=True, list_constraint="equal"),
    ]


def hardest():
    """Half of a class is at the grid's floor, so the truth lies at the very edge of what the counts allow."""
    trial = {"scenario": "two-points", "alpha": 0.4, "max_attempts": [6, 7], "list_size": [1000, 10_000]}
    return [
        *coverage_rows("the hardest", 1500, **trial),
        *coverage_rows("the hardest, list size equal", 1000, list_constraint="equal", **trial),
    ]


def others():
    return [
        *coverage_rows("three classes", 300, scenario="three-class", max_attempts=[4, 7], **_GRID),
        *coverage_rows("panels", 300, scenario=_FAMILIES, waves=[4, 6], **_GRID),
    ]


def pooled():
    return [
        *coverage_rows("pooled, the paper's families", 150, scenario=_FAMILIES, **_POOLED, **_GRID),
        *coverage_rows("pooled, slow first attempt", 200, scenario="slow-first-attempt", **_POOLED, **_GRID),
        *coverage_rows("pooled, never-responders", 200, scenario="never-responders", **_POOLED, **_GRID),
    ]


def widths():
    ratios = np.array(list(Runner(JOBS).map(_width_ratios, paper_trials())))
    return [
        (f"width over the direct profile interval's, {title}", f"mean {part.mean():.3f}, most {part.max():.3f}", "1")
        for title, part in zip(("no list size", "list size equal"), ratios.T, strict=True)
    ]


def _width_ratios(trial):
    ratios = []
    for constraints in (Constraints(), Constraints(trial.list_size, "equal")):
        ours = theirs = 0
        for counts in draw(trial, 5, generator(1, trial, 0)).counts:
            observed = EffortCounts.unweighted(trial.scenario.cells, counts)
            problem = Problem(observed, trial.fieldwork.kernel(), constraints)
            ours += np.ptp(Profile(problem, fit_problem(problem, "moments")).share_intervals(0.95)[1])
            theirs += np.ptp(direct_interval(counts, problem.kernel, np.array([0, 1]), constraints.list_size))
        ratios.append(ours / theirs)
    return ratios


def _survey(random, size, clustered=False, share=0.5):
    """A whole list, in which class b holds `share`. Clusters differ in both class and chance; half are female.

    In half of the 20 strata, class b is commoner and weights are four times as large.
    """
    psu = np.arange(size) % 60
    heavy = psu % 2 == 0
    lean = np.where(heavy, 0.04, -0.16) + random.uniform(-0.2, 0.2, 60)[psu] if clustered else 0
    is_b = random.random(size) < share + lean
    easy = random.random(size) < (random.uniform(0.2, 0.8, 60)[psu] if clustered else 0.5)
    attempts = random.geometric(np.where(easy, 0.9, 0.5) - 0.4 * is_b)
    frame = {
        "class": np.where(is_b, "b", "a"),
        "attempts": np.minimum(attempts, 7),
        "responded": (attempts <= 7).astype(int),
        "sex": np.where(random.random(size) < np.where(is_b, 0.3, 0.7), "female", "male"),
        "weight": np.where(heavy, 4, 1) * random.uniform(0.5, 1.5, size),
    }
    return pd.DataFrame(frame | {"psu": psu, "stratum": psu % 20})


def _covers(case, seed):
    random, whole = np.random.default_rng(seed), {"max_attempts": 7, "responded": "responded"}
    frame, truth = _survey(random, 3000, case.startswith("clusters")), 0.5
    options = {
        "clusters, with their design": {"weight": "weight", "stratum": "stratum", "psu": "psu"},
        "clusters, the design left out": {"weight": "weight"},
        "calibrated": {"calibrate": "sex=female:0.5"},
        "a domain": {"domains": "sex"},
    }
    if case in options:
        summary = mht_cli.estimate(frame, **whole, **options[case]).summary
    else:
        with tempfile.TemporaryDirectory() as folder:
            mht_cli.fit(frame, **whole).save(model := Path(folder) / "model.json")
            truth = 0.4
            summary = mht_cli.estimate(_survey(random, 1000, share=truth), responded="responded", model=model).summary
    share, truth = (summary.domains[0].classes[1], 0.3) if summary.domains else (summary.classes[1], truth)
    return share.interval[0] <= truth <= share.interval[1], "model_misfit" in [each.code for each in summary.warnings]


def workflows():
    rows = []
    for case in ("clusters, with their design", "clusters, the design left out", "calibrated", "a domain", "--model"):
        covered, misfit = np.mean(list(Runner(JOBS).map(partial(_covers, case), range(500))), axis=0)
        target = "" if "left out" in case else "at least 93%"
        rows.append((f"{case} (500): coverage", f"{covered:.1%}; model_misfit {misfit:.1%}", target))
    return rows


def _bootstrap_rmse(trial):
    mses = []
    for counts in draw(trial, 10, generator(2, trial, 0)).counts:
        rows = [(label, 1 + j, n) for label, row in zip("01", counts, strict=True) for j, n in enumerate(row)]
        frame = pd.DataFrame(rows, columns=["class", "attempts", "n"])
        result = mht_cli.bootstrap_mse(frame, count="n", max_attempts=counts.shape[1], replicates=100, seed=1)
        mses.append(result.summary.classes[1].mse)
    return np.sqrt(np.mean(mses))


def bootstrap():
    cells = mht_cli.simulate(paper=True, replicates=400, seed=1, jobs=JOBS).to_dict()["cells"]
    true = np.array([cell["estimators"]["moments"]["rmse"] for cell in cells])
    ratios = np.array(list(Runner(JOBS).map(_bootstrap_rmse, paper_trials()))) / true
    outside = [
        f"{cell['scenario']} {cell['alpha']}, M0 {cell['max_attempts']}, I {cell['list_size']}: {ratio:.2f}"
        for cell, ratio in zip(cells, ratios, strict=True)
        if not 1 / 1.5 <= ratio <= 1.5
    ]
    measured = f"median {np.median(ratios):.2f}, from {ratios.min():.2f} to {ratios.max():.2f}"
    return [
        ("bootstrap RMSE over the true one, the paper's designs", measured, "0.67 to 1.5"),
        *(("  outside that", trial, "") for trial in outside),
    ]


PARTS = {part.__name__: part for part in (paper, hardest, others, pooled, workflows, widths, bootstrap)}


def rows():
    return [row for part in PARTS.values() for row in part()]


if __name__ == "__main__":
    for name in sys.argv[1:] or PARTS:
        show(PARTS[name]())
