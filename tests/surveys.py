"""Synthetic surveys, made unit by unit and without the product's simulator."""

import numpy as np
import pandas as pd

from mht_cli.deconvolution.constraints import Constraints
from mht_cli.deconvolution.counts import Cells, EffortCounts
from mht_cli.deconvolution.kernels import Fieldwork
from mht_cli.deconvolution.problem import Problem
from mht_cli.sampling.factor import Factor

WORKED_EXAMPLE = {"a": [2750, 900, 439, 255], "b": [2075, 765, 429, 288]}


def problem_of(counts, kind="attempts", levels=1, solver=None, **constraints):
    """With `levels`, the rows run through the levels of a covariate x within each class."""
    counts = np.array(list(counts.values()) if isinstance(counts, dict) else counts, dtype=float)
    cell = np.arange(len(counts))
    classes = Factor("class", tuple(f"c{number:03}" for number in range(len(counts) // levels)), cell // levels)
    covariates = (Factor("x", tuple("uvw"[:levels]), cell % levels),) if levels > 1 else ()
    observed = EffortCounts.unweighted(Cells(classes, covariates), counts)
    return Problem(observed, Fieldwork.of(kind, counts.shape[1]).kernel(), Constraints(**constraints), solver)


def counted_frame(counts, effort="attempts"):
    rows = [(label, step, n) for label, row in counts.items() for step, n in enumerate(row, start=1)]
    return pd.DataFrame(rows, columns=["class", effort, "n"])


def callback_list(seed, size=3000, max_attempts=4, weighted=False):
    """A whole list. Class b, half of it, is the harder to reach, and more often male. Half of all are female."""
    random = np.random.default_rng(seed)
    is_b = random.random(size) < 0.5
    attempts = random.geometric(random.choice([0.5, 0.9], size) - 0.25 * is_b)
    responded = attempts <= max_attempts
    frame = pd.DataFrame(
        {
            "class": np.where(responded, np.where(is_b, "b", "a"), ""),
            "attempts": np.minimum(attempts, max_attempts),
            "responded": responded.astype(int),
            "sex": np.where(random.random(size) < np.where(is_b, 0.4, 0.6), "female", "male"),
            "age": random.choice(["old", "young"], size),
            "stratum": np.arange(size) % 10,
            "psu": np.arange(size) // 10 % 3,
        }
    )
    return frame.assign(weight=random.choice([1.0, 2.5, 4.0], size) if weighted else 1.0)


def panel_list(seed, size=3000, waves=4, wave_shifts=0.0, dropout=0.0, shifts_of_b=0.0):
    random = np.random.default_rng(seed)
    is_b = random.random(size) < 0.5
    chances = (random.choice([0.6, 0.85], size) - 0.2 * is_b)[:, None] + wave_shifts
    present = random.random((size, waves)) < chances + np.outer(
        np.where(is_b, 1, -1), np.broadcast_to(shifts_of_b, waves)
    )
    left = np.cumsum(~present & (random.random((size, waves)) < dropout), axis=1) > 0
    frame = pd.DataFrame((present & ~left).astype(int), columns=[f"w{wave + 1}" for wave in range(waves)])
    return frame.assign(**{"class": np.where(frame.iloc[:, -1], np.where(is_b, "b", "a"), "")})


def codes(result):
    return [warning.code for warning in result.warnings]


def estimates(result):
    return [share.estimate for share in result.summary.classes]
