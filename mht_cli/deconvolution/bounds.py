"""What the list alone says of the shares, and where an estimate goes beyond that."""

import numpy as np

from mht_cli.arrays import Floats
from mht_cli.deconvolution.analysis import Analysis
from mht_cli.deconvolution.finite_population import counted_range
from mht_cli.deconvolution.inflating import RAKED

_ROUNDING = 5e-5
_STANDARD_ERRORS = 3.3


def share_bounds(analysis: Analysis) -> Floats | None:
    """(classes, 2): each share of the list if none, and if all, of the nonrespondents and dropped units are of it.

    Raking to margins corrects the list's own sampling error too, so bounds stretch that far to hold its estimates.
    """
    if analysis.listed is None:
        return None
    response_rate = min(float(analysis.totals.sum()) / (analysis.listed.weighted + analysis.dropped), 1)
    low = analysis.cells.shares(analysis.totals) * response_rate
    bounds = np.column_stack([low, np.minimum(low + (1 - response_rate), 1)])
    if RAKED in analysis.model.fit.details and analysis.model.problem.constraints.margins and not analysis.borrowed:
        shares = analysis.shares
        by_chance = np.abs(shares - np.clip(shares, *bounds.T)) <= _STANDARD_ERRORS * _list_error(analysis)
        bounds[by_chance] = np.column_stack([np.minimum(low, shares), np.maximum(bounds[:, 1], shares)])[by_chance]
    return bounds


def possible_shares(analysis: Analysis) -> Floats | None:
    """(classes, 2): the population's shares that its size and the respondents' numbers allow."""
    if analysis.population_size is None:
        return None
    respondents = analysis.class_respondents
    return counted_range(respondents, float(respondents.sum()), analysis.population_size)


def furthest_outside(analysis: Analysis, limits: Floats | None) -> tuple[int, float] | None:
    """The class whose estimate lies furthest beyond its `limits`, and the limit that it passes."""
    if limits is None:
        return None
    nearest = np.clip(analysis.shares, *limits.T)
    code = int(np.abs(analysis.shares - nearest).argmax())
    return (code, float(nearest[code])) if abs(analysis.shares[code] - nearest[code]) > _ROUNDING else None


def _list_error(analysis: Analysis) -> Floats:
    """The standard error of each of the list's shares, as an estimate of the population's."""
    assert analysis.listed
    units, shares = analysis.listed.units, analysis.shares
    dispersion = np.average(analysis.dispersion, weights=analysis.totals)
    effects = np.array([analysis.design_effect.of_share(label) for label in analysis.cells.classes.levels])
    unsampled = max(1 - units / (analysis.population_size or np.inf), 0)
    return np.asarray(np.sqrt(unsampled * effects * dispersion * shares * (1 - shares) / units))
