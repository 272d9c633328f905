"""The Benjamini-Hochberg procedure, for comparison. It needs all the scores, and its null is an effect of 0."""

import numpy as np
from scipy.special import ndtr

from mht_cli.z_scores.results import BenjaminiHochberg
from mht_cli.z_scores.sample import Sample


def benjamini_hochberg(sample: Sample, threshold: float, target: float | None) -> BenjaminiHochberg:
    tests = len(sample.scores) * (2 if sample.folded else 1)
    if target is None:
        selected = len(sample.above(threshold))
        return BenjaminiHochberg(threshold, selected, min(tests * float(ndtr(-threshold)) / selected, 1.0))
    falling = sample.scores[::-1]
    passing = np.flatnonzero(tests * ndtr(-falling) <= target * np.arange(1, len(falling) + 1))
    if not len(passing):
        return BenjaminiHochberg(None, 0, target)
    return BenjaminiHochberg(float(falling[passing[-1]]), int(passing[-1]) + 1, target)
