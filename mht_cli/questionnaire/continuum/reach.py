"""Where respondents and nonrespondents stand on the way from easy to hard to reach.

With response rate r, recorded refusals f and projected yield t, more effort would reach

    m = (1 - r - f) tanh(reach * t / (1 - r - f))

of the list, and the other u = 1 - r - m are refusers. Someone at quantile q of the r + m reachable people stands at
-log(1 - 0.9 q), a cumulative hazard kept finite, scaled to average 1/2. A step is an attempt, or a number of waves
missed.
"""

import math
from dataclasses import dataclass

import numpy as np

from mht_cli.arrays import Floats
from mht_cli.questionnaire.continuum.constants import Constants

_BEND = 0.9
_USUAL_REFUSERS = 0.25


@dataclass(frozen=True)
class Progress:
    shares: Floats
    """Of the calibrated respondents, by step."""
    response_rate: float
    projected_yield: float
    """t, as a share of the list."""
    refusals: float


@dataclass(frozen=True)
class Reach:
    unreached: float
    refusers: float
    features: Floats
    """(2, steps): the position, and whether it is the first step; less their means among respondents."""
    beyond: Floats
    """(2,): the same for the unreached."""


def projected_yield(shares: Floats, kind: str) -> float:
    """For each respondent, from their shares by step under the design weights.

    Attempts: the mean yield of the last third, kept up for half as long again. Panel: those who return in a wave.
    """
    steps = len(shares)
    if kind == "panel":
        return float(shares @ np.arange(steps)) / (steps - 1)
    return float(shares[-max(1, round(steps / 3)) :].mean()) * (steps + 2) / 2


def assumed_response_rate(projected: float) -> float:
    """Where the list's size is unknown: a usual share of refusers, and the unreached that the yield points to."""
    return (1 - _USUAL_REFUSERS) / (1 + min(projected, 1.5))


def find_reach(progress: Progress, constants: Constants) -> Reach:
    rate, shares = progress.response_rate, progress.shares
    missing = max(1 - rate, 0)
    open_cases = max(missing - progress.refusals, 0)
    unreached = open_cases * math.tanh(constants.reach * progress.projected_yield / max(open_cases, 1e-12))
    widths = np.append(shares * rate, unreached) / (rate + unreached)
    ends, widths = np.cumsum(widths), np.maximum(widths, 1e-7)
    positions = (_area(ends) - _area(ends - widths)) / widths / (2 * _area(np.ones(1)))
    features = np.array([positions, np.arange(len(widths)) == 0])
    features -= features[:, :-1] @ shares[:, None]
    return Reach(unreached, missing - unreached, features[:, :-1], features[:, -1])


def _area(quantiles: Floats) -> Floats:
    """Under the cumulative hazard, from 0."""
    left = 1 - _BEND * quantiles
    return np.asarray(left * np.log(left) / _BEND + quantiles)
