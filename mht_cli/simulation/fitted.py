"""A fit taken as the truth."""

import numpy as np

from mht_cli.deconvolution.problem import Fit, Problem
from mht_cli.simulation.chances import points
from mht_cli.simulation.scenario import Scenario, Subpopulation


def fitted_scenario(name: str, problem: Problem, fit: Fit) -> Scenario:
    """The population whose shares are the fit's estimates, and whose expected counts are the fitted counts.

    List members whom the fit does not account for never respond, in every class alike.
    """
    observed, kernel, constraints = problem.observed, fit.kernel, problem.constraints
    listed = observed.totals * fit.inflations
    scale = 1.0
    if constraints.list_constraint == "at-most" and constraints.list_size is not None:
        scale = max(1.0, constraints.list_size / listed.sum())
    # The fit describes respondents, among whom low chances are rarer than on the list.
    masses = np.maximum(fit.distributions, 0) * kernel.inflations
    never_respond = np.maximum(0, 1 - masses.sum(axis=1) / (scale * fit.inflations))
    members = tuple(
        Subpopulation(float(share), points(kernel.grid, mass), float(never))
        for share, mass, never in zip(listed / listed.sum(), masses, never_respond, strict=True)
    )
    return Scenario(
        name,
        observed.cells,
        members,
        attempt_effects=fit.attempt_effects,
        margins=constraints.margins,
        only_kind=kernel.name,
    )


def fitted_list_size(problem: Problem, fit: Fit) -> int:
    """The list size that the fit was held to, or else the one that it implies."""
    known = problem.constraints.list_size if problem.constraints.binds_list else None
    return round(known or float(problem.observed.totals @ fit.inflations))
