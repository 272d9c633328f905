"""The survey's own figures: before and after weighting, as the frame predicts them, and under what-ifs."""

from dataclasses import dataclass
from functools import cached_property
from math import hypot

import numpy as np

from mht_cli.arrays import Floats
from mht_cli.fieldwork.response.correction import Corrected, Corrections, FigureName, Request
from mht_cli.fieldwork.response.predictors import Predictors
from mht_cli.fieldwork.response.quantities import Quantity, answer_columns
from mht_cli.fieldwork.response.regression import Fit, describe, fit
from mht_cli.fieldwork.response.results import Gap, KeyFigure, OutsideFigure, Regression, WhatIf
from mht_cli.fieldwork.response.sample import Sample
from mht_cli.fieldwork.response.shift import Calibration
from mht_cli.fieldwork.response.significance import gap, gaps
from mht_cli.fieldwork.response.what_if import PERCENTILES, Standing, what_if
from mht_cli.parallel.progress import counted

MOST_MODELLED_CLASSES = 20


@dataclass(frozen=True)
class Figures:
    sample: Sample
    request: Request
    frame: Predictors | None
    corrections: Corrections
    response_rate: float | None

    def analyse(self) -> tuple[tuple[KeyFigure, ...], tuple[Regression, ...]]:
        figures, regressions = [], []
        for quantity in map(Quantity.of, counted(answer_columns(self.sample.roster), "Questions")):
            if (naive := quantity.values(self.sample.responding)) is None:
                continue
            corrected = [self.corrections.get((quantity.name, label), Corrected()) for label in quantity.labels]
            shifts = self._shifts(quantity, naive, corrected)
            errors = self.sample.errors(quantity.influence(self.sample.responding)).tolist()
            answered = float(self.sample.roster.units @ (quantity.known & self.sample.roster.responded))
            for place, (label, after) in enumerate(zip(quantity.labels, corrected, strict=True)):
                model = self._model(quantity, place)
                if model:
                    regressions.append(describe(model, quantity.name, label, self.request.stepwise))
                value = float(naive[place])
                figures.append(
                    KeyFigure(
                        quantity.name,
                        label,
                        quantity.kind,
                        answered,
                        value,
                        errors[place],
                        after.calibrated,
                        after.estimate,
                        after.standard_error,
                        after.interval,
                        shifts[place],
                        self._outside((quantity.name, label), value, errors[place], after),
                        self._what_if(quantity, value, after, model),
                    )
                )
        return tuple(figures), tuple(regressions)

    @cached_property
    def _calibration(self) -> Calibration | None:
        """None without a frame or margins, and where the frame is too wide to regress on."""
        roster, margins = self.sample.roster, self.request.margins
        if self.frame is None and (roster.frame or roster.frame_numbers or not margins):
            return None
        return Calibration.of(self.sample, self.frame, margins)

    def _shifts(self, quantity: Quantity, naive: Floats, corrected: list[Corrected]) -> list[Gap | None]:
        calibrated = np.array([each.calibrated for each in corrected], dtype=float)
        influence = self._calibration.shift_influence(quantity) if self._calibration else None
        if influence is None or np.isnan(calibrated).any():
            return [None] * len(naive)
        return [*gaps(self.sample, calibrated - naive, influence, naive)]

    def _outside(self, name: FigureName, naive: float, error: float, after: Corrected) -> OutsideFigure | None:
        if name not in self.request.benchmarks:
            return None
        value, its_error = self.request.benchmarks[name]
        corrected = None
        if after.estimate is not None and after.standard_error is not None:
            corrected = gap(self.sample, after.estimate - value, hypot(after.standard_error, its_error))
        return OutsideFigure(value, its_error, gap(self.sample, naive - value, hypot(error, its_error)), corrected)

    def _model(self, quantity: Quantity, place: int) -> Fit | None:
        if self.frame is None or quantity.kind == "ratio" or len(quantity.labels) > MOST_MODELLED_CLASSES:
            return None
        outcome, weights = quantity.tops[:, place], self.sample.responding * quantity.bottom
        if not np.ptp(outcome[weights > 0]):
            return None
        return fit(self.sample, self.frame, outcome, weights, logistic=quantity.kind == "share")

    def _what_if(self, quantity: Quantity, naive: float, after: Corrected, model: Fit | None) -> WhatIf | None:
        if self.response_rate is None or self.response_rate >= 1:
            return None
        sample, request, percentiles = self.sample, self.request, []
        if quantity.kind == "mean":
            weights = sample.responding * quantity.bottom
            percentiles = np.quantile(quantity.tops[:, 0], PERCENTILES, weights=weights, method="inverted_cdf").tolist()
        predicted = float(np.average(model.fitted, weights=sample.listed - sample.responding)) if model else None
        usual = request.move * (1.0 if quantity.kind == "share" else abs(naive))
        standing = Standing(quantity.kind, naive, after.estimate, 1 - self.response_rate, predicted, percentiles)
        return what_if(standing, request.moves.get(quantity.name, usual), request.multiples)
