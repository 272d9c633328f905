"""Each respondent's place among the efforts, net of what the calibration explains. The first axis is of samples."""

from dataclasses import dataclass

import numpy as np

from mht_cli.arrays import Floats, Ints
from mht_cli.questionnaire.continuum.constants import Constants
from mht_cli.questionnaire.continuum.prediction import Evidence
from mht_cli.questionnaire.continuum.reach import Progress, Reach, assumed_response_rate, find_reach, projected_yield
from mht_cli.sampling.calibration import Calibration
from mht_cli.sampling.roster import Efforts


@dataclass(frozen=True)
class Columns:
    """Answers whose residuals have been measured. Each array has one value a column."""

    spreads: Floats
    """The residual's standard deviation among those who answered; 0 where the calibration fixes the answer."""
    answered: Floats
    """Their share of the respondents."""
    shares: Floats
    """The figure, if it is a share; otherwise NaN."""
    question: Ints

    def standardised(self, values: Floats) -> Floats:
        return np.asarray(values / np.where(self.spreads > 0, self.spreads, np.inf))

    @property
    def independence(self) -> Floats:
        classes = np.bincount(self.question, self.spreads > 0)[self.question]
        return np.asarray((self.spreads > 0) * np.where(classes > 1, 1 - 1 / np.maximum(classes, 1), 1))


@dataclass(frozen=True)
class Positions:
    reach: Reach
    features: Floats
    """(samples, 2, respondents): the residuals of the reach's features."""
    information: Floats
    size: Floats
    explained: Floats

    def evidence(self, columns: Columns, trends: Floats, frame_shifts: Floats) -> Evidence:
        """`trends` is (samples, 2, columns), and both are in the answers' own units."""
        return Evidence(
            trends=columns.standardised(trends).transpose(0, 2, 1),
            information=self.information,
            size=self.size[:, None] * columns.answered,
            explained=self.explained,
            frame_shifts=columns.standardised(frame_shifts),
            evenness=np.nan_to_num(np.clip(4 * columns.shares * (1 - columns.shares), 0, 1), nan=1)[None],
            question=columns.question[None],
            independence=columns.independence[None],
        )


@dataclass(frozen=True)
class Steps:
    """The respondents' efforts, from 0 for the easiest. Without efforts that differ, there is one step."""

    of_respondent: Ints
    count: int
    kind: str
    units: Floats

    @classmethod
    def of(cls, efforts: Efforts | None, units: Floats) -> "Steps":
        if efforts is None or np.ptp(efforts.values) == 0:
            return cls(np.zeros(len(units), dtype=np.int64), 1, "none", units)
        steps = efforts.values - 1 if efforts.kind == "attempts" else efforts.most - efforts.values
        return cls(steps.astype(np.int64), efforts.most, efforts.kind, units)

    def progress(self, base: Floats, calibrated: Floats, rates: Floats | None, refusals: Floats) -> Progress:
        yields = projected_yield(self._shares(base), self.kind) if self.count > 1 else np.zeros(len(base))
        rates = assumed_response_rate(yields) if rates is None else rates
        return Progress(self._shares(calibrated), rates, yields * rates, refusals)

    def positions(
        self, progress: Progress, calibrated: Floats, calibration: Calibration, constants: Constants
    ) -> Positions:
        reach = find_reach(progress, constants)
        features = reach.features.take(self.of_respondent, axis=2)
        information, predictors = np.empty((len(calibrated), 2, 2)), np.empty(len(calibrated))
        for sample, weights in enumerate(calibrated):
            inverse, rank = calibration.inverse_gram(weights)
            features[sample] -= calibration.fitted(calibration.coefficients(inverse, features[sample] * weights))
            information[sample], predictors[sample] = (features[sample] * weights) @ features[sample].T, rank - 1
        size = 1 / (calibrated**2 @ (1 / self.units))
        variance = (reach.features[:, 0] ** 2 * progress.shares).sum(axis=1)
        left = np.divide(information[:, 0, 0], variance, out=np.ones_like(variance), where=variance > 1e-14)
        return Positions(reach, features, information, size, 1 - left - predictors / size)

    def _shares(self, weights: Floats) -> Floats:
        return np.array([np.bincount(self.of_respondent, row, self.count) for row in weights], dtype=float)
