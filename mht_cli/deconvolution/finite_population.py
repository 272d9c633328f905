"""What is gained when the sample is a fair part of its population.

The profile and the bootstrap treat the population as endless. With N members, a share's variance is less by S^2 / N,
where S^2 is the variance of the class's indicator that the margins leave unexplained. The chance in who responds stays.
"""

import numpy as np

from mht_cli.arrays import Floats
from mht_cli.deconvolution.analysis import Analysis
from mht_cli.sampling.design_effect import DesignEffect

_SMALL_FRACTION = 0.05
"""Below this, replicates are left as drawn with replacement, as is usual, with zeros for the PSUs that they omit."""


def residual_squares(analysis: Analysis, predictors: Floats, weights: Floats, squares: Floats) -> Floats:
    """For each class, sum(squares * residual^2), where its indicator is regressed on `predictors` with `weights`."""
    by_class = analysis.cells.by_class
    slopes = np.linalg.lstsq((predictors * weights) @ predictors.T, by_class(predictors * weights))[0]
    explained = ((predictors * squares) @ predictors.T @ slopes - 2 * by_class(predictors * squares)) * slopes
    return np.asarray(np.maximum(by_class(squares) + explained.sum(axis=0), 0))


def calibrated_on(analysis: Analysis) -> Floats:
    """(predictors, cells): a constant, and the margins that this survey was held to."""
    margins = analysis.model.problem.constraints.margin_rows(analysis.cells)[: 0 if analysis.borrowed else None]
    return np.vstack([np.ones(len(analysis.cells)), margins])


def unexplained_by_margins(analysis: Analysis, inflated: Floats) -> Floats:
    """(classes,): the part of each indicator's variance, among the `inflated` counts, that calibration leaves."""
    predictors = calibrated_on(analysis)
    left, whole = (residual_squares(analysis, each, inflated, inflated) for each in (predictors, predictors[:1]))
    return np.asarray(np.divide(left, whole, out=np.zeros_like(left), where=whole > 0))


def counted_range(members: Floats, respondents: float, population: float, everyone: float | None = None) -> Floats:
    """(classes, 2): the shares that are possible at all, since each respondent is one member of the population.

    `members` of `respondents` are in each class. For shares within a domain, `everyone` counts those outside it too.
    """
    unknown = max(population - (respondents if everyone is None else everyone), 0)
    return np.asarray(np.column_stack([members, members + unknown]) / (respondents + unknown))


def spared_by_population(analysis: Analysis, level: float, design: DesignEffect, inflated: Floats) -> Floats:
    """(classes,): `narrowed`'s factor for shares among the `inflated` counts, times their population's size."""
    # The budgets allow for the worst of several design effects, and only the share's own is sure to be spared.
    labels, used = analysis.cells.classes.levels, design.and_efforts_of(analysis.profile.design)
    own = np.array([used.shares.get(label, 1) / used.of_share(label) for label in labels])
    return np.asarray(analysis.profile.budgets(level, design) * own * unexplained_by_margins(analysis, inflated))


def narrowed(intervals: Floats, estimates: Floats, spared: Floats, possible: Floats) -> Floats:
    """Intervals, (classes, 2), for a finite population.

    Each end's squared reach loses `spared` times p (1 - p) at that end. The reach is from the estimate, or from the
    middle if that is further. Part of it is what the efforts leave undetermined, and the longer a reach, the less it
    is shortened, so this errs on the wide side.
    """
    reach = np.maximum(np.abs(intervals - estimates[:, None]), np.diff(intervals) / 2)
    shortened = reach - np.sqrt(np.maximum(reach**2 - spared[:, None] * intervals * (1 - intervals), 0))
    ends = np.clip(intervals + shortened * [1, -1], possible[:, :1], possible[:, 1:])
    return np.column_stack([np.minimum(ends[:, 0], estimates), np.maximum(ends[:, 1], estimates)])


def replicate_variance_kept(analysis: Analysis, variances: Floats, naive_variances: Floats) -> Floats:
    """(classes,): the part of each share's variance, over replicates of the design, that a finite population leaves.

    The design's variance of a full-response share is at least the naive share's, times the response rate.
    """
    observed = analysis.own_observed
    fraction = observed.respondents.sum() / (analysis.population_size or np.inf)
    if fraction < _SMALL_FRACTION:
        return np.ones_like(variances)
    fraction /= np.average(observed.dispersion, weights=observed.totals)
    spared = fraction * naive_variances * unexplained_by_margins(analysis, analysis.inflated)
    kept = np.clip(1 - np.divide(spared, variances, out=np.ones_like(spared), where=variances > 0), 1 - fraction, 1)
    return np.asarray(kept * (not analysis.is_full_count))
