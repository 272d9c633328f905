"""Sampling errors from replicate weights."""

import numpy as np

from mht_cli.arrays import Floats
from mht_cli.questionnaire.figures.errors import Errors
from mht_cli.questionnaire.figures.estimands import Estimands, divided
from mht_cli.questionnaire.weighting.replicates import Replicates

_FLOATS_AT_ONCE = 8_000_000


def replicated_errors(replicates: Replicates, estimands: Estimands, weights: Floats) -> tuple[Errors, Errors]:
    """Of the ratios, and of their tops' totals. A replicate that holds nobody of a base adds nothing to its ratio."""
    count, respondents = replicates.weights.shape
    step = max(_FLOATS_AT_ONCE // respondents, 1)
    found = [estimands.totals(np.asarray(replicates.weights[at : at + step], float)) for at in range(0, count, step)]
    tops, bottoms = (np.vstack(each) for each in zip(*found, strict=True))
    top, bottom = estimands.totals(weights[None])
    roots, keys = np.sqrt(replicates.scales), np.arange(count)
    ratios = np.nan_to_num(divided(tops, bottoms) - divided(top, bottom))
    return Errors(ratios.T * roots, keys), Errors((tops - top).T * roots, keys)
