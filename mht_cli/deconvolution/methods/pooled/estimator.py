"""The pooled estimator, for one sample and for a batch of replicates."""

import numpy as np

from mht_cli.arrays import Bools, Floats
from mht_cli.deconvolution.methods.pooled.averaging import average, fits_at_once
from mht_cli.deconvolution.methods.pooled.calibration import calibrate
from mht_cli.deconvolution.methods.pooled.posterior import Posterior
from mht_cli.deconvolution.methods.pooled.summary import summarise
from mht_cli.deconvolution.problem import Fit, Problem, Replicates
from mht_cli.errors import NoSolutionError


def fit(problem: Problem) -> Fit:
    observed, constraints = problem.observed, problem.constraints
    count_batch = Replicates(
        observed.counts[None], np.array([constraints.list_size]) if constraints.binds_list else None
    )
    if not _can_be_fitted(count_batch)[0]:
        raise NoSolutionError("there are no respondents, or more than the list holds.", "check --list-size.")
    posterior = Posterior(problem)
    fitted = average(posterior, problem, count_batch)
    if np.isnan(fitted.inflations).any():
        raise NoSolutionError(
            "the pooled fit did not converge.",
            "check the efforts and the list size, or try --list-constraint off or another --method.",
        )
    rows = constraints.margin_rows(observed.cells)
    inflations = calibrate(
        fitted.inflations, observed.totals[None], rows, count_batch.list_sizes, constraints.list_constraint
    )
    if np.isnan(inflations).any():
        raise NoSolutionError(
            "no inflations of 1 or more meet the margins.",
            "check the margins and the list size, or try --list-constraint off.",
        )
    return summarise(problem, posterior, fitted, inflations[0])


def refit(problem: Problem, replicates: Replicates) -> Floats:
    """Each replicate starts where `fit` does: a start from `original` saves little, and can end at another mode."""
    constraints, counts = problem.constraints, replicates.counts
    list_sizes = None
    if constraints.binds_list:
        list_sizes = replicates.list_sizes
        if list_sizes is None:
            list_sizes = np.full(len(counts), constraints.list_size)
    posterior = Posterior(problem)
    rows = constraints.margin_rows(problem.observed.cells)
    inflations = np.full(counts.shape[:2], np.nan)
    usable = np.flatnonzero(_can_be_fitted(Replicates(counts, list_sizes)))
    step = max(1, fits_at_once(posterior, problem) // len(posterior.candidates))
    for first in range(0, len(usable), step):
        chosen = usable[first : first + step]
        count_batch = Replicates(counts[chosen], None if list_sizes is None else list_sizes[chosen])
        fitted = average(posterior, problem, count_batch)
        totals = count_batch.counts.sum(axis=2)
        inflations[chosen] = calibrate(
            fitted.inflations, totals, rows, count_batch.list_sizes, constraints.list_constraint
        )
    return inflations


def _can_be_fitted(count_batch: Replicates) -> Bools:
    respondents = count_batch.counts.sum(axis=(1, 2))
    room = np.inf if count_batch.list_sizes is None else count_batch.list_sizes * (1 + 1e-12)
    return np.asarray((respondents > 0) & (respondents <= room))
