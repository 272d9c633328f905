"""Student's t, without SciPy, whose loading would take a sixth of a whole run."""

import math
from functools import cache
from statistics import NormalDist

_SERIES_UP_TO = 500
"""Degrees of freedom. Above them, the expansion in their inverse is good to nine digits."""


@cache
def t_quantile(level: float, degrees: int) -> float:
    """What |t| stays below with chance `level`."""
    if degrees > _SERIES_UP_TO:
        z = NormalDist().inv_cdf((1 + level) / 2)
        terms = (
            z,
            (z**3 + z) / 4,
            (5 * z**5 + 16 * z**3 + 3 * z) / 96,
            (3 * z**7 + 19 * z**5 + 17 * z**3 - 15 * z) / 384,
        )
        return sum(term / float(degrees) ** power for power, term in enumerate(terms))
    low, high = 0.0, math.pi / 2
    while low < (angle := (low + high) / 2) < high:
        low, high = (angle, high) if _chance_within(angle, degrees) < level else (low, angle)
    return math.sqrt(degrees) * math.tan(angle)


def _chance_within(angle: float, degrees: int) -> float:
    """That |t| < sqrt(degrees) tan(angle): a finite series in the angle's cosine."""
    odd, cosine = degrees % 2, math.cos(angle)
    term, total = cosine if odd else 1.0, 0.0
    for power in range(odd, degrees - 1, 2):
        total += term
        term *= cosine**2 * (power + 1) / (power + 2)
    return (angle + math.sin(angle) * total) * 2 / math.pi if odd else math.sin(angle) * total
