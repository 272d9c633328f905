"""Scores that are normal about an unseen effect, with variance 1, counted in bins and lost outside them."""

import numpy as np
from scipy.special import log_ndtr, logsumexp

from mht_cli.arrays import Floats
from mht_cli.deconvolution.kernels.base import Kernel

_LEAST_CHANCE = 1e-300


def binned_normal_kernel(effects: Floats, edges: Floats, folded: bool = False) -> Kernel:
    """Outcome j is a score between edges[j] and edges[j + 1]; with `folded`, a score whose absolute value is."""
    logs = log_chance(edges[:-1, None], edges[1:, None], effects, folded)
    observed = logsumexp(logs, axis=0)
    return Kernel("normal", effects, np.exp(logs - observed), np.clip(np.exp(observed), _LEAST_CHANCE, 1))


def log_chance(low: Floats | float, high: Floats | float, effects: Floats, folded: bool = False) -> Floats:
    """log P(low < score < high). Far from the effect the chance itself would underflow."""
    if folded:
        return np.asarray(np.logaddexp(log_chance(low, high, effects), log_chance(low, high, -effects)))
    start, stop = low - effects, high - effects
    # Only in the lower tail is the distribution function precise, so the upper one is mirrored.
    near = log_ndtr(np.where(start > 0, -start, stop))
    far = log_ndtr(np.where(start > 0, -stop, start))
    return np.asarray(near + np.log(np.maximum(-np.expm1(far - near), _LEAST_CHANCE)))
