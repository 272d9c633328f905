"""The whole adjustment of one group, which the full sample and every replicate go through alike.

Arrays start with an axis of samples. Respondents' weights add up to 1 in each.
"""

from dataclasses import dataclass

import numpy as np

from mht_cli.arrays import Bools, Floats
from mht_cli.errors import NoSolutionError
from mht_cli.questionnaire.continuum.positions import Positions, Steps
from mht_cli.questionnaire.continuum.prediction import Evidence, predict
from mht_cli.questionnaire.groups import Group
from mht_cli.questionnaire.plan import Plan
from mht_cli.questionnaire.weighting.answers import answer_matrix
from mht_cli.questionnaire.weighting.raking import find_raking
from mht_cli.questionnaire.weighting.tilt import Tilt
from mht_cli.sampling.calibration import Calibration
from mht_cli.sampling.status import Status

_TRACE = 1e-4
"""Of their design weights, kept by those whom a replicate left out, in case a level has nobody else."""
_BLENDS = (0.25, 0.5, 0.75, 1.0)


@dataclass(frozen=True)
class Raked:
    base: Floats
    """The design weights, or those that the raking had to start from."""
    calibrated: Floats
    targets: Floats
    ceilings: Floats | None
    list_totals: Floats
    """What the design weights of the list add up to."""
    response_rates: Floats | None
    refusals: Floats
    eased: Bools
    """Whether the sample had to be brought nearer to the full one before it could be raked."""


