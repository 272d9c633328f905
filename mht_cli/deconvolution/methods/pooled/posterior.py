"""The negative log posterior of a batch of fits, each one sample under one candidate model.

Given its number of respondents, a cell's efforts are multinomial. The number of nonrespondents is binomial, with the
odds that the cells and the never-responders add up to. So the cells need no intercepts, and an empty one drops out.
"""

from dataclasses import dataclass, fields

import numpy as np

from mht_cli.arrays import Bools, Floats, Ints
from mht_cli.deconvolution.methods.pooled import priors
from mht_cli.deconvolution.methods.pooled.arrow import Arrow
from mht_cli.deconvolution.methods.pooled.layout import Layout
from mht_cli.deconvolution.methods.pooled.outcomes import OutcomeModel, Outcomes
from mht_cli.deconvolution.problem import Problem

_SWITCHED_OFF = 1e-9  # the prior sd of a parameter that a candidate holds at zero
_LEAST_ODDS = 1e-12  # of nonresponse, which many attempts can drive to zero


@dataclass(frozen=True)
class Batch:
    """What differs between the fits. The first axis of each array is the fit."""

    counts: Floats
    """(fits, cells, efforts), effective."""
    cell_shares: Floats
    """(fits, cells), of the respondents."""
    responded: Floats
    missed: Floats
    """The list's effective respondents and nonrespondents; both 0 where it is unknown."""
    never_median: Floats
    """The prior median of never-responders for each respondent; 0 in a model without them."""
    precision: Floats
    """(fits, parameters), of the prior."""

    def take(self, fits: Ints | Bools) -> "Batch":
        return Batch(*(getattr(self, field.name)[fits] for field in fields(self)))


