"""Rake the full sample or a replicate of it. The respondents' weights add up to 1."""

from dataclasses import dataclass

import numpy as np

from mht_cli.arrays import Floats
from mht_cli.errors import NoSolutionError
from mht_cli.questionnaire.groups import Group
from mht_cli.questionnaire.plan import Plan
from mht_cli.questionnaire.weighting.raking import find_raking
from mht_cli.sampling.calibration import Calibration
from mht_cli.sampling.model_matrix import ModelMatrix
from mht_cli.sampling.roster import Measure
from mht_cli.sampling.status import Status

_TRACE = 1e-4
"""Of their design weights, kept by those whom a replicate left out, in case a level has nobody else."""
_BLENDS = (0.25, 0.5, 0.75, 1.0)


@dataclass(frozen=True)
class Raked:
    calibration: Calibration
    base: Floats
    """The design weights, or those that the raking had to start from."""
    calibrated: Floats
    inverse_gram: Floats
    rank: int
    targets: Floats
    ceiling: Floats | None
    list_total: float
    """What the design weights of the list add up to."""
    response_rate: float | None
    refusals: float
    eased: bool
    """Whether the sample had to be brought nearer to the full one before it could be raked."""

    def residuals(self, values: Floats) -> Floats:
        return self.calibration.residuals(self.inverse_gram, self.calibrated, values)


class Raker:
    def __init__(self, group: Group, plan: Plan) -> None:
        self._group, self._cap, roster = group, plan.cap, group.roster
        self.raking, self.notes = find_raking(roster, group.respondents, plan.margins)
        refused = np.zeros(len(roster), bool) if roster.status is None else roster.status == Status.REFUSAL
        outcomes = [Measure("missing", (~roster.responded).astype(float)), Measure("refused", refused.astype(float))]
        self.list_columns = ModelMatrix(len(roster), [*self.raking.frame.terms, *outcomes])
        weights = roster.list_weight
        self._totals = self.list_columns.totals(weights[None])[0]
        self._base = weights[group.respondents] / weights[group.respondents].sum()
        self.full = self.rake(self._totals, self._base)
        self._check_cap()

    def rake(self, totals: Floats, weights: Floats) -> Raked:
        """From the list's totals of `list_columns`, and the respondents' design weights."""
        group, calibration, list_total, reached = self._group, self.raking.calibration, float(totals[0]), weights.sum()
        # A replicate can hold none of a small group. It then weighs nothing, in the full sample's proportions.
        totals, base = totals if list_total > 0 else self._totals, weights / reached if reached > 0 else self._base
        rate, refusals, targets = None, 0.0, self.raking.targets(totals[:-2])
        if group.roster.whole_list:
            rate, refusals = max(1 - float(totals[-2] / totals[0]), 1e-6), float(totals[-1] / totals[0])
        elif group.list_size:
            rate = float(group.units.sum()) / group.list_size
            list_total /= rate
        ceiling = None if self._cap is None else base * (self._cap * (rate or 1))
        calibrated, eased = calibration.weights(base, targets, ceiling), False
        if calibrated is None:
            ceiling, (base, targets, calibrated, eased) = None, self._eased(base, targets)
        inverse, rank = calibration.inverse_gram(calibrated)
        return Raked(calibration, base, calibrated, inverse, rank, targets, ceiling, list_total, rate, refusals, eased)

    def to_frame_alone(self, raked: Raked) -> Floats:
        """The weights without the margins."""
        if self.raking.to_frame_alone is None:
            return raked.calibrated if self.raking.has_frame else raked.base
        weights = self.raking.to_frame_alone.weights(raked.base, raked.targets[: self.raking.frame.width])
        return raked.base if weights is None else weights

    def _eased(self, base: Floats, targets: Floats) -> tuple[Floats, Floats, Floats, bool]:
        """Without the cap; then with a trace of everybody; then ever nearer to the full sample, which can be raked."""
        full_targets = self.raking.targets(self._totals[:-2])
        uncapped = [] if self._cap is None else [(0.0, 0.0)]
        for of_base, of_targets in [*uncapped, (_TRACE, 0), *zip(_BLENDS, _BLENDS, strict=True)]:
            start, goal = base + of_base * (self._base - base), targets + of_targets * (full_targets - targets)
            if (weights := self.raking.calibration.weights(start, goal)) is not None:
                return start, goal, weights, of_targets > 0
        raise NoSolutionError("the raking did not converge.", "merge small levels of the frame and the margins.")

    def _check_cap(self) -> None:
        if self._cap is None or self.full.ceiling is not None:
            return
        growth = 1 / (self.full.response_rate or 1)
        if self._cap < growth:
            raise NoSolutionError(
                f"--cap {self._cap:g} cannot be met: to stand for the whole list, the design weights must grow by "
                f"{growth:.3g} on average.",
                f"raise --cap above {growth:.3g}.",
            )
        raise NoSolutionError(
            f"--cap {self._cap:g} cannot be met along with the frame and the margins. With no cap, some design "
            f"weights grow by {(self.full.calibrated / self._base).max() * growth:.3g}.",
            "raise --cap, or merge the levels of the frame and the margins that responded least.",
        )
