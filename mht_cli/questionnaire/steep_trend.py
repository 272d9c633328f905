"""Trends with effort of which more may carry over to the nonrespondents than the continuum's interval allows."""

from statistics import NormalDist

import numpy as np

from mht_cli.arrays import Bools
from mht_cli.questionnaire.continuum.constants import STEEPEST_SLOPE
from mht_cli.questionnaire.continuum.prediction import Evidence, predict
from mht_cli.questionnaire.weighting.adjustment import Adjustment
from mht_cli.wording import listed

_FALSE_ALARMS = 0.05
"""For one yes-or-no question. A questionnaire gets fewer, since one alarm there casts doubt on all its answers."""
_CHANCES = np.linspace(0.1, 1, 19)
"""The range of the paper's grid."""
_FITS = NormalDist().inv_cdf(0.99)


def steep_trend(adjustment: Adjustment) -> str | None:
    """The warning's message."""
    tilt, evidence = adjustment.tilt, adjustment.evidence
    if tilt is None or evidence is None:
        return None
    prediction = predict(evidence, adjustment.plan.constants)
    columns = np.abs(prediction.slopes[0]) - prediction.slope_errors[0] > STEEPEST_SLOPE
    how = "more steeply than in nearly all the real surveys behind this method"
    if not columns.any():
        columns = _are_clear(evidence)
        how = "clearly, and the attempts fall off as if each person had a fixed chance, which is rare in real surveys"
        if not (columns.any() and _fits_fixed_chances(adjustment)):
            return None
    names = list(dict.fromkeys(tilt.names[at] for at in tilt.columns.question[columns]))
    return (
        f"Answers to {listed(names, 5)} change with effort {how}. The correction may fall short, and the interval may "
        "not cover. Compare with `mht estimate --method pooled`, which follows a trend in full, though with no frame."
    )


def _are_clear(evidence: Evidence) -> Bools:
    threshold = -NormalDist().inv_cdf(_FALSE_ALARMS / 2 / max(evidence.independence.sum(), 1) ** 2)
    return np.asarray(evidence.trends[0, :, 0] ** 2 * evidence.size[0] > threshold**2 * evidence.information[0, 0, 0])


def _fits_fixed_chances(adjustment: Adjustment) -> bool:
    """Whether a mixture of geometric distributions, the paper's model, gives the attempts and the response rate."""
    import quadprog

    steps, rate = adjustment.steps, adjustment.response_rate
    # Almost any two attempts fit.
    if steps.kind != "attempts" or steps.count < 3 or rate is None:
        return False
    size = adjustment.positions.size / rate
    shares = np.append(steps.shares(adjustment.naive) * rate, 1 - rate)
    missed = (1 - _CHANCES) ** np.arange(steps.count + 1)[:, None]
    scales = 1 / np.sqrt(shares + 1 / size)
    kernel, observed = np.vstack([missed[:-1] * _CHANCES, missed[-1]]) * scales[:, None], shares * scales
    identity = np.eye(len(_CHANCES))
    mixture = quadprog.solve_qp(kernel.T @ kernel + 1e-7 * identity, kernel.T @ observed, identity, 0 * _CHANCES)[0]
    degrees = steps.count - 1
    # Wilson and Hilferty's cube root makes a chi-square nearly normal.
    root, variance = (size * np.sum((kernel @ mixture - observed) ** 2) / degrees) ** (1 / 3), 2 / (9 * degrees)
    return bool(root < 1 - variance + _FITS * np.sqrt(variance))