class Posterior:
    def __init__(self, problem: Problem) -> None:
        kernel = problem.kernel
        basis = priors.polynomial_basis(kernel.grid)
        degrees = basis.shape[1]
        effects = min(len(priors.EFFECT_SDS), len(kernel.probabilities) - 1) if kernel.name == "attempts" else 0
        self.model = OutcomeModel(kernel, basis, effects)
        self.layout = Layout(problem.observed.cells, degrees, min(len(priors.TILT_SDS), degrees), effects)
        self.candidates = priors.candidates(
            covariates=bool(problem.observed.cells.covariates),
            effects=effects > 0,
            never_responders=problem.constraints.list_constraint == "at-most",
        )
        self._last: tuple[Floats, Outcomes] | None = None

    def prior_precision(self) -> Floats:
        """(candidates, parameters)."""
        layout, candidates = self.layout, self.candidates
        sds = np.empty((len(candidates), layout.size))
        sds[:, : layout.degrees] = priors.SHAPE_SDS[: layout.degrees]
        effect_sds = priors.EFFECT_SDS[: self.model.effects]
        sds[:, layout.effects] = np.outer(candidates.has_effects, effect_sds)
        sds[:, layout.never] = priors.NEVER_LOG_SD
        for factor, tilts in zip(layout.factors, layout.tilts, strict=True):
            tau = candidates.tau if factor is layout.classes else candidates.covariate_tau
            sds[:, tilts] = np.outer(tau, np.tile(priors.TILT_SDS[: layout.tilt_degrees], factor.groups))
        return np.maximum(sds, _SWITCHED_OFF) ** -2

    def outcomes(self, parameters: Floats) -> Outcomes:
        """The last are kept, since a step starts where the search before it ended."""
        last = self._last
        if last is None or not np.array_equal(last[0], parameters):
            found = self.model.at(self.layout.coefficients(parameters), parameters[:, self.layout.effects])
            self._last = last = parameters.copy(), found
        return last[1]

    def never_responders(self, batch: Batch, parameters: Floats) -> Floats:
        """How many there are for each respondent."""
        return np.asarray(batch.never_median * np.exp(parameters[:, self.layout.never]))

    def value(self, batch: Batch, parameters: Floats) -> Floats:
        outcomes = self.outcomes(parameters)
        efforts = outcomes.efforts / outcomes.response_rate[..., None]
        odds = self._list_odds(batch, parameters, outcomes)
        return np.asarray(
            batch.responded * np.log1p(odds)
            + batch.missed * np.log1p(1 / odds)
            - np.einsum("fce,fce->f", batch.counts, np.log(efforts))
            + np.einsum("fp,fp->f", batch.precision, self._centred(batch, parameters, outcomes) ** 2) / 2
        )

    def derivatives(self, batch: Batch, parameters: Floats, exactness: Floats) -> tuple[Floats, Arrow]:
        """The gradient, and a matrix between the Fisher information (`exactness` 0) and the Hessian (1)."""
        layout, width = self.layout, self.layout.tilt_degrees
        outcomes = self.outcomes(parameters)
        efforts, rate = outcomes.efforts, outcomes.response_rate
        totals = np.einsum("fce->fc", batch.counts)
        exact = exactness[:, None]

        odds = self._list_odds(batch, parameters, outcomes)
        listed = batch.responded + batch.missed
        list_slope = listed / (1 + odds) - batch.missed / odds
        expected = listed / (odds * (1 + odds) ** 2)
        observed = np.maximum(batch.missed / odds**2 - listed / (1 + odds) ** 2, 0)
        list_root = np.sqrt(expected + exactness * (observed - expected))
        odds_slope = batch.cell_shares / rate**2
        list_pull = list_slope[:, None] * odds_slope

        # The first and second derivatives by the outcomes' probabilities; the chain rule does the rest.
        ratio, scale = batch.counts / efforts, (totals / rate)[..., None]
        first = np.concatenate([-ratio, list_pull[..., None] - scale], axis=-1)
        on_efforts = (scale + exact[..., None] * (ratio - scale)) / efforts
        on_missing = ((2 * exact * list_pull)[..., None] - scale) / rate[..., None]
        second = np.concatenate([on_efforts, on_missing], axis=-1)
        slopes = outcomes.slopes()
        by_cell = (slopes * second[:, :, None]) @ slopes.mT
        if exactness.any():
            by_cell += outcomes.curvature(first * exact[..., None])

        # Columns: the likelihood's gradient, that of the list's odds, and those of the mean coefficients.
        columns = np.zeros((*slopes.shape[:3], 2 + width))
        columns[..., 0] = np.einsum("fcpo,fco->fcp", slopes, first)
        columns[..., 1] = slopes[..., -1] * odds_slope[..., None]
        columns[:, :, :width, 2:] = batch.cell_shares[..., None, None] * np.eye(width)
        gathered = layout.gather(columns)
        never = self.never_responders(batch, parameters)
        gathered[:, layout.never, 0] = list_slope * never
        gathered[:, layout.never, 1] = never

        centred = self._centred(batch, parameters, outcomes)
        diagonal = batch.precision.copy()
        diagonal[:, :width] = 0
        through_mean = np.einsum("fpd,fd->fp", gathered[..., 2:], (batch.precision * centred)[:, :width])
        gradient = gathered[..., 0] + diagonal * centred + through_mean
        diagonal[:, layout.never] += exactness * list_slope * never
        roots = np.column_stack([list_root, np.sqrt(batch.precision[:, :width])])
        return gradient, layout.hessian(by_cell, diagonal, gathered[..., 1:] * roots[:, None])

    def _list_odds(self, batch: Batch, parameters: Floats, outcomes: Outcomes) -> Floats:
        reachable = np.einsum("fc,fc->f", batch.cell_shares, outcomes.nonresponse_odds)
        return np.asarray(reachable + self.never_responders(batch, parameters) + _LEAST_ODDS)

    def _centred(self, batch: Batch, parameters: Floats, outcomes: Outcomes) -> Floats:
        """The shape's prior is on the respondents' mean coefficients, so that only a difference can favour a tilt."""
        centred = parameters.copy()
        centred[:, : self.layout.degrees] = (batch.cell_shares[:, None] @ outcomes.coefficients)[:, 0]
        return centred
