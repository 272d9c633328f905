"""What the continuum says of each figure over all respondents: how much stays unknown, and how steep its trend is.

The unknown is the prediction's own error, plus whatever part of the predicted shift the one weight did not make.
"""

from dataclasses import dataclass

import numpy as np

from mht_cli.arrays import Floats
from mht_cli.questionnaire.continuum.constants import RESPONSE_RATES
from mht_cli.questionnaire.continuum.positions import Columns
from mht_cli.questionnaire.continuum.prediction import Evidence, Prediction, predict
from mht_cli.questionnaire.figures.estimands import Estimands
from mht_cli.questionnaire.weighting.adjustment import Adjustment

_GAP_WITHOUT_EFFORTS = 0.17
"""How far the nonrespondents typically lie from the respondents, in standard deviations, where no trend shows."""
_POLL_GAP = 0.14
"""The least unknown, in standard deviations, at a poll's response rate. It admits the gap of 11 points in graduates
between the respondents to Pew's survey of May 2013 and their population."""
_POLL_RATE = 0.1
_FIXED = 1e-6


@dataclass(frozen=True)
class Appraisal:
    """Arrays have a first axis of columns."""

    values: Floats
    """The figures' linearised values, for each respondent."""
    coefficients: Floats
    """Of those on the calibration's constraints."""
    residuals: Floats
    columns: Columns
    evidence: Evidence
    prediction: Prediction
    unknown: Floats
    """A standard deviation, in the figure's units."""
    spreads: Floats
    """Of the answers themselves."""


def spreads_of(estimands: Estimands, values: Floats, weights: Floats) -> Floats:
    """The standard deviation of `values` among those who answered, in the figure's units."""
    own = weights[estimands.rows]
    squares = np.array([(row * own) @ row for row in values])
    return np.asarray(np.sqrt((estimands.answered @ own)[estimands.item] * squares))


def appraise(adjustment: Adjustment, estimands: Estimands) -> Appraisal:
    calibration, weights, positions = adjustment.raking.calibration, adjustment.calibrated, adjustment.positions
    values = estimands.linearised(adjustment.final)
    coefficients = calibration.coefficients(adjustment.raked.inverse_gram, values * weights)
    residuals = calibration.fitted(-coefficients)
    residuals += values
    whole, left = spreads_of(estimands, values, weights), spreads_of(estimands, residuals, weights)
    answered = (estimands.answered @ weights)[estimands.item]
    shares = np.where(estimands.are_shares, estimands.ratios(weights[None])[0], np.nan)
    columns = Columns(np.where(left > _FIXED * whole, left, 0), answered, shares, estimands.question)
    trends = (adjustment.features * weights) @ residuals.T
    evidence = positions.evidence(columns, trends, values @ (adjustment.frame_alone - adjustment.naive))
    prediction = predict(evidence, adjustment.plan.constants)
    variances = prediction.variances[0]
    if adjustment.steps.count == 1:
        variances = (_GAP_WITHOUT_EFFORTS * positions.reach.refusers) ** 2 * evidence.evenness[0]
    variances = np.maximum(variances, _least_unknown(adjustment) ** 2 * evidence.evenness[0])
    unmade = prediction.shifts[0] * columns.spreads - values @ (adjustment.final - weights)
    unknown = np.sqrt(variances * columns.spreads**2 + unmade**2) * (columns.spreads > 0)
    if adjustment.everybody_responded or (adjustment.response_rate is None and adjustment.plan.method == "calibration"):
        unknown = np.zeros_like(unknown)
    return Appraisal(values, coefficients, residuals, columns, evidence, prediction, unknown, whole)


def _least_unknown(adjustment: Adjustment) -> float:
    """Below the rates that the constants were fitted to. Attempts with no list could be a poll's."""
    if adjustment.response_rate is None:
        efforts = adjustment.group.roster.efforts
        return 0 if efforts and efforts.kind == "panel" else _POLL_GAP
    return float(np.interp(adjustment.response_rate, [_POLL_RATE, RESPONSE_RATES[0]], [_POLL_GAP, 0]))
