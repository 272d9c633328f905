"""Signs that the figures should not be taken at face value."""

from collections.abc import Iterator

import numpy as np
from scipy.optimize import minimize
from scipy.special import chdtrc

from mht_cli.arrays import Floats
from mht_cli.deconvolution.diagnostics.misfit import LEVEL
from mht_cli.deconvolution.kernels.normal import log_chance
from mht_cli.notice import Notice
from mht_cli.wording import counted
from mht_cli.z_scores.effects import Effects
from mht_cli.z_scores.sample import Sample

_FEW = 100
_CENTRE = 1.5
_WIDE, _SHIFTED = 1.05, 0.15
_WEAK_EFFECT, _MANY_WEAK = 1.5, 0.15
_NEAR_ZERO, _HUGE = 0.1, 50


def few_selected(selected: int) -> Iterator[Notice]:
    if selected < _FEW:
        yield Notice(
            "few_selected",
            f"Only {counted(selected, 'score')} passed the threshold, and the method is meant for hundreds or more. "
            "Go by the intervals, not the estimates.",
        )


def odd_scores(sample: Sample, threshold: float) -> Iterator[Notice]:
    """Numbers that fit the model, and yet may not be z-scores."""
    if not sample.folded and len(sample.scores) >= _FEW and 0 <= sample.scores[0] < min(_NEAR_ZERO, threshold):
        yield Notice(
            "unsigned_scores",
            "The scores reach down to 0 and never cross it. If they are absolute values, pass --tail both. If they "
            "are chi-squares or logarithms of p-values, the figures mean nothing: turn them into z-scores.",
        )
    if huge := len(sample.above(_HUGE)):
        yield Notice(
            "huge_scores",
            f"The total signal takes at face value {counted(huge, 'score')} more than {_HUGE} from 0, up to "
            f"{sample.scores[-1]:g}. If that is a code for a missing value, name it in --na-values.",
        )


def wide_null(sample: Sample) -> Iterator[Notice]:
    """A null wider than N(0, 1) is exactly a mixture of small effects, so the fit test cannot see it."""
    central = sample.scores[np.abs(sample.scores) <= _CENTRE]
    if len(central) < _FEW:
        return
    reach = sample.boundary(_CENTRE)
    first, second = 0.0 if sample.folded else float(central.mean()), float(np.mean(central**2))

    def deviance(parameters: Floats) -> float:
        mean, sd = parameters
        inside = log_chance(-reach / sd, reach / sd, np.array(mean / sd))
        return float((second - 2 * mean * first + mean**2) / sd**2 + 2 * (np.log(sd) + inside))

    standard = np.array([0.0, 1.0])
    best = minimize(deviance, standard, bounds=[(-3, 3), (0.2, 5)])
    mean, sd = best.x
    if (sd > _WIDE or abs(mean) > _SHIFTED) and chdtrc(2, len(central) * (deviance(standard) - best.fun)) < LEVEL:
        yield Notice(
            "wide_null",
            f"The central scores have mean {round(mean, 2) + 0:.2f} and standard deviation {sd:.2f}, not 0 and 1. "
            "That is read as many small, real effects. If it is the null itself, from correlation or confounding, "
            "the false discovery rate is wrong, and as a rule too low: standardise the scores by those figures.",
        )


def weak_effects(effects: Effects, threshold: float, effect: float) -> Iterator[Notice]:
    """Without the central scores, this is the only sign of a wide null."""
    weak = np.maximum(effects.exceeds(effect) - effects.exceeds(_WEAK_EFFECT), 0)
    share = effects.sum(weak, threshold) / len(effects.sample.above(threshold))
    if share > _MANY_WEAK:
        yield Notice(
            "weak_effects",
            f"{share:.0%} of the selected scores count as true discoveries with effects below {_WEAK_EFFECT:g}. A null "
            "wider than N(0, 1) would look the same, and the false discovery rate would then be too low. Give all "
            "the scores, so that their centre can be checked, or raise --effect.",
        )
