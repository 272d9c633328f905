"""Distributions of the chance of answering. A continuous one is held as its Gauss quadrature rule."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mht_cli.arrays import Floats

_NODES = 24
_NORMAL_REACH = 6
"""In standard deviations; less than 1e-8 of the mass lies beyond."""


@dataclass(frozen=True)
class Chances:
    values: Floats
    """(points,), each above 0 and at most 1."""
    weights: Floats
    """(points,), adding up to 1."""


def points(values: Sequence[float] | Floats, weights: Sequence[float] | Floats | None = None) -> Chances:
    """Mass at each value, in proportion to its weight."""
    masses = np.ones(len(values)) if weights is None else np.asarray(weights, dtype=float)
    held = masses > 0
    return Chances(np.asarray(values, dtype=float)[held], masses[held] / masses.sum())


def uniform(low: float, high: float) -> Chances:
    nodes, weights = np.polynomial.legendre.leggauss(_NODES)
    return points(low + (high - low) * (nodes + 1) / 2, weights)


def censored_normal(mean: float, sd: float, low: float, high: float) -> Chances:
    """A normal distribution whose tails are moved onto `low` and `high`."""
    below, above = (math.erfc(distance / sd / math.sqrt(2)) / 2 for distance in (mean - low, high - mean))
    start, stop = max((low - mean) / sd, -_NORMAL_REACH), min((high - mean) / sd, _NORMAL_REACH)
    tails = points([low, high], [below, above]) if below + above > 0 else points([low, high])
    if start >= stop:
        return tails
    scores = uniform(start, stop)
    middle = points(mean + sd * scores.values, scores.weights * np.exp(-(scores.values**2) / 2))
    return mixture([tails, middle], [below + above, 1 - below - above])


def beta(a: float, b: float, low: float, high: float) -> Chances:
    """A beta distribution stretched from [0, 1] to [low, high]."""
    from scipy.special import roots_jacobi

    nodes, weights = roots_jacobi(_NODES, b - 1, a - 1)
    return points(low + (high - low) * (nodes + 1) / 2, weights)


def mixture(parts: Sequence[Chances], weights: Sequence[float]) -> Chances:
    masses = [weight * part.weights for part, weight in zip(parts, weights, strict=True)]
    return points(np.concatenate([part.values for part in parts]), np.concatenate(masses))
