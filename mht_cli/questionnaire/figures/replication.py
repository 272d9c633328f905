"""Sampling errors from replicate weights."""

import numpy as np

from mht_cli.arrays import Floats
from mht_cli.questionnaire.figures.errors import Errors
from mht_cli.questionnaire.figures.estimands import Estimands, divided
from mht_cli.questionnaire.weighting.replicates import Replicates

_FLOATS_AT_ONCE = 200_000


def replicated_errors(replicates: Replicates, estimands: Estimands, weights: Floats) -> tuple[Errors, Errors]:
    """Of the ratios, and of their tops' totals. A replicate that holds nobody of a base adds nothing to its ratio."""
    count, respondents = replicates.weights.shape
    step, width = max(_FLOATS_AT_ONCE // count, 256), estimands.tops.width
    totals = np.zeros((count, width + len(estimands.bottoms)))
    for part in (slice(start, start + step) for start in range(0, len(estimands.rows), step)):
        own = replicates.weights[:, part if len(estimands.rows) == respondents else estimands.rows[part]]
        totals += np.asarray(own, float) @ np.vstack([estimands.tops.columns(part), estimands.bottoms[:, part]]).T
    tops, bottoms = totals[:, :width], totals[:, width + estimands.item]
    top, bottom = estimands.totals(weights[None])
    roots, keys = np.sqrt(replicates.scales), np.arange(count)
    ratios = np.nan_to_num(divided(tops, bottoms) - divided(top, bottom))
    return Errors(ratios.T * roots, keys), Errors((tops - top).T * roots, keys)
