"""Fit every candidate model to every sample, and weigh the candidates by their evidence."""

from dataclasses import dataclass

import numpy as np

from mht_cli.arrays import Floats
from mht_cli.deconvolution.methods.pooled import priors
from mht_cli.deconvolution.methods.pooled.newton import find_modes
from mht_cli.deconvolution.methods.pooled.posterior import Batch, Posterior
from mht_cli.deconvolution.problem import Problem, Replicates

_MOST_INFORMATION = 50_000
"""Counts are discounted so that the mean cell weighs fewer respondents than this. The model is no more exact."""
_FLOATS_AT_ONCE = 500_000


@dataclass(frozen=True)
class Average:
    """The first two axes of each array are the sample and the candidate."""

    parameters: Floats
    weights: Floats
    """NaN for a sample whose fit did not converge."""
    odds: Floats
    """Each cell's nonrespondents for one respondent, never-responders aside."""

    @property
    def inflations(self) -> Floats:
        return np.asarray(1 + np.einsum("tm,tmc->tc", self.weights, self.odds))


def fits_at_once(posterior: Posterior, problem: Problem) -> int:
    """How many fits keep the working arrays to a fixed size."""
    layout = posterior.layout
    efforts, points = problem.kernel.probabilities.shape
    floats = len(problem.observed.cells) * (efforts + points) * layout.never + efforts * points
    return max(1, _FLOATS_AT_ONCE // (floats + layout.size * layout.shared))


def average(posterior: Posterior, problem: Problem, count_batch: Replicates) -> Average:
    """Every sample must have respondents, and no more of them than its list size."""
    candidates = posterior.candidates
    shape = (len(count_batch.counts), len(candidates))
    batch = make_batch(posterior, problem, count_batch)
    parameters = np.empty(batch.precision.shape)
    log_evidence, converged = np.empty(len(parameters)), np.empty(len(parameters), dtype=bool)
    odds = np.empty(batch.cell_shares.shape)
    step = fits_at_once(posterior, problem)
    for first in range(0, len(parameters), step):
        fits = np.arange(first, min(first + step, len(parameters)))
        modes = find_modes(posterior, batch.take(fits))
        parameters[fits], log_evidence[fits], converged[fits] = modes.parameters, modes.log_evidence, modes.converged
        odds[fits] = posterior.outcomes(modes.parameters).nonresponse_odds

    if problem.constraints.binds_list:
        # The nonrespondents' number is known, so the model only shares them out.
        modelled = (batch.cell_shares * odds).sum(axis=1) + posterior.never_responders(batch, parameters)
        odds *= (batch.missed / batch.responded / modelled)[:, None]
    log_weights = log_evidence.reshape(shape) + candidates.log_prior
    weights = np.exp(log_weights - log_weights.max(axis=1, keepdims=True))
    weights /= weights.sum(axis=1, keepdims=True)
    weights[~converged.reshape(shape).all(axis=1)] = np.nan
    return Average(parameters.reshape(*shape, -1), weights, odds.reshape(*shape, -1))


def make_batch(posterior: Posterior, problem: Problem, count_batch: Replicates) -> Batch:
    """Each sample under each candidate."""
    dispersion, constraints = problem.observed.dispersion, problem.constraints
    totals = count_batch.counts.sum(axis=2)
    respondents = totals.sum(axis=1)
    shares = totals / respondents[:, None]
    discount = 1 / (1 + (totals / dispersion).sum(axis=1) / np.count_nonzero(totals, axis=1) / _MOST_INFORMATION)
    responded = missed = never = np.zeros(len(totals))
    if constraints.binds_list:
        assert count_batch.list_sizes is not None
        rate = np.minimum(respondents / count_batch.list_sizes, 1)
        # The variance of the odds of nonresponse comes mostly from the rarer of the two counts.
        list_dispersion = rate * constraints.nonrespondent_dispersion + (1 - rate) * (shares @ dispersion)
        listed = count_batch.list_sizes * discount / list_dispersion
        responded, missed, never = listed * rate, listed * (1 - rate), priors.NEVER_MEDIAN / rate
    counts = count_batch.counts * (discount[:, None] / dispersion)[..., None]
    candidates = posterior.candidates
    observed = np.repeat(np.arange(len(totals)), len(candidates))
    return Batch(
        counts[observed],
        shares[observed],
        responded[observed],
        missed[observed],
        np.outer(never, candidates.has_never_responders).ravel(),
        np.tile(posterior.prior_precision(), (len(totals), 1)),
    )
