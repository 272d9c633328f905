"""How well an estimator did over many samples. Only sums are kept, so memory does not grow with their number."""

from dataclasses import dataclass

import numpy as np

from mht_cli.arrays import Floats


@dataclass(frozen=True)
class Average:
    """The mean of some values, one a class, over the samples that gave them. NaN where there are too few."""

    samples: int
    total: Floats
    total_of_squares: Floats

    @classmethod
    def of(cls, values: Floats) -> "Average":
        """From (samples, classes). A row with a NaN is left out."""
        kept = values[np.isfinite(values).all(axis=1)]
        return cls(len(kept), kept.sum(axis=0), (kept**2).sum(axis=0))

    def __add__(self, other: "Average") -> "Average":
        return Average(
            self.samples + other.samples, self.total + other.total, self.total_of_squares + other.total_of_squares
        )

    @property
    def mean(self) -> Floats:
        return self.total / (self.samples or np.nan)

    @property
    def monte_carlo_error(self) -> Floats:
        """The standard error of `mean`."""
        spread = np.maximum(self.total_of_squares - self.total * self.mean, 0)
        return np.asarray(np.sqrt(spread / (self.samples * (self.samples - 1) or np.nan)))


@dataclass(frozen=True)
class Accuracy:
    """Of the estimated shares, over the samples where the estimator gave any."""

    errors: Average
    squared_errors: Average

    @classmethod
    def of(cls, shares: Floats, truth: Floats) -> "Accuracy":
        return cls(Average.of(shares - truth), Average.of((shares - truth) ** 2))

    def __add__(self, other: "Accuracy") -> "Accuracy":
        return Accuracy(self.errors + other.errors, self.squared_errors + other.squared_errors)

    @property
    def bias(self) -> Floats:
        return self.errors.mean

    @property
    def rmse(self) -> Floats:
        return np.sqrt(self.squared_errors.mean)

    @property
    def rmse_monte_carlo_error(self) -> Floats:
        """By the delta method."""
        return np.asarray(self.squared_errors.monte_carlo_error / np.maximum(2 * self.rmse, np.finfo(float).tiny))


@dataclass(frozen=True)
class Coverage:
    """Of the intervals and the fit test, over the samples where they could be found."""

    covered: Average
    widths: Average
    misfits: Average

    def __add__(self, other: "Coverage") -> "Coverage":
        return Coverage(self.covered + other.covered, self.widths + other.widths, self.misfits + other.misfits)
