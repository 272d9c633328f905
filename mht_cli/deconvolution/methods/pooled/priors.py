"""The priors, and the candidate models that the estimate is averaged over.

Each parameter's prior is normal. The values were chosen on 460 simulated populations: 2 to 6 classes of unequal size;
beta, logit-normal and two-group chances; slow starts, drifting chances, never-responders and panels.
"""

import itertools
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from mht_cli.arrays import Bools, Floats

SHAPE_SDS = (1.5, 1.5, 0.75, 0.5)
"""Of the shared shape's coefficients, by degree. Looser shapes explain never-responders as a spike at the floor."""
TILT_SDS = (1.0, 0.3)
"""Of a tilt's coefficients, by degree, in units of tau. Classes differ more in level than in spread."""
TAUS = {0.0: 8.0, 0.2: 4.0, 0.7: 2.0, 2.5: 1.0}
"""How far the classes may differ, with the prior weight of each. Most differences are small, and a few are huge."""
COVARIATE_TAUS = {0.2: 2.0, 1.0: 1.0}
"""The same for a covariate's levels, so that their differences do not loosen the pooling of the classes."""
DEPARTURES = {(False, False): 2.0, (True, False): 1.0, (True, True): 3.0}
"""Whether a model has attempt effects, and whether it has never-responders, with the prior weight of each.
Real fieldwork usually has both. Where it has neither, leaving them out is more precise."""
EFFECT_SDS = (1.5, 1.0)
"""Of the shifts in the log-odds of the first attempts. A first call often only makes an appointment."""
NEVER_MEDIAN = 0.25
"""Of the never-responders, as a share of the list. Refusals range from a few per cent to most of a list."""
NEVER_LOG_SD = 1.0


@dataclass(frozen=True)
class Candidates:
    """Parallel arrays, one entry for each model."""

    tau: Floats
    covariate_tau: Floats
    has_effects: Bools
    has_never_responders: Bools
    log_prior: Floats

    def __len__(self) -> int:
        return len(self.tau)


def candidates(*, covariates: bool, effects: bool, never_responders: bool) -> Candidates:
    """Every combination of the choices. Those that differ only in what the problem lacks become one."""
    weights: defaultdict[tuple[float, float, bool, bool], float] = defaultdict(float)
    for tau, covariate_tau, departure in itertools.product(TAUS, COVARIATE_TAUS, DEPARTURES):
        model = (tau, covariate_tau * covariates, departure[0] and effects, departure[1] and never_responders)
        weights[model] += TAUS[tau] * COVARIATE_TAUS[covariate_tau] * DEPARTURES[departure]
    taus, covariate_taus, has_effects, has_never_responders = np.array(list(weights)).T
    prior = np.array(list(weights.values()))
    return Candidates(taus, covariate_taus, has_effects > 0, has_never_responders > 0, np.log(prior / prior.sum()))


def polynomial_basis(chances: Floats) -> Floats:
    """(points, degrees): polynomials in log p, orthogonal over the grid, with mean 0 and mean square 1."""
    position = np.log(chances)
    position = (position - position.mean()) / position.std()
    degrees = min(len(SHAPE_SDS), len(chances) - 1)
    orthonormal, triangle = np.linalg.qr(np.vander(position, degrees + 1, increasing=True))
    return np.asarray((orthonormal * np.sign(np.diag(triangle)))[:, 1:] * np.sqrt(len(chances)))
