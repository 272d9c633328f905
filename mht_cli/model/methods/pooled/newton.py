"""Posterior modes of a batch of fits: Fisher scoring from afar, Newton's method close by."""

from dataclasses import dataclass

import numpy as np

from mht_cli.model.arrays import Bools, Floats
from mht_cli.model.methods.pooled.posterior import Batch, Posterior

MAX_ITERATIONS = 400
_MAX_HALVINGS = 30
_LONGEST_STEP = 2.0
_NEAR = 1.0
_TOLERANCE = 1e-8


@dataclass(frozen=True)
class Modes:
    parameters: Floats
    log_evidence: Floats
    """Laplace's approximation, up to a constant that a table's candidates share."""
    converged: Bools


def find_modes(posterior: Posterior, batch: Batch, start: Floats) -> Modes:
    parameters = start.copy()
    values = posterior.value(batch, parameters)
    converged = np.zeros(len(start), dtype=bool)
    exactness = np.zeros(len(start))
    active = np.arange(len(start))
    for _ in range(MAX_ITERATIONS):
        part = batch.take(active)
        gradient, hessian = posterior.derivatives(part, parameters[active], exactness[active])
        step = hessian.solve(-gradient)[0]
        decrement = -np.einsum("fp,fp->f", gradient, step)
        usable = np.isfinite(decrement)
        done = usable & (decrement < _TOLERANCE) & (exactness[active] == 1)
        parameters[active[done]] += step[done]
        converged[active[done]] = True
        moving = usable & ~done
        fits = active[moving]
        parameters[fits], values[fits] = _line_search(
            posterior, part.take(moving), parameters[fits], values[fits], step[moving], decrement[moving]
        )
        exactness[active] = np.where(usable, decrement < _NEAR, np.where(exactness[active] == 1, 0.5, 0))
        active = active[~done]
        if not len(active):
            break
    gradient, information = posterior.derivatives(batch, parameters, np.zeros(len(start)))
    occam = np.log(batch.precision).sum(axis=1) - information.solve(gradient)[1]
    return Modes(parameters, occam / 2 - posterior.value(batch, parameters), converged)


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
