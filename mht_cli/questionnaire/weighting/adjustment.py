"""The whole adjustment of one group, which the full sample and every replicate go through alike."""

from collections.abc import Iterable, Sequence

import numpy as np

from mht_cli.arrays import Floats
from mht_cli.questionnaire.continuum.positions import Steps
from mht_cli.questionnaire.continuum.prediction import Evidence, predict
from mht_cli.questionnaire.groups import Group
from mht_cli.questionnaire.plan import Plan
from mht_cli.questionnaire.weighting.answers import answer_matrix
from mht_cli.questionnaire.weighting.raked import Raked, Raker
from mht_cli.questionnaire.weighting.tilt import Tilt, tilted
from mht_cli.sampling.model_matrix import Precision


class Adjustment:
    """`naive`, `calibrated` and `final` are the respondents' weights, each adding up to 1."""

    def __init__(self, group: Group, plan: Plan) -> None:
        self.group, self.plan, self._raker = group, plan, Raker(group, plan)
        self.raking, self.notes, self.raked = self._raker.raking, self._raker.notes, self._raker.full
        self.naive, self.calibrated, self.response_rate = (
            self.raked.base,
            self.raked.calibrated,
            self.raked.response_rate,
        )
        self.frame_alone = self._raker.to_frame_alone(self.raked)
        self.total = group.population_size or self.raked.list_total
        self.everybody_responded = self.response_rate is not None and self.response_rate > 1 - 1e-12

        efforts = group.roster.efforts if plan.method == "continuum" else None
        self.steps = Steps.of(efforts.take(group.respondents) if efforts else None, group.units)
        self.positions, self.features = self.steps.positions(self.raked, plan.constants)
        self.tilt = self._find_tilt() if self.steps.count > 1 and not self.everybody_responded else None
        self.evidence, self.final = None, self.calibrated
        if self.tilt:
            self.evidence = self._evidence(self.tilt, [self.raked], np.float64)
            self.final = tilted(
                self.raked, self.tilt.moves(predict(self.evidence, plan.constants).shifts, np.float64)[0]
            )

    def replicate(self, list_weights: Floats, respondent_weights: Iterable[Floats]) -> tuple[Floats, int]:
        """(samples, respondents): final weights that add up to each sample's own total; and how many were eased."""
        samples = list(map(self._raker.rake, self._raker.list_columns.totals(list_weights), respondent_weights))
        weights: Iterable[Floats] = (raked.calibrated for raked in samples)
        if self.tilt:
            # Single precision halves the time, and its rounding is nothing beside a replicate's own departure.
            shifts = predict(self._evidence(self.tilt, samples, np.float32), self.plan.constants).shifts
            weights = map(tilted, samples, self.tilt.moves(shifts, np.float32))
        final = np.empty((len(samples), len(self.final)))
        for row, raked, own in zip(final, samples, weights, strict=True):
            np.multiply(own, self.group.population_size or raked.list_total, out=row)
        return final, sum(raked.eased for raked in samples)

    def _find_tilt(self) -> Tilt | None:
        answers, answered = answer_matrix(self.group.roster, self.group.respondents, self.calibrated)
        return Tilt(answers, answered, self.raked, self.positions.size) if answers.width else None

    def _evidence(self, tilt: Tilt, samples: Sequence[Raked], precision: type[Precision]) -> Evidence:
        """Each sample has three rows of weights to total the answers by: two for the trend, one for the frame."""
        rows, positions = np.empty((len(samples), 3, len(self.naive)), precision), []
        for own, raked in zip(rows, samples, strict=True):
            found, features = self.steps.positions(raked, self.plan.constants)
            own[:2], own[2] = features * raked.calibrated, self._raker.to_frame_alone(raked) - raked.base
            positions.append(found)
        totals = tilt.totals(rows.reshape(-1, len(self.naive))).reshape(len(samples), 3, -1)
        pairs = zip(positions, totals, strict=True)
        return Evidence.joined([each.evidence(tilt.columns, own[:2], own[2]) for each, own in pairs])
