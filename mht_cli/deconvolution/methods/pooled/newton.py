"""Posterior modes of a batch of fits: Fisher scoring from afar, Newton's method close by."""

from dataclasses import dataclass

import numpy as np

from mht_cli.arrays import Bools, Floats
from mht_cli.deconvolution.methods.pooled.posterior import Batch, Posterior

MAX_ITERATIONS = 1000
_MAX_HALVINGS = 30
_LONGEST_STEP = 2.0
_NEAR = 1.0
_PATIENCE = 10
_TOLERANCE = 1e-6
"""On the decrement, twice the gain that a full step promises."""
_STATIONARY = 1e-9
"""The same where the Hessian is not positive, so that the last step gains less."""


@dataclass(frozen=True)
class Modes:
    parameters: Floats
    log_evidence: Floats
    """Laplace's approximation, up to a constant that a sample's candidates share."""
    converged: Bools


def find_modes(posterior: Posterior, batch: Batch) -> Modes:
    """Each search starts at the prior's mode."""
    parameters = np.zeros(batch.precision.shape)
    values = posterior.value(batch, parameters)
    converged = np.zeros(len(values), dtype=bool)
    exactness = np.zeros(len(values))
    active = np.arange(len(values))
    for iteration in range(MAX_ITERATIONS):
        part = batch.take(active)
        gradient, hessian = posterior.derivatives(part, parameters[active], exactness[active])
        step = hessian.solve(-gradient)[0]
        decrement = -np.einsum("fp,fp->f", gradient, step)
        done = decrement < np.where(exactness[active] == 1, _TOLERANCE, _STATIONARY)
        parameters[active[done]] += step[done]
        converged[active[done]] = True
        moving = np.isfinite(decrement) & ~done
        fits = active[moving]
        parameters[fits], values[fits] = _line_search(
            posterior, part.take(moving), parameters[fits], values[fits], step[moving], decrement[moving]
        )
        exactness[active] = _next_exactness(exactness[active], decrement, iteration)
        active = active[~done]
        if not len(active):
            break
    gradient, information = posterior.derivatives(batch, parameters, np.zeros(len(values)))
    occam = np.log(batch.precision).sum(axis=1) - information.solve(gradient)[1]
    return Modes(parameters, occam / 2 - posterior.value(batch, parameters), converged)


def _next_exactness(exactness: Floats, decrement: Floats, iteration: int) -> Floats:
    """Fisher scoring crawls where the model fits badly, so a slow fit blends in as much Hessian as stays positive."""
    slow = iteration >= _PATIENCE
    raised = np.where(exactness > 0, np.minimum(2 * exactness, 1), 0.1 if slow else 1)
    lowered = np.where(exactness > 0.01, exactness / 2.5, 0)
    return np.where(np.isfinite(decrement), raised * (slow | (decrement < _NEAR)), lowered)


def _line_search(
    posterior: Posterior, batch: Batch, start: Floats, values: Floats, step: Floats, decrement: Floats
) -> tuple[Floats, Floats]:
    length = _LONGEST_STEP / np.maximum(np.abs(step).max(axis=1), _LONGEST_STEP)
    pending = np.arange(len(start))
    for _ in range(_MAX_HALVINGS):
        if not len(pending):
            break
        trial = start[pending] + length[pending, None] * step[pending]
        reached = posterior.value(batch.take(pending), trial)
        rounding = 1e-14 * np.abs(values[pending])
        better = reached <= values[pending] - 0.01 * (length * decrement)[pending] + rounding
        start[pending[better]], values[pending[better]] = trial[better], reached[better]
        pending = pending[~better]
        length /= 2
    return start, values
