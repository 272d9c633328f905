"""`mht estimate` against pandas on large synthetic files, whole process against whole process.

Run with `python -m benchmarks.reading`.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.measuring import MHT, median_costs, ratio, show

_SIZES = (1_000_000, 10_000_000)
_REPEATS = 5
_ROWS_AT_ONCE = 100_000
_CLASSES = ("employed", "unemployed", "inactive")
_PANDAS = "import sys, pandas; print(pandas.read_csv(sys.argv[1], usecols=['class', 'attempts']).value_counts())"


def write_synthetic_survey(path: Path, size: int) -> None:
    """Seven columns, of which the estimate needs two."""
    random = np.random.default_rng(1)
    others = zip(
        random.choice(["female", "male"], _ROWS_AT_ONCE).tolist(),
        random.integers(16, 90, _ROWS_AT_ONCE).tolist(),
        random.choice(["north", "south", "east", "west"], _ROWS_AT_ONCE).tolist(),
        random.lognormal(0, 0.4, _ROWS_AT_ONCE).round(4).tolist(),
        strict=True,
    )
    tails = [",".join(map(str, values)) for values in others]
    with path.open("w") as file:
        file.write("id,class,attempts,sex,age,region,weight\n")
        for first in range(0, size, _ROWS_AT_ONCE):
            classes = random.choice(3, _ROWS_AT_ONCE, p=[0.6, 0.1, 0.3])
            # A geometric number wrapped at 4 is distributed as one that is cut off at 4.
            attempts = (random.geometric(np.array([0.5, 0.35, 0.6])[classes]) - 1) % 4 + 1
            units = enumerate(zip(classes.tolist(), attempts.tolist(), tails, strict=True), first)
            file.write("".join(f"{number},{_CLASSES[at]},{effort},{tail}\n" for number, (at, effort, tail) in units))


def rows():
    figures = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "survey.csv"
        for size in _SIZES:
            write_synthetic_survey(path, size)
            commands = [[MHT, "estimate", path, "--max-attempts", "4"], [sys.executable, "-c", _PANDAS, path]]
            ours, theirs = median_costs(commands, _REPEATS)
            targets = ("at most 1", "at most 400 MB") if size == _SIZES[-1] else ("", "")
            memory = f"{ours.megabytes:.0f} MB (pandas {theirs.megabytes:.0f} MB)"
            figures += [
                (f"{size:,} rows: time over pandas's", ratio(ours.seconds, theirs.seconds), targets[0]),
                (f"{size:,} rows: CPU time over pandas's", ratio(ours.cpu_seconds, theirs.cpu_seconds), targets[0]),
                (f"{size:,} rows: peak memory", memory, targets[1]),
            ]
    return figures


if __name__ == "__main__":
    show(rows())
