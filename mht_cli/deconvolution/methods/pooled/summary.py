"""What one sample's fit reports beside its inflations."""

from typing import Any

import numpy as np

from mht_cli.arrays import Floats
from mht_cli.deconvolution.kernels import Kernel
from mht_cli.deconvolution.kernels.attempts import attempts_kernel
from mht_cli.deconvolution.methods.pooled.averaging import Average
from mht_cli.deconvolution.methods.pooled.posterior import Posterior
from mht_cli.deconvolution.problem import Fit, Problem

_STRONGEST_TILT = 10.0
_BISECTIONS = 45


def summarise(problem: Problem, posterior: Posterior, fitted: Average, inflations: Floats) -> Fit:
    parameters, weights, kernel = fitted.parameters[0], fitted.weights[0], problem.kernel
    effects = tuple(((weights * posterior.candidates.has_effects) @ parameters[:, posterior.layout.effects]).tolist())
    if effects:
        kernel = attempts_kernel(kernel.grid, len(kernel.probabilities), effects)
    distributions = np.zeros((len(inflations), len(kernel.grid)))
    for weight, candidate in zip(weights, parameters, strict=True):
        outcomes = posterior.outcomes(candidate[None])
        responding = outcomes.density[0] * outcomes.by_point[0, :-1].sum(axis=0)
        distributions += weight * responding / responding.sum(axis=1, keepdims=True)
    details = {
        "attempt_effects": list(effects),
        "never_responder_share": _never_responder_share(problem, inflations),
        **_support(posterior, weights),
    }
    distributions = _tilt_towards(distributions, kernel, inflations)
    return Fit(kernel, distributions, inflations, "newton", effects, details)


def _never_responder_share(problem: Problem, inflations: Floats) -> float | None:
    constraints = problem.constraints
    if constraints.list_constraint != "at-most" or constraints.list_size is None:
        return None
    return max(0.0, 1 - float(inflations @ problem.observed.totals) / constraints.list_size)


def _support(posterior: Posterior, weights: Floats) -> dict[str, Any]:
    """The posterior weight of each choice that the candidates differ in."""
    candidates = posterior.candidates
    by_tau = [{"tau": float(t), "weight": float(weights[candidates.tau == t].sum())} for t in np.unique(candidates.tau)]
    options = {"attempt_effects": candidates.has_effects, "never_responders": candidates.has_never_responders}
    covariate_tau = float(weights @ candidates.covariate_tau) if candidates.covariate_tau.any() else None
    return {
        "pooling": {"tau": float(weights @ candidates.tau), "weights": by_tau, "covariate_tau": covariate_tau},
        **{
            f"{name}_probability": min(float(weights @ has), 1.0) if has.any() else None
            for name, has in options.items()
        },
    }


def _tilt_towards(distributions: Floats, kernel: Kernel, inflations: Floats) -> Floats:
    """The nearest distributions with these inflations, which averaging and the constraints have moved.

    The tilt is bounded: an inflation at the edge of the grid's range would otherwise leave a single point.
    """
    spread = np.ptp(kernel.inflations)
    if spread < 1e-9:
        return distributions
    direction = (kernel.inflations - kernel.inflations.min()) / spread
    strength = np.zeros(len(inflations))
    for halvings in range(1, _BISECTIONS + 1):
        tilted = distributions * np.exp(strength[:, None] * direction)
        tilted /= tilted.sum(axis=1, keepdims=True)
        strength += np.sign(inflations - tilted @ kernel.inflations) * _STRONGEST_TILT / 2**halvings
    return np.asarray(tilted)
