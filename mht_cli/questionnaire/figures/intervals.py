"""Intervals from a standard error and from what the nonrespondents leave unknown, added in quadrature."""

from dataclasses import dataclass
from functools import cached_property
from statistics import NormalDist

import numpy as np

from mht_cli.arrays import Floats
from mht_cli.sampling.student import t_quantile


@dataclass(frozen=True)
class Confidence:
    level: float
    degrees_of_freedom: float

    @cached_property
    def z(self) -> float:
        return NormalDist().inv_cdf((1 + self.level) / 2)

    @cached_property
    def t(self) -> float:
        return t_quantile(self.level, round(self.degrees_of_freedom))

    def half_widths(self, standard_errors: Floats, unknown: Floats) -> Floats:
        return np.asarray(np.hypot(self.t * standard_errors, self.z * unknown))

    def share_arms(self, shares: Floats, half_widths: Floats, sizes: Floats) -> Floats:
        """(2, columns): how far Wilson's interval reaches below and above each share, at its effective size.

        A share of 0 or 1 shows no variance, and takes its effective size from `sizes`.
        """
        shares = np.clip(shares, 0, 1)
        variances = shares * (1 - shares)
        pulls = np.divide(half_widths**2, variances, out=self.t**2 / sizes, where=variances > 1e-12)
        middles = (shares + pulls / 2) / (1 + pulls)
        reach = np.sqrt(pulls * variances + pulls**2 / 4) / (1 + pulls)
        return np.asarray(np.clip([shares - middles + reach, middles + reach - shares], 0, [shares, 1 - shares]))
