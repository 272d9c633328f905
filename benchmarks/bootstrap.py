"""Bootstrap replicates of a two-class table with four attempts, on one core, against loops in R.

Our time is the whole process's. A peer's is its loop's alone, over the first 500 of the same tables.
"""

import tempfile
from pathlib import Path

import numpy as np

import mht_cli
from benchmarks.measuring import MHT, MISSING, cost_of, has_r_package, median_costs, output_of

_COUNTS = {"a": [2750, 900, 439, 255], "b": [2075, 765, 429, 288]}
_PEER_TABLES = 500
_PACKAGES = {"ipop": "kernlab", "mixsqp": "mixsqp"}


def _write_inputs(survey, batch):
    lines = [f"{label},{1 + j},{n}" for label, row in _COUNTS.items() for j, n in enumerate(row)]
    survey.write_text("\n".join(["class,attempts,n", *lines]))
    fitted = np.array([cell.fitted for cell in mht_cli.fit(survey, count="n", max_attempts=4).summary.fit_test.cells])
    totals = fitted.sum(axis=1)
    # The stream of the first chunk under --seed 1.
    random = np.random.default_rng([1, 0, 0])
    drawn = random.multinomial(totals.round().astype(int), fitted / totals[:, None], (_PEER_TABLES, 2))
    np.savetxt(batch, drawn.reshape(-1, 4), "%d", ",")


def _peer_seconds(peer, batch):
    """For one table; None if the peer is not installed."""
    if not has_r_package(_PACKAGES[peer]):
        return None
    runs = [float(output_of("Rscript", Path(__file__).with_name("peers.R"), peer, batch)) for _ in range(3)]
    return float(np.median(runs)) / _PEER_TABLES


def _compared(ours, theirs, as_rate):
    if theirs is None:
        return f"{MISSING} (ours {1000 * ours:.2f} ms)"
    return f"{theirs / ours if as_rate else ours / theirs:.2f} ({1000 * ours:.2f} ms, {1000 * theirs:.2f} ms)"


def rows():
    with tempfile.TemporaryDirectory() as folder:
        survey, batch = Path(folder) / "survey.csv", Path(folder) / "tables.csv"
        _write_inputs(survey, batch)
        command = [MHT, "bootstrap-mse", survey, "--count", "n", "--max-attempts", "4", "--seed", "1", "--replicates"]
        runs = [(20_000,), (4000, "--method", "mle"), (4000, "--method", "pooled")]
        runs.append((*runs[-1], "--list-size", 10_000))
        costs = median_costs([[*command, *run] for run in runs], 3)
        moments, mle, pooled, listed = (cost.seconds / run[0] for cost, run in zip(costs, runs, strict=True))
        ipop, mixsqp = _peer_seconds("ipop", batch), _peer_seconds("mixsqp", batch)
        memory = f"{costs[0].megabytes:.0f} MB, {cost_of(*command, 200_000).megabytes:.0f} MB"
    return [
        ("moments, 20,000 replicates: rate over ipop's", _compared(moments, ipop, True), "at least 120"),
        ("mle, 4,000 replicates: rate over mixsqp's", _compared(mle, mixsqp, True), ""),
        ("pooled, 4,000 replicates: time over ipop's", _compared(pooled, ipop, False), "at most 0.5"),
        ("the same with a list size", _compared(listed, ipop, False), "at most 0.5"),
        ("peak memory at 20,000 and 200,000 replicates", memory, "the same"),
    ]
