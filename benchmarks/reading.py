"""`mht estimate` against pandas on large synthetic files, whole process against whole process.

Run with `python -m benchmarks.reading`.
"""

import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

_SIZES = (1_000_000, 10_000_000)
_REPEATS = 3
_ROWS_AT_ONCE = 100_000
_CLASSES = ("employed", "unemployed", "inactive")
_PANDAS = "import sys, pandas; print(pandas.read_csv(sys.argv[1], usecols=['class', 'attempts']).value_counts())"
# A child's peak memory starts from its parent's, so a small process stands between the benchmark and the command.
_MEASURE = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL)
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
print(time.perf_counter() - start, peak * (1 if sys.platform == "darwin" else 1024) / 1e6)
"""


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


def _seconds_and_megabytes(command: list[str]) -> tuple[float, float]:
    run = subprocess.run([sys.executable, "-c", _MEASURE, *command], check=True, stdout=subprocess.PIPE, text=True)
    seconds, megabytes = map(float, run.stdout.split())
    return seconds, megabytes


def _compare(path: Path) -> list[tuple[float, float]]:
    """Median time and peak memory of mht, then of pandas. They take turns, so that a busy spell slows both."""
    mht = str(Path(sys.executable).with_name("mht"))
    commands = [
        [mht, "estimate", str(path), "--max-attempts", "4", "--quiet"],
        [sys.executable, "-c", _PANDAS, str(path)],
    ]
    turns = [[_seconds_and_megabytes(command) for command in commands] for _ in range(_REPEATS)]
    return [
        (statistics.median(seconds for seconds, _ in runs), max(megabytes for _, megabytes in runs))
        for runs in zip(*turns, strict=True)
    ]


def rows() -> list[tuple[str, str, str]]:
    """Each figure, what was measured, and its target."""
    figures = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "synthetic.csv"
        for size in _SIZES:
            write_synthetic_survey(path, size)
            (seconds, megabytes), (peer_seconds, peer_megabytes) = _compare(path)
            has_target = size == _SIZES[-1]
            figures += [
                (
                    f"{size:,} rows: time against pandas",
                    f"{seconds / peer_seconds:.2f} ({seconds:.2f} s against {peer_seconds:.2f} s)",
                    "at most 1" if has_target else "",
                ),
                (
                    f"{size:,} rows: peak memory",
                    f"{megabytes:.0f} MB (pandas {peer_megabytes:.0f} MB)",
                    "at most 400 MB" if has_target else "",
                ),
            ]
    return figures


if __name__ == "__main__":
    for figure, measured, target in rows():
        print(f"{figure:<40}{measured:<36}{target}".rstrip())
