"""Fit the continuum's constants to trials, by the error and the predictive likelihood of its shifts."""

from dataclasses import astuple, fields, replace

import numpy as np
from scipy.optimize import minimize

from mht_cli.questionnaire.continuum.constants import Constants
from mht_cli.questionnaire.continuum.prediction import Evidence, predict
from mht_cli.questionnaire.groups import split
from mht_cli.questionnaire.plan import Plan
from mht_cli.questionnaire.weighting.adjustment import Adjustment

START = Constants(0.3, 0.3, 1.5, 0.5, 0.5, 0.2)
_REACHES = (0.75, 1.0, 1.25, 1.5, 1.75, 2.0, 2.5)
"""The evidence depends on this constant alone, so it is found at these values and interpolated."""
_BY_COLUMN = ("trends", "size", "frame_shifts", "evenness", "question", "independence")
_TOLERATED = 1.15
_PENALTY = 10
"""On the square of the amount by which a survey's squared error, over raking's, exceeds _TOLERATED."""
_WIDTH_COST = 0.035
"""On an interval's width over the textbook one."""


class Observed:
    """A trial's scored columns: what the respondents show, and how far the truth lies from the calibrated shares."""

    def __init__(self, trial):
        self.trial, plan = trial, Plan(level=None)
        (group,) = split(trial.roster, plan)
        adjustments = [Adjustment(group, replace(plan, constants=replace(START, reach=each))) for each in _REACHES]
        first, questions = adjustments[0], [each for each in trial.roster.questions if each.levels]
        self.usable = first.tilt is not None and bool(trial.truths)
        if not self.usable:
            return
        self.kept = np.array([each.name in trial.truths for each in questions])[first.tilt.columns.question]
        self.evidence = [each.evidence for each in adjustments]
        self.spreads = first.tilt.columns.spreads[self.kept]
        gaps, shares = [], []
        for question in (each for each in questions if each.name in trial.truths):
            totals = np.bincount(question.codes[group.respondents] + 1, first.calibrated)[1:]
            gaps.append(trial.truths[question.name] - totals / totals.sum())
            shares.append(np.full(len(totals), 1 / len(totals)))
        self.gaps, self.shares = np.concatenate(gaps), np.concatenate(shares)
        self.chance = (1 - first.response_rate) / self.evidence[0].size[0, self.kept]


class Objective:
    def __init__(self, observed):
        width = max(len(each.gaps) for each in observed)

        def padded(arrays):
            return np.array([np.pad(each, [(0, width - len(each))] + [(0, 0)] * (each.ndim - 1)) for each in arrays])

        def scored(evidence, kept):
            return replace(evidence, **{name: padded(getattr(evidence, name)[:, kept]) for name in _BY_COLUMN})

        self._grid = [
            Evidence.joined([scored(each.evidence[at], each.kept) for each in observed]) for at in range(len(_REACHES))
        ]
        self._gaps, self._spreads, self._shares, self._chance = (
            padded([getattr(each, name) for each in observed]) for name in ("gaps", "spreads", "shares", "chance")
        )
        self._sizes = self._grid[0].size
        # Each row of the scores counts alike, each survey alike in its row, and each question alike in its survey.
        units = sorted({(each.trial.row, each.trial.survey) for each in observed})
        self._unit = np.array([units.index((each.trial.row, each.trial.survey)) for each in observed])
        rows = [row for row, _ in units]
        self._importance = np.array([1 / rows.count(row) / len(set(rows)) for row in rows])
        self._shares /= np.bincount(self._unit, self._shares.sum(axis=1))[self._unit, None]

    def __call__(self, values):
        constants = Constants(*values)
        at = min(np.searchsorted(_REACHES, constants.reach, "right"), len(_REACHES) - 1)
        part = (constants.reach - _REACHES[at - 1]) / (_REACHES[at] - _REACHES[at - 1])
        prediction = predict(_between(self._grid[at - 1], self._grid[at], part), constants)
        errors = self._gaps - prediction.shifts * self._spreads
        ratios = self._mean(errors**2) / self._mean(self._gaps**2)
        free = self._spreads > 0
        variances = np.where(free, prediction.variances + self._chance, 1)
        surprise = free * (np.log(variances) + errors**2 / variances / np.where(free, self._spreads, 1) ** 2) / 2
        surprise += _WIDTH_COST * np.sqrt(variances * self._sizes) * free
        return self._importance @ (ratios + _PENALTY * np.maximum(ratios - _TOLERATED, 0) ** 2 + self._mean(surprise))

    def _mean(self, values):
        return np.bincount(self._unit, (values * self._shares).sum(axis=1))


def fit(observed):
    bounds = [(_REACHES[0], _REACHES[-1]) if field.name == "reach" else (0.01, 1) for field in fields(Constants)]
    objective = Objective([each for each in observed if each.usable])
    found = minimize(objective, astuple(START), method="L-BFGS-B", bounds=bounds, options={"ftol": 1e-6})
    return Constants(*(round(float(value), 2) for value in found.x))


def _between(one, other, part):
    pairs = {field.name: (getattr(one, field.name), getattr(other, field.name)) for field in fields(one)}
    return Evidence(**{name: a if a.dtype.kind == "i" else a + part * (b - a) for name, (a, b) in pairs.items()})
