"""Each answer's mean over the list, less its calibrated mean, in standard deviations of its residual.

An answer's residual is linear in the two features x of `reach`, with coefficients

    beta ~ N(0, scale^2 diag(slope_spread, first_spread)^2),

and a question's scale is one of SCALES, averaged by evidence. With F, from 0 to 1, for how much of the efforts the
calibration explains, and d for the shift that the frame made,

    shift = carry_over (m + F u) beta'x_unreached  +  frame_carry_over min(scale, 1) d.

The second term holds because what ties an answer to the known causes of nonresponse ties it to unknown ones too. It
fades where the efforts show that no trend is left.

The variance is the trend's own, plus scale (u refusers_spread (1 - 0.85 F))^2 for the refusers. A trend that stands
clear of its noise may carry over far more than carry_over says, so that part of it counts as a further error. A share
near 0 or 1 has less room to differ, so its variance shrinks with its evenness.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np

from mht_cli.arrays import Floats, Ints
from mht_cli.questionnaire.continuum.constants import Constants

_RUNGS = np.arange(-2, 5)
SCALES = np.exp(0.55 * _RUNGS)
_LOG_PRIOR = -(_RUNGS**2) / 3
_EXPLAINS_MUCH = 0.025
"""The part of the positions' variance at which F is 1 - 1/e."""
_EXPLAINED_GAP = 0.85
"""The most of the refusers' gap that a calibration is taken to remove."""
_LARGEST_FRAME_GAP = 0.25
"""Keeps d in bounds for an answer that nearly repeats the frame, and so has almost no residual."""


@dataclass(frozen=True)
class Evidence:
    """A column is a class's indicator, or a number. Every array has a first axis of samples."""

    trends: Floats
    """(samples, columns, 2): the covariances of each standardised residual with the features."""
    information: Floats
    """(samples, 2, 2): the covariance of the features' residuals."""
    size: Floats
    """(samples, columns): Kish's effective number of those who answered."""
    explained: Floats
    """The part of the positions' variance that the calibration explains, beyond chance."""
    unreached: Floats
    refusers: Floats
    beyond: Floats
    """(samples, 2). These three are the reach's."""
    frame_shifts: Floats
    """(samples, columns)."""
    evenness: Floats
    """(samples, columns): 4 p (1 - p) for a share p, and 1 for a number."""
    question: Ints
    """(samples, columns). A question's columns share a scale."""
    independence: Floats
    """(samples, columns): what a column's evidence counts for, as L classes hold only L - 1 contrasts."""

    @classmethod
    def joined(cls, parts: Sequence["Evidence"]) -> "Evidence":
        return cls(*(np.concatenate([getattr(part, field.name) for part in parts]) for field in fields(cls)))


@dataclass(frozen=True)
class Prediction:
    """(samples, columns) unless it says otherwise."""

    shifts: Floats
    variances: Floats
    """Of the list's mean about the prediction, apart from chance in who responded."""
    slopes: Floats
    """The posterior mean of the trend's first coefficient."""
    slope_errors: Floats
    trend_gains: Floats
    """(samples, columns, 2): the derivative of the shift in the trends."""
    frame_gains: Floats


def predict(evidence: Evidence, constants: Constants) -> Prediction:
    framed = 1 - np.exp(-np.maximum(evidence.explained, 0) / _EXPLAINS_MUCH)
    spreads = np.array([constants.slope_spread, constants.first_spread])
    # Along these axes, the prior and the evidence are both diagonal.
    strengths, axes = np.linalg.eigh(evidence.information * np.outer(spreads, spreads))
    axes = axes * spreads[:, None]
    size = evidence.size[..., None]
    scores = size * evidence.trends @ axes
    # (samples, columns, scales, 2): the variance of beta.
    posterior = SCALES[:, None] ** 2 / (
        1 + SCALES[:, None] ** 2 * (size * np.maximum(strengths, 0)[:, None])[:, :, None]
    )

    def through(values: Floats) -> Floats:
        return np.asarray(posterior[..., 0] * values[..., :1] + posterior[..., 1] * values[..., 1:])

    fits = (through(scores**2) + np.log(posterior[..., 0] * posterior[..., 1] / SCALES**4)) / 2
    chances = _scale_chances(fits, evidence)

    def mean(values: Floats) -> Floats:
        return np.asarray((chances * values).sum(axis=2))

    like_unreached = evidence.unreached + framed * evidence.refusers
    loadings = (like_unreached[:, None] * evidence.beyond)[:, None, :] @ axes
    full = through(scores * loadings)
    missing = np.maximum(evidence.unreached + evidence.refusers, 1e-12)[:, None]
    bounded = np.tanh(evidence.frame_shifts / missing / _LARGEST_FRAME_GAP)
    carried = constants.frame_carry_over * np.minimum(SCALES, 1)
    shifts = constants.carry_over * full + (_LARGEST_FRAME_GAP * missing * bounded)[..., None] * carried
    shift = mean(shifts)

    spread = constants.refusers_spread * (1 - _EXPLAINED_GAP * framed)
    noise = mean(through(loadings**2) + (full - mean(full)[..., None]) ** 2)
    clear = np.maximum(mean(full) ** 2 - noise / 2, 0) * (1 - framed[:, None])
    of_refusers = (evidence.refusers * spread)[:, None] ** 2 * (chances @ SCALES)
    slopes = through(scores * axes[:, None, 0])
    # The trends move the shift directly, and through the evidence for each scale.
    gains = constants.carry_over * loadings * np.einsum("scl,scla->sca", chances, posterior)
    gains += scores * np.einsum("scl,scla->sca", chances * (shifts - shift[..., None]), posterior)
    return Prediction(
        shifts=shift,
        variances=(noise + clear) * np.sqrt(evidence.evenness) + of_refusers * evidence.evenness,
        slopes=mean(slopes),
        slope_errors=np.sqrt(mean(through(axes[:, None, 0] ** 2) + (slopes - mean(slopes)[..., None]) ** 2)),
        trend_gains=size * gains @ axes.transpose(0, 2, 1),
        frame_gains=(chances @ carried) * (1 - bounded**2),
    )


def _scale_chances(fits: Floats, evidence: Evidence) -> Floats:
    """(samples, columns, scales), from each column's log likelihood under each scale."""
    question = evidence.question + (evidence.question.max() + 1) * np.arange(len(fits))[:, None]
    counted = (fits * evidence.independence[..., None]).reshape(-1, len(SCALES))
    pooled = np.column_stack([np.bincount(question.ravel(), column) for column in counted.T]) + _LOG_PRIOR
    chances = np.exp(pooled - pooled.max(axis=1, keepdims=True))
    return np.asarray((chances / chances.sum(axis=1, keepdims=True))[question])
