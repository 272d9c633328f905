"""Give each sample the interval and the fit test that `estimate` would, and hold them against the truth."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from mht_cli.arrays import Floats
from mht_cli.deconvolution.counts import Cells, EffortCounts
from mht_cli.deconvolution.diagnostics.misfit import LEVEL as MISFIT_LEVEL
from mht_cli.deconvolution.problem import Method, Problem
from mht_cli.deconvolution.profile import Profile, sharing_work
from mht_cli.errors import NoSolutionError
from mht_cli.simulation.accuracy import Average, Coverage


def measure_coverage(problem: Problem, method: Method, counts: Floats, truth: Floats, level: float) -> Coverage:
    """Over `counts`, (samples, cells, efforts). A sample that lacks a class, or has no fit, is left out."""
    intervals = np.full((len(counts), len(truth), 2), np.nan)
    p_values = np.full((len(counts), 1), np.nan)
    cells, profiles = problem.observed.cells, {}
    for sample in np.flatnonzero(cells.by_class(counts.sum(axis=2)).all(axis=1)):
        sampled = replace(problem, observed=_occupied(cells, counts[sample]))
        with suppress(NoSolutionError):
            profiles[sample] = Profile(sampled, method.fit(sampled))
    with sharing_work(list(profiles.values())):
        for sample, profile in profiles.items():
            with suppress(NoSolutionError):
                intervals[sample], p_values[sample] = profile.share_intervals(level), profile.fit_test.p_value
    found = np.isfinite(intervals).all(axis=(1, 2))
    lower, upper = np.moveaxis(intervals[found], -1, 0)
    return Coverage(
        Average.of(((lower <= truth) & (truth <= upper)).astype(float)),
        Average.of(upper - lower),
        Average.of((p_values[found] < MISFIT_LEVEL).astype(float)),
    )


def _occupied(cells: Cells, counts: Floats) -> EffortCounts:
    held = counts.sum(axis=1) > 0
    return EffortCounts.unweighted(cells.take(held), counts[held])
