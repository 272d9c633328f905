"""`moments`: the paper's estimator, which matches each cell's effort frequencies by unweighted least squares."""

import numpy as np

from mht_cli.model.arrays import Floats
from mht_cli.model.methods.least_squares import Tables, least_squares_method


def _deconvolve(tables: Tables) -> Floats:
    return tables.least_squares(tables.problem.kernel.probabilities, tables.frequencies, np.ones_like(tables.shares))


MOMENTS = least_squares_method(_deconvolve)
