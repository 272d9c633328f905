"""What the benchmarks share: running a process, measuring it, and printing rows of (figure, measured, target)."""

import shutil
import statistics
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).parents[1]
MHT = Path(sys.executable).with_name("mht")
SMALL_RUN = (MHT, "estimate", ROOT / "sample_data" / "respondents.csv", "--max-attempts", "4")
MISSING = "peer missing"
# A child's peak memory starts from its parent's, so a small process stands between the benchmark and the command.
_MEASURE = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL)
seconds, used = time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN)
print(seconds, used.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6, used.ru_utime + used.ru_stime)
"""


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float
    cpu_seconds: float


def output_of(*command):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(f"{command[0]} failed: {done.stderr}")
    return done.stdout


def cost_of(*command):
    """Of the whole process: its wall time, its peak memory, and the CPU time of all its threads."""
    return Cost(*map(float, output_of(sys.executable, "-c", _MEASURE, *command).split()))


def median_costs(commands, runs):
    """The commands take turns, so that a busy moment falls on all of them."""
    turns = [[cost_of(*command) for command in commands] for _ in range(runs)]
    return [
        Cost(
            statistics.median(cost.seconds for cost in costs),
            max(cost.megabytes for cost in costs),
            statistics.median(cost.cpu_seconds for cost in costs),
        )
        for costs in zip(*turns, strict=True)
    ]


def has_r_package(name):
    check = ["Rscript", "-e", f"library({name})"]
    return shutil.which("Rscript") is not None and subprocess.run(check, capture_output=True).returncode == 0


def ratio(seconds, other_seconds):
    return f"{seconds / other_seconds:.2f} ({seconds:.2f} s, {other_seconds:.2f} s)"


def show(rows):
    for figure, measured, target in rows:
        print(f"{figure:<76} {measured:<40} {target}".rstrip(), flush=True)
