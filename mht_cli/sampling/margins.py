"""What is known of the population."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mht_cli.arrays import Bools
from mht_cli.sampling.factor import Factor


@dataclass(frozen=True)
class Margin:
    """The population share of one level of a covariate."""

    variable: str
    level: str
    share: float

    def __str__(self) -> str:
        return f"{self.variable}={self.level}:{self.share:.6g}"

    def members(self, covariates: Sequence[Factor]) -> Bools:
        """Which entries are of this level. The margin must be spelled as the covariates spell it."""
        covariate = next(factor for factor in covariates if factor.name == self.variable)
        return np.array([*(level == self.level for level in covariate.levels), False])[covariate.codes]
