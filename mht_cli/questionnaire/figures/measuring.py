"""One batch of figures, over a group's respondents or over some of them, with errors and intervals."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from mht_cli.arrays import Floats, Ints
from mht_cli.questionnaire.figures.appraisal import Appraisal, appraise, spreads_of
from mht_cli.questionnaire.figures.errors import Errors
from mht_cli.questionnaire.figures.estimands import Estimands, Item, divided
from mht_cli.questionnaire.figures.intervals import Confidence
from mht_cli.questionnaire.figures.replication import replicated_errors
from mht_cli.questionnaire.weighted_group import WeightedGroup
from mht_cli.sampling.quantiles import Distribution

_ROUNDING = 1e-13


@dataclass(frozen=True)
class Uncertainty:
    errors: Errors
    unknown: Floats
    missing: float
    """The nonrespondents' share of the list, known or assumed."""
    confidence: Confidence
    arms: Floats
    """(2, columns): how far the interval reaches below and above the estimate."""


@dataclass(frozen=True)
class Measured:
    values: Floats
    """(3, columns): naive, calibrated and corrected. NaN where nobody is in the base."""
    uncertainty: Uncertainty | None = None


@dataclass(frozen=True)
class Measurement:
    figures: Measured
    totals: Measured | None
    """Of the same columns' tops."""
    members: Floats
    """(columns,): for a class, its respondents."""
    answered: Floats
    """(items,)."""


