"""Each stated limit of the paper's estimator and of `discoveries`, reached on synthetic data. With intervals."""

import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.cells import synthetic_counts
from benchmarks.measuring import MHT, cost_of
from mht_cli import limits
from mht_cli.deconvolution.methods.pooled.layout import MAX_CROSSED_LEVELS
from mht_cli.z_scores.results import LARGEST_THRESHOLD

_LARGEST_KERNEL = """
import numpy as np, mht_cli
edges = np.linspace(-5, 12, 1001)
scores = np.random.default_rng(1).normal(np.repeat([0, 3], [90_000, 10_000]))
kernel = mht_cli.normal_kernel(np.linspace(-1, 8, 1000), edges)
mht_cli.deconvolve(np.histogram(scores, edges)[0], kernel).total(lambda effect: effect, over="observed")
"""


def _survey(folder, classes=3, levels=1, attempts=4, listed=1000):
    """The arguments that name it. Its cells are the classes at each level of the column x."""
    counts = synthetic_counts(classes * levels, listed, attempts)
    cells, efforts = np.nonzero(counts)
    columns = {"class": cells % classes, "x": cells // classes, "attempts": 1 + efforts, "n": counts[cells, efforts]}
    pd.DataFrame(columns).to_csv(path := folder / "survey.csv", index=False)
    return [path, "--count", "n", "--max-attempts", attempts]


def _commands(folder):
    """Each writes over the last one's file."""
    estimate, most = [MHT, "estimate"], limits.MAX_CLASSES
    yield f"{most:,} classes under a list size", [*estimate, *_survey(folder, most), "--list-size", 1000 * most]
    most = limits.MAX_CELLS
    split = [*_survey(folder, 4, most // 4), "--split", "x", "--list-size", 1000 * most]
    yield f"{most:,} cells under a list size", [*estimate, *split]
    most = limits.MAX_GROUPS
    yield f"{most:,} groups", [*estimate, *_survey(folder, 2, most), "--by", "x"]
    yield f"{most:,} levels of a domain", [*estimate, *_survey(folder, 2, most), "--domain", "x"]
    most = limits.MAX_EFFORT
    yield f"{most} attempts, under mle", [*estimate, *_survey(folder, attempts=most), "--method", "mle"]
    step = 1 / limits.MAX_GRID_POINTS
    yield f"{1 / step:,.0f} grid points", [*estimate, *_survey(folder), "--grid", f"{step}:1:{step}"]
    most = limits.MAX_UNITS
    yield f"a list of {most:.0e}", [*estimate, *_survey(folder, 2, listed=most // 2), "--list-size", most]
    most = limits.MAX_REPLICATES
    yield f"{most:,} replicates", [MHT, "bootstrap-mse", *_survey(folder, 2), "--replicates", most]

    most = MAX_CROSSED_LEVELS
    crossed = _survey(folder, most, 4)
    rows = pd.read_csv(crossed[0])
    rows.assign(x=(rows["class"] + rows["x"]) % most).to_csv(crossed[0], index=False)
    yield f"pooled, {most} classes by {most} levels", [*estimate, *crossed, "--split", "x", "--method", "pooled"]

    scores = np.random.default_rng(1).normal(np.repeat([0, LARGEST_THRESHOLD], [900_000, 100_000]))
    np.savetxt(path := folder / "scores.csv", scores, "%.4f", header="z", comments="")
    yield "a million scores, at the largest threshold", [MHT, "discoveries", path, "--threshold", LARGEST_THRESHOLD]
    yield "deconvolve, 1,000 outcomes by 1,000 grid points", [sys.executable, "-c", _LARGEST_KERNEL]


def rows():
    with tempfile.TemporaryDirectory() as folder:
        for name, command in _commands(Path(folder)):
            cost = cost_of(*command)
            yield name, f"{cost.cpu_seconds:.0f} s of CPU, {cost.megabytes:.0f} MB", "under 4,000 MB"
