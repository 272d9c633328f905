"""Where respondents and nonrespondents stand on the way from easy to hard to reach.

With response rate r, recorded refusals f and projected yield t, more effort would reach

    m = (1 - r - f) tanh(reach * t / (1 - r - f))

of the list, and the other u = 1 - r - m are refusers. Someone at quantile q of the r + m reachable people stands at
-log(1 - 0.9 q), a cumulative hazard kept finite, scaled to average 1/2. A step is an attempt, or a number of waves
missed. Every array has a first axis of samples.
"""

from dataclasses import dataclass

import numpy as np

from mht_cli.arrays import Floats
from mht_cli.questionnaire.continuum.constants import Constants

_BEND = 0.9
_USUAL_REFUSERS = 0.25


@dataclass(frozen=True)
class Progress:
    shares: Floats
    """(samples, steps): of the calibrated respondents."""
    response_rate: Floats
    projected_yield: Floats
    """t, as a share of the list."""
    refusals: Floats


@dataclass(frozen=True)
class Reach:
    unreached: Floats
    refusers: Floats
    features: Floats
    """(samples, 2, steps): the position, and whether it is the first step; less their means among respondents."""
    beyond: Floats
    """(samples, 2): the same for the unreached."""


def projected_yield(shares: Floats, kind: str) -> Floats:
    """For each respondent, from their (samples, steps) shares under the design weights.

    Attempts: the mean yield of the last third, kept up for half as long again. Panel: those who return in a wave.
    """
    steps = shares.shape[1]
    if kind == "panel":
        return np.asarray(shares @ np.arange(steps) / max(steps - 1, 1))
    return np.asarray(shares[:, -max(1, round(steps / 3)) :].mean(axis=1) * (steps + 2) / 2)


def assumed_response_rate(yields: Floats) -> Floats:
    """Where the list's size is unknown: a usual share of refusers, and the unreached that the yield points to."""
    return (1 - _USUAL_REFUSERS) / (1 + np.minimum(yields, 1.5))


def find_reach(progress: Progress, constants: Constants) -> Reach:
    rate, shares = progress.response_rate, progress.shares
    missing = np.maximum(1 - rate, 0)
    open_cases = np.maximum(missing - progress.refusals, 0)
    unreached = open_cases * np.tanh(constants.reach * progress.projected_yield / np.maximum(open_cases, 1e-12))
    widths = np.column_stack([shares * rate[:, None], unreached]) / (rate + unreached)[:, None]
    ends = np.cumsum(widths, axis=1)
    widths = np.maximum(widths, 1e-7)
    positions = (_area(ends) - _area(ends - widths)) / widths / (2 * _area(np.ones(1)))
    features = np.stack([positions, np.broadcast_to(np.arange(widths.shape[1]) == 0, widths.shape)], axis=1)
    features = features - features[:, :, :-1] @ shares[:, :, None]
    return Reach(unreached, missing - unreached, features[:, :, :-1], features[:, :, -1])


def _area(quantiles: Floats) -> Floats:
    """Under the cumulative hazard, from 0."""
    left = 1 - _BEND * quantiles
    return np.asarray(left * np.log(left) / _BEND + quantiles)
