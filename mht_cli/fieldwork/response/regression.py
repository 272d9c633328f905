"""Weighted logistic and linear regressions on the frame, with design-based errors.

The coefficients' covariance is the sandwich H^-1 V H^-1, where H is the information and V the design's covariance of
the score. A variable is tested by Rao and Scott's likelihood ratio.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import expit

from mht_cli.arrays import Floats
from mht_cli.fieldwork.response.predictors import Block, Predictors, independent_columns
from mht_cli.fieldwork.response.results import Coefficient, FTest, Regression, Term
from mht_cli.fieldwork.response.sample import Sample
from mht_cli.fieldwork.response.significance import design_effects, rao_scott, t_test

STAYS_AT = 0.05
_MOST_STEPS = 40
_CONVERGED = 1e-11
_TAME = 5
_ALL = 1 - 1e-6
_INFINITE = 1e7
"""A variance beyond this, for one observation, means that everyone in some level has the same outcome."""


@dataclass(frozen=True)
class Fit:
    sample: Sample
    predictors: Predictors
    blocks: tuple[Block, ...]
    outcome: Floats
    weights: Floats
    """They add up to 1."""
    logistic: bool
    columns: list[int]
    coefficients: Floats
    information: Floats
    deviance: float
    """Up to a constant."""

    @cached_property
    def fitted(self) -> Floats:
        """For every entry, whether or not it has weight."""
        linear = self.predictors.matrix[:, self.columns] @ self.coefficients
        return np.asarray(expit(linear) if self.logistic else linear)[self.predictors.pattern]

    @cached_property
    def inverse(self) -> Floats:
        return np.asarray(np.linalg.inv(self.information), dtype=float)

    @property
    def influence(self) -> Floats:
        """On the coefficients."""
        directions = self.predictors.matrix[:, self.columns] @ self.inverse
        return directions[self.predictors.pattern] * (self.weights * (self.outcome - self.fitted))[:, None]

    @cached_property
    def covariance(self) -> Floats:
        return self.sample.covariance(self.influence)

    @property
    def residual_freedom(self) -> float:
        return max(self.sample.degrees_of_freedom + 1 - len(self.columns), 1.0)

    def without(self, block: Block) -> "Fit":
        others = [each for each in self.blocks if each is not block]
        return fit(self.sample, self.predictors, self.outcome, self.weights, self.logistic, others, self)

    def nearest(self, columns: list[int]) -> Floats:
        """Coefficients for some of the columns, as the quadratic approximation about this fit has them."""
        kept = [self.columns.index(column) for column in columns]
        information = self.information[kept]
        return np.asarray(np.linalg.solve(information[:, kept], information @ self.coefficients), dtype=float)

    def test(self, block: Block) -> FTest | None:
        """None where the other variables repeat this one, even in part, or leave nothing to explain."""
        own = [place for place, column in enumerate(self.columns) if column in block.columns]
        smaller = self.without(block)
        all_explained = self.explained > _ALL and smaller.explained > _ALL
        if not own or len(smaller.columns) + len(own) != len(self.columns) or all_explained:
            return None
        simple = self.inverse[np.ix_(own, own)]
        effects = np.sort(design_effects(simple, self.covariance[np.ix_(own, own)]))
        # An infinite coefficient has no residuals to show its design effect, so it takes that of the weights.
        infinite = int((np.linalg.eigvalsh(simple) > _INFINITE).sum()) if self.logistic else 0
        effects[:infinite] = self.weights**2 @ (1 / self.sample.roster.units)
        return rao_scott(smaller.deviance - self.deviance, effects, self.residual_freedom, per_effect=False)

    @cached_property
    def explained(self) -> float:
        spread = self.weights @ (self.outcome - self.weights @ self.outcome) ** 2
        return max(float(1 - self.weights @ (self.outcome - self.fitted) ** 2 / spread), 0.0)


def fit(
    sample: Sample,
    predictors: Predictors,
    outcome: Floats,
    weights: Floats,
    logistic: bool,
    blocks: Sequence[Block] | None = None,
    larger: Fit | None = None,
) -> Fit:
    """The outcome must vary among those with weight. A `larger` fit, with more blocks, saves most of the work."""
    blocks, weights = tuple(predictors.blocks if blocks is None else blocks), weights / weights.sum()
    sizes, totals = predictors.sums(weights), predictors.sums(weights * outcome)
    columns, present, start = (
        [0, *(column for block in blocks for column in block.columns)],
        np.flatnonzero(sizes),
        None,
    )
    matrix, sizes, totals = predictors.matrix[np.ix_(present, np.array(columns))], sizes[present], totals[present]
    if larger and set(columns) <= set(larger.columns):
        start = larger.nearest(columns)
    else:
        kept = independent_columns(matrix, sizes)
        matrix, columns = matrix[:, kept], [columns[place] for place in kept]
    found = _logistic(matrix, sizes, totals, start) if logistic else _linear(matrix, sizes, totals)
    return Fit(sample, predictors, blocks, outcome, weights, logistic, columns, *found)


def describe(model: Fit, variable: str, label: str | None, stepwise: bool) -> Regression:
    """Stepwise, the least telling variable goes until every one left has a p-value below STAYS_AT."""
    while True:
        tests = [model.test(block) for block in model.blocks]
        p_values = [test.p_value if test else 1.0 for test in tests]
        if not stepwise or max(p_values, default=0) < STAYS_AT:
            break
        model = model.without(model.blocks[len(p_values) - 1 - int(np.argmax(p_values[::-1]))])
    terms = tuple(_term(model, block, test) for block, test in zip(model.blocks, tests, strict=True))
    return Regression(variable, label, "logit" if model.logistic else "identity", model.explained, terms)


def _term(model: Fit, block: Block, test: FTest | None) -> Term:
    coefficients = []
    for level, column in zip(block.levels, block.columns, strict=True):
        place = model.columns.index(column) if column in model.columns else None
        if place is None or (model.logistic and model.inverse[place, place] > _INFINITE):
            coefficients.append(Coefficient(level, None, None, None))
            continue
        value = float(model.coefficients[place]) / block.unit
        error = float(np.sqrt(model.covariance[place, place])) / block.unit
        coefficients.append(Coefficient(level, value, error, t_test(value, error, model.residual_freedom)))
    return Term(block.variable, block.reference, test, tuple(coefficients))


def _linear(matrix: Floats, sizes: Floats, totals: Floats) -> tuple[Floats, Floats, float]:
    information = matrix.T @ (matrix * sizes[:, None])
    mean = totals.sum()
    # Centred, so that the deviances of a number far from zero still differ by more than their rounding.
    score = matrix.T @ (totals - mean * sizes)
    coefficients = np.asarray(np.linalg.solve(information, score), dtype=float)
    deviance = -float(coefficients @ score)
    coefficients[0] += mean
    return coefficients, information, deviance


def _logistic(matrix: Floats, sizes: Floats, totals: Floats, start: Floats | None) -> tuple[Floats, Floats, float]:
    """Newton's method, with steps halved where they overshoot."""

    def deviance_at(coefficients: Floats) -> float:
        linear = matrix @ coefficients
        return float(2 * (sizes @ np.logaddexp(0, linear) - totals @ linear))

    # From near an infinite coefficient, Newton's steps would be wild.
    coefficients = np.zeros(matrix.shape[1]) if start is None or np.abs(start).max() > _TAME else start
    deviance = deviance_at(coefficients)
    for _ in range(_MOST_STEPS):
        chances = expit(matrix @ coefficients)
        information = matrix.T @ (matrix * (sizes * chances * (1 - chances))[:, None]) + 1e-14 * np.eye(len(matrix.T))
        score = matrix.T @ (totals - sizes * chances)
        step = np.linalg.solve(information, score)
        if step @ score < _CONVERGED:
            return coefficients + step, information, deviance_at(coefficients + step)
        while (after := deviance_at(coefficients + step)) > deviance + _CONVERGED:
            step /= 2
        coefficients, deviance = coefficients + step, after
    return coefficients, information, deviance
