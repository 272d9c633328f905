"""The priors, and the candidate models that the estimate is averaged over."""

import itertools
from dataclasses import dataclass

import numpy as np

from mht_cli.model.arrays import Bools, Floats

SHAPE_SDS = (2.0, 2.0, 2.0, 2.0)
"""Of the shared shape's coefficients, by degree."""
TILT_SDS = (1.0, 0.3)
"""Of a tilt's coefficients, by degree, in units of tau."""
TAUS = {0.1: 1.0, 0.3: 1.0, 1.0: 1.0}
"""How far the classes may differ, with the prior weight of each."""
EFFECT_SDS = (1.5, 1.5)
"""Of the shifts in the log-odds of the first attempts."""
EFFECT_ODDS = 0.2
NEVER_ODDS = 0.2
NEVER_MEDIAN = 0.15
NEVER_LOG_SD = 1.5


@dataclass(frozen=True)
class Candidates:
    """Parallel arrays, one entry for each model."""

    tau: Floats
    has_effects: Bools
    has_never_responders: Bools
    log_prior: Floats

    def __len__(self) -> int:
        return len(self.tau)


def candidates(allow_effects: bool, allow_never_responders: bool) -> Candidates:
    options = itertools.product(TAUS, range(1 + allow_effects), range(1 + allow_never_responders))
    tau, effects, never = np.array(list(options)).T
    prior = np.array([TAUS[value] for value in tau]) * EFFECT_ODDS**effects * NEVER_ODDS**never
    return Candidates(tau, effects > 0, never > 0, np.log(prior / prior.sum()))


def polynomial_basis(chances: Floats) -> Floats:
    """(points, degrees): polynomials in log p, orthogonal over the grid, with mean 0 and mean square 1."""
    position = np.log(chances)
    position = (position - position.mean()) / position.std()
    degrees = min(len(SHAPE_SDS), len(chances) - 1)
    orthonormal, triangle = np.linalg.qr(np.vander(position, degrees + 1, increasing=True))
    return np.asarray((orthonormal * np.sign(np.diag(triangle)))[:, 1:] * np.sqrt(len(chances)))
