"""`--method pooled`: its error beside the other estimators', and how its time grows with the cells.

Run with `python -m benchmarks.pooled`.
"""

import time
from collections.abc import Iterator
from itertools import product

import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks.measuring import show
from mht_cli.arrays import Floats
from mht_cli.deconvolution.constraints import Constraints, ListConstraint
from mht_cli.deconvolution.counts import Cells, EffortCounts
from mht_cli.deconvolution.kernels import Fieldwork
from mht_cli.deconvolution.methods import METHODS
from mht_cli.deconvolution.problem import Problem
from mht_cli.simulation.builtin import builtin_scenario, paper_trials
from mht_cli.simulation.scenario import Trial
from mht_cli.simulation.study import Study, run_study

Row = tuple[str, str, str]

_SAMPLES = 200
_RUNS: tuple[tuple[str, ListConstraint], ...] = (
    ("moments", "off"),
    ("moments", "equal"),
    ("pooled", "at-most"),
    ("pooled", "off"),
)
_ATTEMPTS, _PANEL = Fieldwork.of("attempts", 5), Fieldwork.of("panel", 4)
_BREAKING = {
    "slow-first-attempt": _ATTEMPTS,
    "never-responders": _ATTEMPTS,
    "never-responders-nonignorable": _ATTEMPTS,
    "below-floor": _ATTEMPTS,
    "panel-dropout": _PANEL,
}
_CELLS = (2, 20, 200, 2_000)


def _rmses(trials: tuple[Trial, ...], runs: tuple[tuple[str, ListConstraint], ...]) -> dict[str, Floats]:
    """Each estimator's RMSE in each design. One seed gives them all the same samples."""
    rmses = {}
    for method, constraint in runs:
        outcomes = run_study(Study(1, (method,), _SAMPLES, constraint), trials)
        if method == "pooled" and any(outcome.accuracy[method].errors.samples < _SAMPLES for outcome in outcomes):
            raise RuntimeError("pooled gave no estimate for some samples, which would flatter its RMSE")
        for label, name in (("naive", "naive"), ("oracle", "oracle"), (f"{method} {constraint}", method)):
            rmses[label] = np.array(
                [o.accuracy[name].rmse[d.scenario.focus] for o, d in zip(outcomes, trials, strict=True)]
            )
    return rmses


def _spread(ratios: Floats) -> str:
    return f"{np.exp(np.log(ratios).mean()):.3f} (worst {ratios.max():.2f})"


def _paper() -> Iterator[Row]:
    rmses = _rmses(paper_trials(), (*_RUNS, ("pooled", "equal")))
    published = rmses.pop("moments off")
    for name in ("pooled at-most", "pooled equal", "pooled off", "moments equal", "oracle"):
        target = "at most 0.55, aim 0.45 (worst at most 1)" if name == "pooled at-most" else ""
        yield f"96 designs, {name}: RMSE over published moments", _spread(rmses[name] / published), target


def _no_difference() -> Iterator[Row]:
    trials = tuple(
        Trial(builtin_scenario(name, 0), Fieldwork.of("attempts", max_attempts), list_size)
        for name, max_attempts, list_size in product(("two-points", "uniform", "normal"), range(4, 8), (1_000, 10_000))
    )
    rmses = _rmses(trials, _RUNS)
    for name in ("pooled at-most", "pooled off", "moments off"):
        target = "at most 1.15" if name.startswith("pooled") else ""
        yield f"no difference, {name}: RMSE over naive", _spread(rmses[name] / rmses["naive"]), target


def _broken_models() -> Iterator[Row]:
    names = ("naive", "moments off", "pooled at-most", "pooled off")
    for (scenario, fieldwork), list_size in product(_BREAKING.items(), (1_000, 10_000)):
        trial = Trial(builtin_scenario(scenario, 0.2), fieldwork, list_size)
        rmses = _rmses((trial,), (_RUNS[0], *_RUNS[2:]))
        measured = ", ".join(f"{name} {100 * rmses[name][0]:.1f}" for name in names)
        yield f"{scenario}, list {list_size:,}: RMSE in points", measured, ""


def _fit_seconds(cells: int) -> float:
    """The least of three fits, with 500 listed in each class."""
    random = np.random.default_rng(1)
    chances = random.uniform(0.8, 1.2, (cells, 1)) * random.uniform(0.15, 0.8, (cells, 500))
    attempts = random.geometric(chances)
    counts = (attempts[..., None] == np.arange(1, 5)).sum(axis=1).astype(float)
    problem = Problem(
        EffortCounts.unweighted(Cells.of_classes(tuple(map(str, range(cells)))), counts),
        Fieldwork.of("attempts", 4).kernel(),
        Constraints(attempts.size, "at-most"),
    )
    seconds = []
    for _ in range(3):
        start = time.process_time()
        METHODS["pooled"].fit(problem)
        seconds.append(time.process_time() - start)
    return min(seconds)


def _growth() -> Iterator[Row]:
    for cells in _CELLS:
        seconds = _fit_seconds(cells)
        measured = f"{seconds:.3f} s ({1000 * seconds / cells:.2f} ms a cell)"
        yield f"pooled, {cells:,} cells: time to fit", measured, "about linear" if cells == _CELLS[-1] else ""


def rows() -> list[Row]:
    """(figure, measured, target). An estimator is named by its method and its list constraint."""
    with threadpool_limits(1):
        return [*_paper(), *_no_difference(), *_broken_models(), *_growth()]


if __name__ == "__main__":
    show(rows())
