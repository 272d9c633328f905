"""Attempts until the interview: a geometric distribution, cut off where fieldwork stops."""

import numpy as np

from mht_cli.arrays import Floats
from mht_cli.deconvolution.kernels.base import Kernel


def attempts_kernel(chances: Floats, max_attempts: int, attempt_effects: tuple[float, ...] = ()) -> Kernel:
    """Each attempt succeeds with the unit's own chance p, up to `max_attempts` (the paper's M0).

    `attempt_effects` shift the log-odds of the first attempts, alike for everyone.
    """
    odds_ratios = np.ones((max_attempts, 1))
    odds_ratios[: len(attempt_effects), 0] = np.exp(attempt_effects[:max_attempts])
    success = chances * odds_ratios / (1 - chances + chances * odds_ratios)
    still_unreached = np.cumprod(np.vstack([np.ones_like(chances), 1 - success[:-1]]), axis=0)
    interviewed = success * still_unreached
    response_probability = np.minimum(interviewed.sum(axis=0), 1)
    return Kernel("attempts", chances, interviewed / response_probability, response_probability)
