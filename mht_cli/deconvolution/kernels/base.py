"""What every kernel is, and the grid that it lives on."""

import math
from dataclasses import dataclass

import numpy as np

from mht_cli.arrays import Floats
from mht_cli.errors import UsageError
from mht_cli.limits import MAX_GRID_POINTS


@dataclass(frozen=True)
class Kernel:
    """How an unseen parameter shows itself in an observation that may be truncated."""

    name: str
    grid: Floats
    """(points,): the parameter's possible values."""
    probabilities: Floats
    """(outcomes, points): each outcome's probability given that it is observed; the paper's P."""
    response_probability: Floats
    """(points,): the probability of being observed at all; the paper's s."""

    @property
    def inflations(self) -> Floats:
        """How many list members one respondent at each grid point stands for."""
        return 1 / self.response_probability

    def posterior_mean(self, distributions: Floats, values: Floats) -> Floats:
        """E[value | outcome], (..., outcomes), under `distributions`, (..., points), of the observed units.

        An outcome that a distribution rules out takes the limit as an even spread is mixed in.
        """
        softened = distributions + 1e-200
        outcomes = softened @ self.probabilities.T
        return np.asarray((softened * values) @ self.probabilities.T / np.maximum(outcomes, np.finfo(float).tiny))


@dataclass(frozen=True)
class Grid:
    """Evenly spaced chances from `start`, the floor, to `stop`, which is always a point."""

    start: float
    stop: float
    step: float

    def __post_init__(self) -> None:
        if not (1e-4 <= self.start < self.stop <= 1 and 0 < self.step <= 1):
            raise UsageError(
                f"the grid {self} is not a range of chances.",
                "it needs 0.0001 <= START < STOP <= 1 and a STEP above 0 and at most 1, as in --grid 0.1:1:0.02.",
            )
        if (self.stop - self.start) / self.step >= MAX_GRID_POINTS:
            raise UsageError(f"the grid {self} has more than {MAX_GRID_POINTS:,} points.", "use a larger STEP.")

    @classmethod
    def parse(cls, text: str) -> "Grid":
        try:
            start, stop, step = (float(part) for part in text.split(":"))
        except ValueError:
            raise UsageError(f"--grid {text!r} is not START:STOP:STEP.", "write it as in --grid 0.1:1:0.02.") from None
        return cls(start, stop, step)

    def __str__(self) -> str:
        return f"{self.start:.12g}:{self.stop:.12g}:{self.step:.12g}"

    @property
    def points(self) -> Floats:
        below_stop = max(1, math.ceil((self.stop - self.start) / self.step - 1e-9))
        return np.append(np.round(self.start + self.step * np.arange(below_stop), 12), self.stop)
