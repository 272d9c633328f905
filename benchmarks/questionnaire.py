"""`mht tabulate` against the svy package and R's survey, which only rake and tabulate; and at a million rows.

svy is looked for in this environment, or in the Python that SVY_PYTHON names.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv

from benchmarks.measuring import MHT, MISSING, cost_of, has_r_package, median_costs, ratio

QUESTIONS, PSUS, REPLICATES = 40, 160, 200
FRAME = {"sex": 2, "age": 6, "region": 8, "tenure": 3}
OPTIONS = [
    *["--question", "q*", "--max-attempts", "6", "--responded", "responded", "--frame", ",".join(FRAME)],
    *["--weight", "weight", "--stratum", "stratum", "--psu", "psu", "--quiet"],
]
BOOTSTRAP = ["--replicates", REPLICATES, "--seed", 1]


def write_list(path, size):
    """A synthetic list, of which about two thirds respond. Questions have 2 to 6 classes."""
    rng = np.random.default_rng(size)
    psu = rng.integers(PSUS, size=size)
    frame = {name: rng.integers(levels, size=size) for name, levels in FRAME.items()}
    ease = rng.normal(size=size) + 0.15 * (frame["age"] - 2.5) + 0.3 * rng.normal(size=PSUS)[psu]
    attempts = rng.geometric(1 / (1 + np.exp(0.6 - 0.7 * ease)))
    missing = (attempts > 6) | (rng.random(size) < 0.22)
    columns = {"stratum": psu // 4, "psu": psu, "weight": np.round(rng.uniform(50, 150, size), 2), **frame}
    columns |= {"responded": (~missing).astype(int), "attempts": pa.array(attempts, mask=missing)}
    for number in range(QUESTIONS):
        score = rng.normal(size=size) + rng.uniform(-0.15, 0.15) * ease + rng.uniform(-0.1, 0.1) * frame["age"]
        cuts = np.linspace(-1.5, 1.5, 3 + number % 5)[1:-1]
        columns[f"q{number + 1}"] = pa.array(np.searchsorted(cuts, score) + 1, mask=missing)
    pyarrow.csv.write_csv(pa.table(columns), path)
    return path


def against_peers(path):
    ours = [MHT, "tabulate", path, *OPTIONS, *BOOTSTRAP]
    python, here = os.environ.get("SVY_PYTHON", sys.executable), Path(__file__)
    has_svy = subprocess.run([python, "-c", "import svy"], capture_output=True).returncode == 0
    peer = [python, here.with_name("questionnaire_svy.py"), path, REPLICATES]
    mine, *theirs = median_costs([ours, peer] if has_svy else [ours], 5)
    name = f"tabulate: 50,000 listed, {QUESTIONS} questions, {REPLICATES} replicates"
    yield f"{name}, over svy", ratio(mine.seconds, theirs[0].seconds) if theirs else MISSING, "at most 1"
    in_r = cost_of("Rscript", here.with_suffix(".R"), path, REPLICATES) if has_r_package("survey") else None
    yield f"{name}, over R survey", ratio(mine.seconds, in_r.seconds) if in_r else MISSING, "at most 0.2"


def growth(paths):
    for name, more in (("linearised", []), (f"{REPLICATES} replicates", BOOTSTRAP)):
        small, large = (cost_of(MHT, "tabulate", path, *OPTIONS, *more) for path in paths)
        yield f"tabulate, {name}: a million rows over 100,000", ratio(large.seconds, small.seconds), "at most 12"
        yield f"tabulate, {name}: memory for a million rows", f"{large.megabytes:,.0f} MB", "at most 2,000"


def rows():
    with tempfile.TemporaryDirectory() as folder:
        first, *others = (write_list(Path(folder) / f"{size}.csv", size) for size in (50_000, 100_000, 1_000_000))
        yield from against_peers(first)
        yield from growth(others)
