"""A cell's probability of each outcome, and its derivatives. The outcomes are the efforts, then no response.

A cell's coefficients are those of its log density on the grid, then the attempt effects.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mht_cli.arrays import Floats
from mht_cli.deconvolution.kernels import Kernel

_LEAST_LOG_DENSITY = -200.0  # subnormal numbers are slow
_NEGLIGIBLE = 1e-100


@dataclass(frozen=True)
class Outcomes:
    basis: Floats
    """(points, degrees)."""
    coefficients: Floats
    """(fits, cells, degrees)."""
    density: Floats
    """(fits, cells, points): the distribution of the list, never-responders aside."""
    success: Floats
    """(fits, effects, points): the chance of each shifted attempt."""
    by_point: Floats
    """(fits or 1, outcomes, points)."""
    probabilities: Floats
    """(fits, cells, outcomes)."""

    @cached_property
    def efforts(self) -> Floats:
        """(fits, cells, efforts), kept positive where late efforts underflow."""
        return self.probabilities[..., :-1] + _NEGLIGIBLE

    @cached_property
    def response_rate(self) -> Floats:
        return np.asarray(np.einsum("fce->fc", self.efforts))

    @property
    def nonresponse_odds(self) -> Floats:
        return self.probabilities[..., -1] / self.response_rate

    def slopes(self) -> Floats:
        """(fits, cells, coefficients, outcomes): each probability's gradient."""
        fits, cells, outcomes = self.probabilities.shape
        degrees, effects = self.basis.shape[1], self.success.shape[1]
        slopes = np.zeros((fits, cells, degrees + effects, outcomes))
        moments = np.einsum("fck,dk->fcdk", self.density, self.basis.T.copy()).reshape(fits, cells * degrees, -1)
        slopes[:, :, :degrees] = (moments @ self.by_point.mT).reshape(fits, cells, degrees, -1)
        slopes[:, :, :degrees] -= self._mean[..., None] * self.probabilities[:, :, None]
        for attempt in range(effects):
            # A better chance at one attempt takes from all later outcomes what it adds to its own.
            taken = (self.density * self.success[:, attempt, None]) @ self.by_point[:, attempt + 1 :].mT
            slopes[:, :, degrees + attempt, attempt + 1 :] = -taken
            slopes[:, :, degrees + attempt, attempt] = np.einsum("fco->fc", taken)
        return slopes

    def curvature(self, multipliers: Floats) -> Floats:
        """(fits, cells, coefficients, coefficients): the Hessian of the probabilities' sum, so weighted."""
        fits, cells, points = self.density.shape
        degrees, effects = self.basis.shape[1], self.success.shape[1]
        curvature = np.empty((fits, cells, degrees + effects, degrees + effects))
        centred = multipliers - np.einsum("fco,fco->fc", multipliers, self.probabilities)[..., None]
        pull = self.density * (centred @ self.by_point)
        products = (self.basis[:, :, None] * self.basis[:, None, :]).reshape(points, -1)
        drift = _project(pull, self.basis)[..., None] * self._mean[:, :, None]
        curvature[..., :degrees, :degrees] = _project(pull, products).reshape(drift.shape) - drift - drift.mT
        for attempt in range(effects):
            row = degrees + attempt
            gains = multipliers[..., attempt, None] - multipliers[..., attempt + 1 :]
            pull = gains @ self.by_point[:, attempt + 1 :]
            pull *= self.density
            pull *= self.success[:, attempt, None]
            total = np.einsum("fck->fc", pull)
            curvature[..., row, :degrees] = _project(pull, self.basis) - total[..., None] * self._mean
            curvature[..., row, degrees : row + 1] = -(pull @ self.success[:, : attempt + 1].mT)
            curvature[..., row, row] = total + 2 * curvature[..., row, row]
            curvature[..., :row, row] = curvature[..., row, :row]
        return curvature

    @cached_property
    def _mean(self) -> Floats:
        """(fits, cells, degrees), of the basis."""
        return _project(self.density, self.basis)


class OutcomeModel:
    def __init__(self, kernel: Kernel, basis: Floats, effects: int) -> None:
        self.basis, self.effects, self.chances = basis, effects, kernel.grid
        efforts = len(kernel.probabilities)
        if effects:
            unreached = (1 - kernel.grid) ** np.arange(efforts - effects + 1)[:, None]
            self.unshifted = np.vstack([kernel.grid * unreached[:-1], unreached[-1]])
        else:
            responded = kernel.response_probability
            self.unshifted = np.vstack([kernel.probabilities * responded, 1 - responded])

    def at(self, coefficients: Floats, attempt_effects: Floats) -> Outcomes:
        """`coefficients` is (fits, cells, degrees) and `attempt_effects` (fits, effects)."""
        density = _project(coefficients, self.basis.T)
        density -= density.max(axis=-1, keepdims=True)
        np.exp(np.maximum(density, _LEAST_LOG_DENSITY, out=density), out=density)
        density /= np.einsum("fck->fc", density)[..., None]

        odds = self.chances * np.exp(attempt_effects)[..., None]
        success = odds / (odds + (1 - self.chances))
        by_point = np.empty((len(density) if self.effects else 1, self.effects + len(self.unshifted), odds.shape[-1]))
        unreached = np.ones_like(by_point[:, 0])
        for attempt in range(self.effects):
            by_point[:, attempt] = unreached * success[:, attempt]
            unreached -= by_point[:, attempt]
        np.einsum("fk,ok->fok", unreached, self.unshifted, out=by_point[:, self.effects :])
        return Outcomes(self.basis, coefficients, density, success, by_point, density @ by_point.mT)


def _project(values: Floats, columns: Floats) -> Floats:
    """`values @ columns` as one large product, which is much faster than a stack of small ones."""
    return (values.reshape(-1, values.shape[-1]) @ columns).reshape(*values.shape[:-1], -1)
