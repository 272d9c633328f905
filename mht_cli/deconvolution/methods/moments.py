"""`moments`: the paper's estimator, which matches each cell's effort frequencies by unweighted least squares."""

import numpy as np

from mht_cli.arrays import Floats
from mht_cli.deconvolution.methods.least_squares import CountBatch, least_squares_method


def _deconvolve(batch: CountBatch) -> Floats:
    return batch.least_squares(batch.problem.kernel.probabilities, batch.frequencies, np.ones_like(batch.shares))


MOMENTS = least_squares_method(_deconvolve)
