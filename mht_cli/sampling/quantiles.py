"""Weighted quantiles: the smallest value at which the cumulative share reaches the probability."""

import numpy as np

from mht_cli.arrays import Floats

_ROUNDING = 1e-10


class Distribution:
    """Values sorted once, for use under many weights. Blanks are left out."""

    def __init__(self, values: Floats) -> None:
        self._order = np.argsort(values)[: np.count_nonzero(~np.isnan(values))]
        self._sorted = values[self._order]

    def quantiles(self, weights: Floats, probabilities: Floats) -> Floats:
        """NaN where there is no value, or no probability."""
        if not len(self._sorted):
            return np.full(probabilities.shape, np.nan)
        shares = np.cumsum(weights[self._order])
        places = np.searchsorted(shares, (probabilities - _ROUNDING) * shares[-1])
        return np.where(np.isnan(probabilities), np.nan, self._sorted[np.minimum(places, len(shares) - 1)])
