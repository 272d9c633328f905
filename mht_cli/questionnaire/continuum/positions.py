"""Each respondent's place among the efforts, net of what the calibration explains."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mht_cli.arrays import Floats, Ints
from mht_cli.questionnaire.continuum.constants import Constants
from mht_cli.questionnaire.continuum.prediction import Evidence
from mht_cli.questionnaire.continuum.reach import Progress, Reach, assumed_response_rate, find_reach, projected_yield
from mht_cli.questionnaire.weighting.raked import Raked
from mht_cli.sampling.roster import Efforts

_TOO_MANY_TO_BE_THE_LAST = 8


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

    @cached_property
    def evenness(self) -> Floats:
        return np.asarray(np.nan_to_num(np.clip(4 * self.shares * (1 - self.shares), 0, 1), nan=1))

    @cached_property
    def independence(self) -> Floats:
        classes = np.bincount(self.question, self.spreads > 0)[self.question]
        return np.asarray((self.spreads > 0) * np.where(classes > 1, 1 - 1 / np.maximum(classes, 1), 1))


@dataclass(frozen=True)
class Positions:
    reach: Reach
    information: Floats
    size: float
    explained: float

    def evidence(self, columns: Columns, trends: Floats, frame_shifts: Floats) -> Evidence:
        """Of one sample. `trends` is (2, columns), and both are in the answers' own units."""
        return Evidence(
            trends=columns.standardised(trends).T[None],
            information=self.information[None],
            size=self.size * columns.answered[None],
            explained=np.array([self.explained]),
            unreached=np.array([self.reach.unreached]),
            refusers=np.array([self.reach.refusers]),
            beyond=self.reach.beyond[None],
            frame_shifts=columns.standardised(frame_shifts)[None],
            evenness=columns.evenness[None],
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
        # Where interviews stop dead, so did fieldwork. Attempts that nobody made must not count as having failed.
        stopped = efforts.kind == "attempts" and units[steps == steps.max()].sum() >= _TOO_MANY_TO_BE_THE_LAST
        return cls(steps.astype(np.int64), int(steps.max()) + 1 if stopped else efforts.most, efforts.kind, units)

    def positions(self, raked: Raked, constants: Constants) -> tuple[Positions, Floats]:
        """With (2, respondents): the residuals of the reach's features."""
        projected = projected_yield(self.shares(raked.base), self.kind) if self.count > 1 else 0
        rate = assumed_response_rate(projected) if raked.response_rate is None else raked.response_rate
        weights, shares = raked.calibrated, self.shares(raked.calibrated)
        reach = find_reach(Progress(shares, rate, projected * rate, raked.refusals), constants)
        features = raked.residuals(reach.features.take(self.of_respondent, axis=1))
        weighted = features * weights
        information = np.array([[one @ other for other in features] for one in weighted])
        size, variance = 1 / float((weights / self.units) @ weights), float(reach.features[0] ** 2 @ shares)
        left = information[0, 0] / variance if variance > 1e-14 else 1
        return Positions(reach, information, size, 1 - left - (raked.rank - 1) / size), features

    def shares(self, weights: Floats) -> Floats:
        return np.asarray(np.bincount(self.of_respondent, weights, self.count), dtype=float)
