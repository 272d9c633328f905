"""The R-indicator of Schouten, Cobben and Bethlehem, and its partial indicators.

    R = 1 - 2 S

where S is the standard deviation, over the weighted list, of the chances of responding that the frame predicts.
"""

import numpy as np

from mht_cli.arrays import Floats
from mht_cli.fieldwork.response.predictors import combined
from mht_cli.fieldwork.response.regression import Fit
from mht_cli.fieldwork.response.results import Partial, PartialLevel, RIndicator
from mht_cli.sampling.factor import Factor
from mht_cli.sampling.roster import Measure

_BANDS = 5


def r_value(model: Fit) -> float:
    return 1 - 2 * float(np.sqrt(model.weights @ _centred(model) ** 2))


def r_indicator(model: Fit) -> RIndicator:
    """The error is linearised in the coefficients and in the list itself."""
    weights, centred, predictors = model.weights, _centred(model), model.predictors
    variance = float(weights @ centred**2)
    spread, matrix = variance**0.5, predictors.matrix[:, model.columns]
    slope = model.fitted * (1 - model.fitted)
    gradient = 2 * predictors.sums(weights * centred * slope) @ matrix
    influence = weights * (centred**2 - variance) + model.influence @ gradient
    error = float(model.sample.errors(influence[:, None])[0]) / spread if spread > 1e-12 else 0.0
    mean_slope = predictors.sums(weights * slope) @ matrix
    slopes = matrix.T @ (matrix * predictors.sums(weights * slope**2)[:, None]) - np.outer(mean_slope, mean_slope)
    by_chance = float((slopes * model.covariance).sum())
    roster = model.sample.roster
    factors = [*roster.frame, *(_banded(measure, weights) for measure in roster.frame_numbers)]
    return RIndicator(
        estimate=1 - 2 * spread,
        standard_error=error,
        adjusted=1 - 2 * max(variance - by_chance, 0.0) ** 0.5,
        coefficient_of_variation=spread / float(weights @ model.fitted),
        partial=tuple(_partial(each, [f for f in factors if f is not each], weights, centred) for each in factors),
    )


def _centred(model: Fit) -> Floats:
    return np.asarray(model.fitted - model.weights @ model.fitted)


def _partial(factor: Factor, others: list[Factor], weights: Floats, centred: Floats) -> Partial:
    """Unconditional: the spread between its levels. Conditional: that within the cells of all the other variables."""
    sizes = np.bincount(factor.codes, weights)
    present = np.flatnonzero(sizes)
    between = np.bincount(factor.codes, weights * centred)[present] / np.sqrt(sizes[present])
    cells = combined([each.codes for each in others], len(weights))
    cell_means = np.bincount(cells, weights * centred) / np.maximum(np.bincount(cells, weights), 1e-300)
    within = np.bincount(factor.codes, weights * (centred - cell_means[cells]) ** 2)[present]
    levels = zip(present, between.tolist(), np.sqrt(within).tolist(), strict=True)
    return Partial(
        factor.name,
        float(np.sqrt(between @ between)),
        float(np.sqrt(within.sum())),
        tuple(PartialLevel(factor.levels[code], *values) for code, *values in levels),
    )


def _banded(measure: Measure, weights: Floats) -> Factor:
    """In fifths of the list."""
    cuts = np.unique(np.quantile(measure.values, np.arange(1, _BANDS) / _BANDS, weights=weights, method="inverted_cdf"))
    names = (*(f"up to {cut:.6g}" for cut in cuts), f"over {cuts[-1]:.6g}")
    return Factor(measure.name, names, np.searchsorted(cuts, measure.values))
