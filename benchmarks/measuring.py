"""What the benchmarks share: running a process, measuring it, and printing rows of (figure, measured, target)."""

import os
import shutil
import statistics
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).parents[1]
MHT = Path(sys.executable).with_name("mht")
MISSING = "peer missing"


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float


def output_of(*command):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(f"{command[0]} failed: {done.stderr}")
    return done.stdout


def cost_of(*command):
    """Of the whole process: its wall time, and its peak memory as Linux counts it."""
    start = time.perf_counter()
    process = subprocess.Popen(list(map(str, command)), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise SystemExit(f"{' '.join(map(str, command))} exited with {process.returncode}")
    return Cost(time.perf_counter() - start, usage.ru_maxrss / 1024)


def median_costs(commands, runs):
    """The commands take turns, so that a busy moment falls on all of them."""
    turns = [[cost_of(*command) for command in commands] for _ in range(runs)]
    return [
        Cost(statistics.median(cost.seconds for cost in costs), max(cost.megabytes for cost in costs))
        for costs in zip(*turns, strict=True)
    ]


def has_r_package(name):
    check = ["Rscript", "-e", f"library({name})"]
    return shutil.which("Rscript") is not None and subprocess.run(check, capture_output=True).returncode == 0


def show(rows):
    for figure, measured, target in rows:
        print(f"{figure:<76} {measured:<40} {target}".rstrip(), flush=True)
