"""`mht simulate --paper` against the published tables, and on two cores against one.

Run with `python -m benchmarks.paper`. paper_tables.csv holds Tables 1 and 2 of Greenshtein and Itskov,
"Deconvolution with application to estimation of sampling probabilities and the Horvitz-Thompson estimator".
"""

import csv
import json
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from benchmarks.measuring import MHT, output_of, ratio, show

Cell = dict[str, Any]

_COMMAND = [MHT, "simulate", "--paper", "--seed", "1", "--format", "json"]
_PUBLISHED_NAMES = {"naive": "naive", "moments": "mht", "oracle": "oracle"}


def published_rows() -> list[dict[str, str]]:
    """In the order of the paper's tables, which is that of `--paper`."""
    with Path(__file__).with_name("paper_tables.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def rows() -> list[tuple[str, str, str]]:
    """(figure, measured, target)."""
    return _figures(_timed_study(jobs=1), _timed_study(jobs=2))


def _timed_study(jobs: int) -> tuple[list[Cell], float]:
    start = time.perf_counter()
    output = output_of(*_COMMAND, "--jobs", jobs)
    return json.loads(output)["cells"], time.perf_counter() - start


def _uniform_pairs(cells: list[Cell]) -> list[tuple[Cell, dict[str, str]]]:
    return [(cell, row) for cell, row in zip(cells, published_rows(), strict=True) if row["scenario"] == "uniform"]


def _agreement(cells: list[Cell]) -> Iterator[tuple[str, str, str]]:
    for name, column in _PUBLISHED_NAMES.items():
        pairs = [(cell["estimators"][name], row) for cell, row in _uniform_pairs(cells)]
        if name != "oracle":
            gap = max(abs(ours["mean"] - float(row[f"mean_{column}"])) for ours, row in pairs)
            yield f"32 uniform rows, {name}: largest gap to the published mean", f"{gap:.4f}", "at most 0.01"
        ratios = [ours["rmse"] / float(row[f"rmse_{column}"]) for ours, row in pairs]
        span = f"{min(ratios):.2f} to {max(ratios):.2f}"
        yield f"32 uniform rows, {name}: RMSE over the published RMSE", span, "0.85 to 1.15"


def _figures(one_job: tuple[list[Cell], float], two_jobs: tuple[list[Cell], float]) -> list[tuple[str, str, str]]:
    (cells, slow), (parallel_cells, fast) = one_job, two_jobs
    return [
        *_agreement(cells),
        ("simulate --paper: speed-up from --jobs 2", ratio(slow, fast), "at least 1.6"),
        ("simulate --paper: results with --jobs 2", "identical" if cells == parallel_cells else "differ", "identical"),
    ]


def _side_by_side(cells: list[Cell]) -> Iterator[str]:
    """Row by row, with the published figure in brackets."""
    columns = [(figure, name) for figure in ("mean", "rmse") for name in ("naive", "moments")] + [("rmse", "oracle")]
    yield "| List | M0 | alpha | Naive mean | `moments` mean | Naive RMSE | `moments` RMSE | Oracle RMSE |"
    yield "|--:" * 8 + "|"
    for cell, row in _uniform_pairs(cells):
        figures = [
            f"{cell['estimators'][name][figure]:.4f} ({float(row[f'{figure}_{_PUBLISHED_NAMES[name]}']):.4f})"
            for figure, name in columns
        ]
        yield "| " + " | ".join([f"{cell['list_size']:,}", row["max_attempts"], row["alpha"], *figures]) + " |"


def main() -> None:
    one_job = _timed_study(jobs=1)
    print(*_side_by_side(one_job[0]), "", sep="\n")
    show(_figures(one_job, _timed_study(jobs=2)))


if __name__ == "__main__":
    main()
