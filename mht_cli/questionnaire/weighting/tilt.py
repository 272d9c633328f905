"""Factors on the calibrated weights that move every answer's mean by its predicted shift.

    factor = 1 + e' lambda,    lambda = (S + ridge)^-1 shifts,

where e holds a respondent's residuals on the calibration, and S is their covariance. This is the least change that
meets the shifts. The ridge lets those give way that clash, or that only a handful of respondents could meet.
"""

import numpy as np
from numpy.typing import NDArray

from mht_cli.arrays import Floats, Ints
from mht_cli.questionnaire.continuum.positions import Columns
from mht_cli.questionnaire.weighting.raked import Raked
from mht_cli.sampling.factor import Factor
from mht_cli.sampling.model_matrix import ModelMatrix, Precision

_RIDGE = 0.02
_RIDGE_IN_RESPONDENTS = 2.0
_FACTORS = (0.25, 4.0)
_REPEATS = 0.98
_FIXED = 1e-9
"""The part of an answer's variance below which the calibration is taken to fix it."""


class Tilt:
    """Works on v = (y - mean) / answered, which is 0 for a blank: a change of weights moves the mean by its total."""

    def __init__(self, answers: ModelMatrix, answered: Floats, raked: Raked, size: float) -> None:
        self._answers, weights = answers, raked.calibrated
        self.names = [term.name for term in answers.terms]
        self._starts = np.array([span.start for span in answers.spans])
        widths = [span.stop - span.start for span in answers.spans]
        self._term = np.repeat(np.arange(len(widths)), widths)
        self._answered = np.where(answered > 0, answered, np.inf)[self._term]
        is_class = np.array([isinstance(term, Factor) for term in answers.terms])[self._term]
        self._means = answers.totals(weights[None])[0] / self._answered * is_class

        covariance = self._centred(self._centred(answers.gram(weights)).T)
        variances = np.diag(covariance).copy()
        crossed = self._centred(raked.calibration.crossed(answers, weights))
        covariance -= crossed.T @ raked.inverse_gram @ crossed
        left = np.where(np.diag(covariance) > _FIXED * np.maximum(variances, 1e-6), np.diag(covariance), 0)
        bases, shares = answered[self._term], np.where(is_class, self._means, np.nan)
        self.columns = Columns(np.sqrt(left * bases), bases, shares, self._term)

        pairs = [(self.names[one], self.names[other]) for one, other in _repeating(covariance, left, self._term)]
        self.repeats = [pair for pair in dict.fromkeys(pairs) if pair[0] != pair[1]]
        varying, free = (np.bincount(self._term, each > 1e-12) > 0 for each in (variances, left))
        self.fixed = list(dict.fromkeys(self.names[at] for at in np.flatnonzero(varying & ~free)))

        # One respondent moves a share by about 1 / size, and a number by that many standard deviations.
        reach = np.where(is_class, 1 / self._answered**2, variances)
        covariance[np.diag_indices_from(covariance)] += _RIDGE * left + _RIDGE_IN_RESPONDENTS * reach / size + 1e-12
        self._inverse = np.linalg.inv(covariance)

    def totals(self, weights: NDArray[Precision]) -> Floats:
        """Of v: from (batch, respondents) to (batch, columns)."""
        return self._centred(self._answers.totals(weights))

    def moves(self, shifts: Floats, precision: type[Precision]) -> NDArray[Precision]:
        """(samples, respondents): v' lambda, for (samples, columns) of shifts in standard deviations."""
        slopes = (shifts * self.columns.spreads) @ self._inverse / self._answered
        slopes -= np.add.reduceat(slopes * self._means, self._starts, axis=1)[:, self._term]
        return self._answers.times(slopes.astype(precision))

    def _centred(self, totals: Floats) -> Floats:
        bases = np.add.reduceat(totals, self._starts, axis=1)[:, self._term]
        return np.asarray((totals - self._means * bases) / self._answered)


def tilted(raked: Raked, moves: NDArray[Precision]) -> Floats:
    """The weights under one sample's factors, raked again so that they meet the targets exactly."""
    start = np.clip(1 + raked.residuals(np.asarray(moves[None], float))[0], *_FACTORS) * raked.calibrated
    weights = raked.calibration.weights(start, raked.targets, raked.ceiling)
    return raked.calibrated if weights is None else weights


def _repeating(covariance: Floats, variances: Floats, term: Ints) -> list[tuple[int, int]]:
    """Pairs of terms in which every column of one is all but a column of the other."""
    spreads = np.sqrt(np.where(variances > 0, variances, np.inf))
    alike = np.abs(covariance) > _REPEATS * np.outer(spreads, spreads)
    starts = np.flatnonzero(np.diff(term, prepend=-1))
    matched = np.add.reduceat(np.logical_or.reduceat(alike, starts, axis=1), starts, axis=0, dtype=int)
    whole = (matched == np.bincount(term, variances > 0)[:, None]) & (matched > 0)
    return [(int(one), int(other)) for one, other in np.argwhere(np.triu(whole | whole.T, 1))]
