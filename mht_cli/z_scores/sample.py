"""Which scores a file holds: all of them, or only those beyond some cut. The wrong answer would bias everything."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from mht_cli.arrays import Floats
from mht_cli.errors import InputError
from mht_cli.z_scores.results import LARGEST_THRESHOLD, Holds, Question

LOWEST_EDGE = -4.0
"""Scores below this are only counted, so it does not matter if they were capped."""
_ROUNDINGS = (0.1, 0.01, 0.001)
_EDGE_LEVEL = 1e-4
_EDGE_SCORES = (5, 50)
_CENTRE = 1.0
_FEWEST_TO_JUDGE = 8
_LARGEST_SCORE = 1e100


@dataclass(frozen=True)
class Sample:
    scores: Floats
    """Sorted, and turned so that the selected ones are the largest: negated, or absolute if `folded`."""
    folded: bool
    rounding: float
    """The step to which the scores were rounded; 0 if it is too fine to matter."""
    holds: Holds
    cut: float
    """No score above this is missing."""

    def above(self, threshold: float) -> Floats:
        return self.scores[np.searchsorted(self.scores, threshold, side="right") :]

    def boundary(self, threshold: float) -> float:
        """What a score had to exceed, before it was rounded, to be above the threshold."""
        if not self.rounding or math.isinf(threshold):
            return threshold
        if self.folded and threshold < 0:
            return 0.0
        return (math.floor(threshold / self.rounding + 1e-6) + 0.5) * self.rounding


def sample_of(scores: Floats, question: Question) -> Sample:
    _check_scale(scores)
    folded, rounding = question.tail == "both", _rounding(scores)
    sizes = np.sort(np.abs(scores))
    turned = sizes if folded else np.sort(scores if question.tail == "upper" else -scores)
    centre_cut = _starts_abruptly(sizes, 0, rounding)
    side_cut = not folded and turned[0] > LOWEST_EDGE and _starts_abruptly(turned, -math.inf, rounding)
    hollow, one_sided = centre_cut or sizes[0] >= _CENTRE, side_cut or (not folded and turned[0] >= 0)
    holds = question.holds or ("selected" if hollow or one_sided else "all")
    if holds == "all":
        if centre_cut or side_cut:
            raise InputError("the scores start abruptly, so some seem to have been left out.", "drop --holds all.")
        return Sample(turned, folded, rounding, holds, -math.inf)
    # A file that was selected in both tails is whole only on the far side of its hollow.
    beyond = turned[turned > 0] if hollow else turned
    return Sample(turned, folded, rounding, holds, _cut(beyond, question, rounding))


def _cut(scores: Floats, question: Question, rounding: float) -> float:
    threshold = question.threshold
    if not len(scores):
        return threshold or 0.0
    least = float(scores[0])
    # Some scores that round to the least one may have been cut, so it is given up.
    start = least if rounding else round(math.ceil(least * 1e4 - 1) / 1e4, 4)
    if threshold is None:
        return min(start, LARGEST_THRESHOLD)
    if least <= threshold:
        return threshold if question.holds else start
    if _starts_abruptly(scores, threshold, rounding):
        raise InputError(
            f"the scores start abruptly at a distance of {least:g} from 0, so those between the threshold, "
            f"{threshold:g}, and there seem to have been left out.",
            f"pass the threshold that selected them, or one of {start:g} or more; or give all the scores.",
        )
    return threshold


def _starts_abruptly(scores: Floats, bound: float, rounding: float) -> bool:
    """Whether the lowest scores are too close together to be all that there are above `bound`.

    The lower tail is steepest when every effect is the same, so that is the case tested.
    """
    count = min(len(scores), int(np.clip(len(scores) // 5, *_EDGE_SCORES)))
    quantile, highest = ndtri(count / (len(scores) + 1)), scores[count - 1]
    spread, room = highest - scores[0] + rounding, highest - bound
    if spread >= room:
        return False
    chance = (ndtr(quantile) - ndtr(quantile - spread)) / (ndtr(quantile) - ndtr(quantile - room))
    return bool(chance ** (count - 1) < _EDGE_LEVEL)


def _rounding(scores: Floats) -> float:
    for step in _ROUNDINGS:
        # Single precision, as in some Stata and Parquet files, still counts as rounded.
        if np.allclose(scores, np.round(scores / step) * step, rtol=2e-7, atol=1e-9):
            return step
    return 0.0


def _check_scale(scores: Floats) -> None:
    if len(scores) >= _FEWEST_TO_JUDGE and scores.min() >= 0 and scores.max() <= 1:
        raise InputError(
            "every score is between 0 and 1, as p-values are and z-scores are not.",
            "name the z-scores with --score, or turn one-sided p-values into them: scipy.stats.norm.isf(p).",
        )
    if (largest := np.abs(scores).max()) > _LARGEST_SCORE:
        raise InputError(f"a score of size {largest:g} is no z-score.", "if it means missing, name it in --na-values.")