class Adjustment:
    def __init__(self, group: Group, plan: Plan) -> None:
        self.group, self.plan = group, plan
        roster, respondents = group.roster, group.respondents
        self.raking, self.notes = find_raking(roster, plan.margins)
        self._list_weights = roster.list_weight
        self._base = self._list_weights[respondents] / self._list_weights[respondents].sum()
        self._targets = self.raking.targets(self._list_weights[None])[0]
        efforts = roster.efforts.take(respondents) if roster.efforts and plan.method == "continuum" else None
        self.steps = Steps.of(efforts, group.units)

        self.raked = self._rake(self._list_weights[None], self._list_weights[None, respondents])
        self.naive, self.calibrated = self._base, self.raked.calibrated[0]
        self._check_cap()
        self.response_rate = None if self.raked.response_rates is None else float(self.raked.response_rates[0])
        self.everybody_responded = self.response_rate is not None and self.response_rate > 1 - 1e-12
        self.positions, self.frame_alone = self._positions(self.raked), self._frame_alone(self.raked)[0]
        self.tilt = self._find_tilt() if self.steps.count > 1 and not self.everybody_responded else None
        self.final = self._tilted(self.raked)[0]
        self.total = group.population_size or float(self.raked.list_totals[0])

    def evidence(self) -> Evidence | None:
        """What the full sample shows of each of the tilt's columns."""
        return self._evidence(self.tilt, self.raked, self.positions) if self.tilt else None

    def replicate(self, list_weights: Floats, respondent_weights: Floats) -> tuple[Floats, Bools]:
        """Final weights that add up to each sample's own total, and which samples were eased."""
        raked = self._rake(list_weights, respondent_weights)
        return self._tilted(raked) * (self.group.population_size or raked.list_totals[:, None]), raked.eased

    def _rake(self, list_weights: Floats, respondent_weights: Floats) -> Raked:
        group, roster = self.group, self.group.roster
        list_totals, reached = list_weights.sum(axis=1), respondent_weights.sum(axis=1)
        # A replicate can hold none of a small group. It then weighs nothing, in the full sample's proportions.
        list_weights = np.where(list_totals[:, None] > 0, list_weights, self._list_weights)
        base = np.where(reached[:, None] > 0, respondent_weights, self._base)
        base /= base.sum(axis=1, keepdims=True)
        shares = list_weights / list_weights.sum(axis=1, keepdims=True)
        rates, refusals = None, np.zeros(len(base))
        if roster.whole_list:
            rates = np.maximum(1 - shares @ ~roster.responded, 1e-6)
            refusals = refusals if roster.status is None else shares @ (roster.status == Status.REFUSAL)
        elif group.list_size:
            rates = np.full(len(base), group.units.sum() / group.list_size)
            list_totals = list_totals / rates
        ceilings = None if self.plan.cap is None else base * self.plan.cap * (1 if rates is None else rates[:, None])
        targets, calibrated, eased = self.raking.targets(shares), np.empty_like(base), np.zeros(len(base), dtype=bool)
        for sample in range(len(base)):
            weights = self._met(base[sample], targets[sample], None if ceilings is None else ceilings[sample])
            if weights is None:
                base[sample], targets[sample], weights, eased[sample] = self._eased(base[sample], targets[sample])
                if ceilings is not None:
                    ceilings[sample] = np.inf
            calibrated[sample] = weights
        return Raked(base, calibrated, targets, ceilings, list_totals, rates, refusals, eased)

    def _met(self, base: Floats, targets: Floats, ceiling: Floats | None) -> Floats | None:
        return self.raking.calibration.weights(base, targets, ceiling)

    def _eased(self, base: Floats, targets: Floats) -> tuple[Floats, Floats, Floats, bool]:
        """Without the cap; then with a trace of everybody; then ever nearer to the full sample, which can be raked."""
        for of_base, of_targets in [(0, 0), (_TRACE, 0), *zip(_BLENDS, _BLENDS, strict=True)]:
            start, goal = base + of_base * (self._base - base), targets + of_targets * (self._targets - targets)
            if (weights := self._met(start, goal, None)) is not None:
                return start, goal, weights, of_targets > 0
        raise NoSolutionError("the raking did not converge.", "merge small levels of the frame and the margins.")

    def _check_cap(self) -> None:
        if self.raked.ceilings is None or np.isfinite(self.raked.ceilings).all():
            return
        rate = 1.0 if self.raked.response_rates is None else self.raked.response_rates[0]
        if (self.plan.cap or 0) < 1 / rate:
            raise NoSolutionError(
                f"--cap {self.plan.cap:g} cannot be met: to stand for the whole list, the design weights must grow by "
                f"{1 / rate:.3g} on average.",
                f"raise --cap above {1 / rate:.3g}.",
            )
        raise NoSolutionError(
            f"--cap {self.plan.cap:g} cannot be met along with the frame and the margins. With no cap, some design "
            f"weights grow by {(self.calibrated / self._base).max() / rate:.3g}.",
            "raise --cap, or merge the levels of the frame and the margins that responded least.",
        )

    def _positions(self, raked: Raked) -> Positions:
        progress = self.steps.progress(raked.base, raked.calibrated, raked.response_rates, raked.refusals)
        return self.steps.positions(progress, raked.calibrated, self.raking.calibration, self.plan.constants)

    def _frame_alone(self, raked: Raked) -> Floats:
        alone: Calibration | None = self.raking.to_frame_alone
        if alone is None:
            return raked.calibrated if self.raking.has_frame else raked.base
        width = self.raking.frame.width
        found = [alone.weights(base, targets[:width]) for base, targets in zip(raked.base, raked.targets, strict=True)]
        return np.array([base if each is None else each for each, base in zip(found, raked.base, strict=True)])

    def _find_tilt(self) -> Tilt | None:
        answers, answered = answer_matrix(self.group.roster, self.group.respondents, self.calibrated)
        if not answers.width:
            return None
        return Tilt(answers, answered, self.raking.calibration, self.calibrated, float(self.positions.size[0]))

    def _evidence(self, tilt: Tilt, raked: Raked, positions: Positions) -> Evidence:
        samples, respondents = raked.base.shape
        trends = tilt.totals((positions.features * raked.calibrated[:, None]).reshape(-1, respondents))
        frame_shifts = np.zeros((samples, trends.shape[1]))
        if self.raking.has_frame:
            frame_shifts = tilt.totals(self._frame_alone(raked) - raked.base)
        return positions.evidence(tilt.columns, trends.reshape(samples, 2, -1), frame_shifts)

    def _tilted(self, raked: Raked) -> Floats:
        if self.tilt is None:
            return raked.calibrated
        positions = self.positions if raked is self.raked else self._positions(raked)
        prediction = predict(self._evidence(self.tilt, raked, positions), positions.reach, self.plan.constants)
        tilted = self.tilt.factors(prediction.shifts, raked.calibrated)
        tilted *= raked.calibrated
        for sample, start in enumerate(tilted):
            weights = self._met(
                start, raked.targets[sample], None if raked.ceilings is None else raked.ceilings[sample]
            )
            tilted[sample] = raked.calibrated[sample] if weights is None else weights
        return tilted
