"""Sampling errors by linearisation. With v a figure's linearised value, and e its residual on the calibration,

    respondent's part = w e + pull,        list member's part = d (x - mean x)' B,

where B regresses v on the frame x, whose shares the list only estimates. The pull is the respondent's influence on the
predicted shift. A finite population shrinks the two parts by different amounts, since the chance in who responds stays.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mht_cli.arrays import Floats
from mht_cli.questionnaire.figures.appraisal import Appraisal
from mht_cli.questionnaire.figures.errors import Errors
from mht_cli.questionnaire.figures.estimands import Estimands
from mht_cli.questionnaire.groups import Sampling
from mht_cli.questionnaire.weighting.adjustment import Adjustment
from mht_cli.sampling.variance import deviations, sums_by

_FLOATS_WORTH_KEEPING = 25_000_000


@dataclass(frozen=True)
class Influence:
    of_respondents: Floats
    """(columns, respondents)."""
    of_frame: Floats
    """(columns, the frame's width): B."""


class Linearisation:
    def __init__(self, adjustment: Adjustment, sampling: Sampling) -> None:
        self._adjustment, self._sampling, self._raking = adjustment, sampling, adjustment.raking
        self._list_shares = adjustment.group.roster.list_weight / adjustment.group.roster.list_weight.sum()

    def influence(self, appraisal: Appraisal) -> Influence:
        """With the weights' tilt held still."""
        frame = appraisal.coefficients[:, : self._raking.frame.width]
        return Influence(appraisal.residuals * self._adjustment.final, frame)

    def influence_within(self, estimands: Estimands, values: Floats) -> Influence:
        adjustment, calibration = self._adjustment, self._raking.calibration
        weighted = np.zeros((len(values), len(adjustment.final)))
        weighted[:, estimands.rows] = values * adjustment.calibrated[estimands.rows]
        coefficients = calibration.coefficients(adjustment.raked.inverse_gram, weighted)
        residuals = calibration.fitted(-coefficients)
        residuals[:, estimands.rows] += values
        residuals *= adjustment.final
        return Influence(residuals, coefficients[:, : self._raking.frame.width])

    def pull(self, appraisal: Appraisal) -> Influence | None:
        adjustment, prediction, width = self._adjustment, appraisal.prediction, self._raking.frame.width
        if adjustment.tilt is None:
            return None
        moved = appraisal.columns.spreads[:, None] > 0
        pulls = (prediction.trend_gains[0] * moved) @ adjustment.features
        pulls *= appraisal.residuals
        pulls -= (pulls @ adjustment.calibrated)[:, None]
        pulls *= adjustment.calibrated
        if not self._raking.has_frame:
            return Influence(pulls, np.zeros((len(pulls), width)))
        values, residuals, coefficients = appraisal.values, appraisal.residuals, appraisal.coefficients
        if alone := self._raking.to_frame_alone:
            inverse = alone.inverse_gram(adjustment.frame_alone)[0]
            coefficients = alone.coefficients(inverse, values * adjustment.frame_alone)
            residuals = values - alone.fitted(coefficients)
        gains, naive = prediction.frame_gains[0][:, None] * moved, adjustment.naive
        pulls += gains * (residuals * adjustment.frame_alone - (values - (values @ naive)[:, None]) * naive)
        return Influence(pulls, gains * coefficients[:, :width])

    def errors(self, influence: Influence) -> Errors:
        group, design = self._adjustment.group, self._sampling.design
        of_list, of_respondents = np.sqrt(group.unsampled)
        draws = len(design.multiplicity)
        totals = sums_by(design.draw_of_entry[group.respondents], influence.of_respondents, draws)
        totals *= of_respondents
        if self._raking.has_frame and of_list:
            totals += self._of_list(influence.of_frame * of_list)
        return Errors(deviations(design, totals), self._sampling.keys)

    def _of_list(self, coefficients: Floats) -> Floats:
        """(columns, draws)."""
        frame, design = self._raking.frame, self._sampling.design
        # The frame's first column is the constant.
        coefficients[:, 0] -= coefficients @ self._adjustment.raked.targets[: frame.width]
        if self._frame_by_draw is not None:
            return coefficients @ self._frame_by_draw
        return sums_by(design.draw_of_entry, frame.times(coefficients) * self._list_shares, len(design.multiplicity))

    @cached_property
    def _frame_by_draw(self) -> Floats | None:
        """(the frame's width, draws): each draw's part of the list's shares, if that is not too large to keep."""
        frame, design = self._raking.frame, self._sampling.design
        if frame.width * max(frame.entries, len(design.multiplicity)) > _FLOATS_WORTH_KEEPING:
            return None
        return sums_by(design.draw_of_entry, frame.columns() * self._list_shares, len(design.multiplicity))

    @cached_property
    def of_total(self) -> Floats:
        """The parts of the relative error in the weights' total, which a population size fixes."""
        design = self._sampling.design
        shares = self._list_shares[None] * (self._adjustment.group.population_size is None)
        return deviations(design, sums_by(design.draw_of_entry, shares, len(design.multiplicity))).ravel()
