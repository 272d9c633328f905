"""Tail chances and quantiles. Loading scipy.special takes a third of a small run, so only the F distribution does."""

import math
from statistics import NormalDist

_PRECISION = 1e-16


def normal_below(score: float) -> float:
    return math.erfc(-score / math.sqrt(2)) / 2


def chi_square_above(statistic: float, degrees: float, design_degrees: float | None = None) -> float:
    """The p-value. With `design_degrees`, those of an estimated design effect, it comes from the F distribution."""
    if design_degrees is not None:
        from scipy.special import fdtrc

        return float(fdtrc(degrees, degrees * design_degrees, statistic / degrees))
    if not 0 < statistic < math.inf:
        return math.nan if math.isnan(statistic) else float(statistic <= 0)
    return _upper_gamma(float(degrees) / 2, float(statistic) / 2)


def squared_quantile(level: float, design_degrees: float | None = None) -> float:
    """What a squared normal score stays below with chance `level`; with `design_degrees`, a squared t score."""
    if design_degrees is not None:
        from scipy.special import fdtri

        return float(fdtri(1, design_degrees, level))
    return NormalDist().inv_cdf((1 - level) / 2) ** 2


def _upper_gamma(shape: float, x: float) -> float:
    """The regularised upper incomplete gamma function: by its series below the mean, by Legendre's fraction above."""
    factor = math.exp(shape * math.log(x) - x - math.lgamma(shape))
    if x < shape + 1:
        term = total = 1 / shape
        while term > _PRECISION * total:
            shape += 1
            term *= x / shape
            total += term
        return max(1 - factor * total, 0.0)
    # Summed from its far end, which this many terms put beyond rounding.
    tail = 0.0
    for k in range(100 + int(4 * math.sqrt(shape)), 0, -1):
        tail = k * (k - shape) / (x + 2 * k + 1 - shape - tail)
    return factor / (x + 1 - shape - tail)