class Measurer:
    def __init__(self, weighted: WeightedGroup, items: Sequence[Item]) -> None:
        self._weighted, self._items, self._adjustment = weighted, items, weighted.adjustment
        adjustment = weighted.adjustment
        self._weights = np.array([adjustment.naive, adjustment.calibrated, adjustment.final])
        self._quantiles = np.array(adjustment.plan.quantiles)
        self._everybody = self._estimands(np.arange(len(adjustment.final)))
        self._appraisal: Appraisal | None = None
        self._pull: Errors | None = None
        if adjustment.plan.level is not None and self._everybody.tops.width:
            self._appraisal = appraise(adjustment, self._everybody)
            if (linearisation := weighted.linearisation) and (pull := linearisation.pull(self._appraisal)):
                self._pull = linearisation.errors(pull)

    def measure(self, rows: Ints | None = None) -> Measurement:
        """`rows` are among the respondents; None is all of them."""
        adjustment, units = self._adjustment, self._adjustment.group.units
        estimands = self._everybody if rows is None else self._estimands(rows)
        tops, bottoms = estimands.totals(self._weights)
        ratios = divided(tops, bottoms)
        # A share of everybody is 1, whatever the order in which its sums were rounded.
        figures = Measured(np.where(self._everybody.are_shares & (ratios > 1 - _ROUNDING), 1, ratios))
        totals = Measured(tops * adjustment.total) if self._weighted.has_totals else None
        confidence = self._weighted.confidence(estimands.rows)
        if confidence and self._appraisal:
            figures, totals = self._with_uncertainty(estimands, self._appraisal, confidence, figures, totals)
        for columns, distribution in estimands.distributions:
            self._as_quantiles(figures, columns, distribution, estimands.rows)
        members = estimands.tops.totals(units[None, estimands.rows])[0]
        return Measurement(figures, totals, members, estimands.answered @ units[estimands.rows])

    def _estimands(self, rows: Ints) -> Estimands:
        group, final = self._adjustment.group, self._adjustment.final
        return Estimands.of(group.roster, self._items, group.respondents[rows], rows, final[rows], self._quantiles)

    def _with_uncertainty(
        self, estimands: Estimands, whole: Appraisal, confidence: Confidence, figures: Measured, totals: Measured | None
    ) -> tuple[Measured, Measured | None]:
        adjustment, linearisation, replicates = (
            self._adjustment,
            self._weighted.linearisation,
            self._weighted.replicates,
        )
        within = estimands is not self._everybody
        values = estimands.linearised(adjustment.final) if within else whole.values
        # Part of the respondents is taken to be as far from its nonrespondents as the whole, in its own spread.
        spread = np.nan_to_num(divided(spreads_of(estimands, values, adjustment.calibrated), whole.spreads))
        unknown, total_errors = whole.unknown * spread, None
        if replicates:
            errors, total_errors = replicated_errors(replicates, estimands, adjustment.final * adjustment.total)
        else:
            assert linearisation
            influence = linearisation.influence_within(estimands, values) if within else linearisation.influence(whole)
            errors = linearisation.errors(influence)
            if self._pull:
                errors.add(self._pull.parts, spread**2)
        halves = confidence.half_widths(np.sqrt(errors.variances), unknown)
        arms = np.where(self._everybody.are_shares, self._share_arms(estimands, figures, confidence, halves), halves)
        reach = adjustment.positions.reach
        missing = reach.unreached + reach.refusers
        uncertainty = Uncertainty(errors, unknown, missing, confidence, self._above_zero(arms, figures))
        figures = replace(figures, uncertainty=uncertainty)
        return figures, totals and self._uncertain_totals(estimands, figures, totals, total_errors)

    def _share_arms(self, estimands: Estimands, figures: Measured, confidence: Confidence, halves: Floats) -> Floats:
        group, weights = self._adjustment.group, self._adjustment.final[estimands.rows]
        base = estimands.bottoms != 0
        sizes = divided((base @ weights) ** 2, base @ (weights**2 / group.units[estimands.rows]))
        sizes = np.nan_to_num(sizes, nan=1)[estimands.item] / max(group.unsampled[1], 1e-300)
        return confidence.share_arms(np.nan_to_num(figures.values[2]), halves, sizes)

    def _uncertain_totals(
        self, estimands: Estimands, figures: Measured, totals: Measured, errors: Errors | None
    ) -> Measured:
        """A total is the figure, times its base's share of the respondents, times the weights' total."""
        adjustment, linearisation, own = self._adjustment, self._weighted.linearisation, figures.uncertainty
        assert own
        means = np.nan_to_num(figures.values[2])
        sizes = (estimands.answered @ adjustment.final[estimands.rows])[estimands.item] * adjustment.total
        unknown, bases, base = own.unknown * sizes, None, estimands.item
        if not (estimands is self._everybody and estimands.answered.all()):
            distinct, base = estimands.bases(len(adjustment.final))
            bases = appraise(adjustment, distinct)
            unknown = np.hypot(unknown, means * adjustment.total * bases.unknown[base])
        if errors is None:
            assert linearisation
            errors = own.errors.scaled(sizes)
            errors.add(linearisation.of_total[None], means * sizes, np.zeros_like(base))
            if bases:
                errors.add(linearisation.errors(linearisation.influence(bases)).parts, means * adjustment.total, base)
        # The interval keeps the lean of the figure's own.
        halves = own.confidence.half_widths(np.sqrt(errors.variances), unknown)
        from_figure = own.confidence.half_widths(np.sqrt(own.errors.variances), own.unknown) * sizes
        kept = np.minimum(np.nan_to_num(divided(halves, from_figure), nan=1), 1)
        arms = np.sqrt((own.arms * sizes * kept) ** 2 + np.maximum(halves**2 - from_figure**2, 0))
        arms = self._above_zero(arms, totals)
        return replace(totals, uncertainty=replace(own, errors=errors, unknown=unknown, arms=arms))

    def _above_zero(self, arms: Floats, measured: Measured) -> Floats:
        return np.array(
            [np.where(self._everybody.never_negative, np.fmin(arms[0], measured.values[2]), arms[0]), arms[1]]
        )

    def _as_quantiles(self, figures: Measured, columns: slice, distribution: Distribution, rows: Ints) -> None:
        """Turn shares below a quantile into the quantile, in place, by Woodruff's inversion."""
        weights, probabilities = self._weights[:, rows], self._quantiles
        figures.values[:, columns] = [distribution.quantiles(each, probabilities) for each in weights]
        if (own := figures.uncertainty) is None:
            return
        errors = np.sqrt(own.errors.variances[columns])

        def arms(halves: Floats) -> Floats:
            ends = distribution.quantiles(weights[2], probabilities + np.outer([-1, 1], halves))
            return np.asarray(np.abs(np.nan_to_num(ends - figures.values[2, columns])))

        halves = own.confidence.half_widths(errors, own.unknown[columns])
        own.arms[:, columns] = arms(halves)
        own.unknown[columns] *= np.nan_to_num(divided(own.arms[:, columns].mean(axis=0), halves))
        sampling = own.confidence.t * errors
        own.errors.rescale(columns, -np.nan_to_num(divided(arms(sampling).mean(axis=0), sampling)))
