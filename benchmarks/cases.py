"""`mht cases` against reading and grouping the same synthetic call log in pandas, whole process against whole process.

Run with `python -m benchmarks.cases`.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from benchmarks.measuring import MHT, cost_of, median_costs, ratio, show

_CALLS = 10_000_000
_REPEATS = 3
_ROWS_AT_ONCE = 500_000
_OUTCOMES = {"1.1": 0.08, "2.11": 0.1, "2.21": 0.3, "3.13": 0.5, "4.7": 0.02}
_MINUTES = np.arange("2025-03-01", "2025-05-01", dtype="M8[m]").astype("M8[s]")
# The least that pandas could do: it leaves the times as text, only counts the calls, and writes nothing.
_PANDAS = """
import sys, pandas
log = pandas.read_csv(sys.argv[1])
print(log.groupby("id").size())
"""
# What an analyst would need for the same columns. Times in ISO's form sort as text.
_PANDAS_IN_FULL = """
import sys, pandas
log = pandas.read_csv(sys.argv[1], dtype=str).sort_values("time")
log["rank"] = log.outcome.map({"1.1": 0, "4.7": 1, "2.11": 2, "2.21": 3, "3.13": 4})
log["attempts"] = (log.groupby("id").cumcount() + 1).where(log["rank"] == 0)
cases = log.groupby("id").agg(status=("rank", "min"), attempts=("attempts", "min"), calls_made=("rank", "size"))
cases.to_csv(sys.stdout)
"""


def write_synthetic_log(path, calls, cases, prefix="", pattern="%Y-%m-%d %H:%M:%S"):
    """In no order at all, which is the hardest."""
    random = np.random.default_rng(1)
    ids = pc.binary_join_element_wise(prefix, pc.utf8_lpad(pa.array(np.arange(cases)).cast(pa.string()), 8, "0"), "")
    times, outcomes = pc.strftime(pa.array(_MINUTES), pattern), pa.array(list(_OUTCOMES))
    options = pyarrow.csv.WriteOptions(include_header=False, quoting_style="none")
    with path.open("wb") as file:
        file.write(b"id,time,outcome\n")
        for _ in range(calls // _ROWS_AT_ONCE):
            columns = [
                ids.take(random.integers(cases, size=_ROWS_AT_ONCE)),
                times.take(random.integers(len(times), size=_ROWS_AT_ONCE)),
                outcomes.take(random.choice(len(outcomes), _ROWS_AT_ONCE, p=list(_OUTCOMES.values()))),
            ]
            pyarrow.csv.write_csv(pa.table(columns, ["id", "time", "outcome"]), file, options)


def rows():
    figures = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "calls.csv"
        commands = [[MHT, "cases", path, "--time", "time", "-q"], [sys.executable, "-c", _PANDAS, path]]
        for title, style, repeats in (
            ("10,000,000 calls, 2,000,000 cases", {}, _REPEATS),
            ("The same with lettered ids and US dates", {"prefix": "C", "pattern": "%m/%d/%Y %I:%M %p"}, 1),
        ):
            write_synthetic_log(path, _CALLS, _CALLS // 5, **style)
            ours, theirs = median_costs(commands, repeats)
            figures += [
                (f"{title}: over a count in pandas", ratio(ours.seconds, theirs.seconds), "at most 1"),
                (f"{title}: peak memory", f"{ours.megabytes:.0f} MB (pandas {theirs.megabytes:.0f} MB)", ""),
            ]
            if not style:
                in_full = cost_of(sys.executable, "-c", _PANDAS_IN_FULL, path)
                figures.append((f"{title}: over the whole job in pandas", ratio(ours.seconds, in_full.seconds), ""))
        peaks = []
        for calls in (_CALLS // 5, _CALLS):
            write_synthetic_log(path, calls, 200_000)
            peaks.append(cost_of(*commands[0]).megabytes)
    growth = f"{peaks[1] / peaks[0]:.2f} ({peaks[1]:.0f} MB, {peaks[0]:.0f} MB)"
    return [*figures, ("200,000 cases: peak memory at 10,000,000 calls over 2,000,000", growth, "at most 1.2")]


if __name__ == "__main__":
    show(rows())
