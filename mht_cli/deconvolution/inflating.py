"""A method's fit, and what stands in for it where it has nothing to go on or no room.

- Where the efforts are alike in all cells, the methods would share the list out by the cells' sizes. All cells get one
  inflation instead.
- Margins describe the population, and the list is a sample of it. A list with too many women cannot meet the margins
  with inflations of 1 or more, however good the model. The fit then keeps to the list alone.

In both cases the inflated counts are then raked to the margins, keeping their total.
"""

from dataclasses import replace

import numpy as np

from mht_cli.arrays import Floats
from mht_cli.deconvolution.constraints import ListConstraint
from mht_cli.deconvolution.information import cells_are_alike, common_effort
from mht_cli.deconvolution.methods import METHODS, fit_problem
from mht_cli.deconvolution.problem import Fit, Problem, Replicates
from mht_cli.deconvolution.profile import Profile
from mht_cli.deconvolution.raking import rake, rake_replicates
from mht_cli.errors import NoSolutionError
from mht_cli.sampling.design_effect import DesignEffect

RAKED = "raked"
"""The key in a fit's details which says that its inflations were scaled or raked, so are not its distributions' own."""
_CONTRADICTION_LEVEL = 0.001


def fit_inflations(problem: Problem, method: str, design_effect: DesignEffect) -> Fit:
    """Margins that the survey contradicts by more than chance, and that the method cannot meet, are refused."""
    if _is_uninformed(problem):
        return _even_fit(problem, method)
    _check_list_is_within_the_grid(problem, method)
    try:
        return fit_problem(problem, method)
    except NoSolutionError:
        if problem.constraints.margins and (fit := _raked_fit(problem, method, design_effect)):
            return fit
        raise


def refit_inflations(problem: Problem, method: str, replicates: Replicates) -> Floats:
    """(replicates, cells). A replicate is known to differ from the population by chance, so none is refused for that.

    A row is NaN only where no raking meets the margins, or no fit converges.
    """
    refit, totals = METHODS[method].refit, replicates.counts.sum(axis=2)
    sizes = _list_sizes(problem, replicates)
    if len(problem.observed.cells) > 1 and common_effort(problem.observed):
        common = _common_fit(problem, method).inflations
        scaled = _scaled_to_list(problem, np.tile(common, (len(totals), 1)), totals, sizes, capped=True)
        return rake_replicates(problem, scaled, totals)
    inflations = refit(problem, replicates)
    for looser in _loosened(problem):
        if (failed := np.isnan(inflations).any(axis=1) & totals.any(axis=1)).any():
            part = Replicates(replicates.counts[failed], None if sizes is None else sizes[failed])
            scaled = _scaled_to_list(problem, refit(looser, part), totals[failed], part.list_sizes)
            inflations[failed] = rake_replicates(problem, scaled, totals[failed])
    return inflations


def _check_list_is_within_the_grid(problem: Problem, method: str) -> None:
    """With thousands of cells, a solver takes minutes to find this out."""
    size, on_grid = problem.constraints.list_size, problem.kernel.inflations
    bound = problem.constraints.list_constraint == "equal" and METHODS[method].uses_qp_solver
    if bound and size and size > problem.observed.totals.sum() * on_grid.max() * (1 + 1e-6):
        from mht_cli.deconvolution.feasibility import unmet_list_size

        if error := unmet_list_size(_without_margins(problem), 1 / on_grid.max(), 1 / on_grid.min()):
            raise error


def _is_uninformed(problem: Problem) -> bool:
    observed = problem.observed
    return cells_are_alike(observed) if len(observed.cells) > 1 else common_effort(observed) is not None


def _without_margins(problem: Problem, list_constraint: ListConstraint | None = None) -> Problem:
    constraint = list_constraint or problem.constraints.list_constraint
    return replace(problem, constraints=replace(problem.constraints, margins=(), list_constraint=constraint))


def _loosened(problem: Problem) -> list[Problem]:
    constraints = problem.constraints
    return [_without_margins(problem)] * bool(constraints.margins) + [
        _without_margins(problem, "off")
    ] * constraints.binds_list


def _list_sizes(problem: Problem, replicates: Replicates) -> Floats | None:
    if replicates.list_sizes is not None or problem.constraints.list_size is None:
        return replicates.list_sizes
    return np.full(len(replicates.counts), problem.constraints.list_size)


def _scaled_to_list(
    problem: Problem, inflations: Floats, totals: Floats, list_sizes: Floats | None, capped: bool = False
) -> Floats:
    """With `capped`, a list that does not bind is still not exceeded."""
    constraints = problem.constraints
    if list_sizes is not None and (capped or constraints.binds_list):
        inflated = (inflations * totals).sum(axis=1)
        room = np.divide(list_sizes, inflated, out=np.full(len(totals), np.nan), where=inflated > 0)
        inflations = inflations * (room if constraints.list_constraint == "equal" else np.minimum(room, 1))[:, None]
    return inflations


def _with_constraints_met(problem: Problem, fit: Fit, capped: bool = False) -> Fit | None:
    sample = Replicates(problem.observed.counts[None])
    totals, sizes = problem.observed.totals[None], _list_sizes(problem, sample)
    inflations = rake(problem, _scaled_to_list(problem, fit.inflations[None], totals, sizes, capped), totals)[0]
    if np.isnan(inflations).any():
        return None
    moved = not np.allclose(inflations, fit.inflations, rtol=1e-6, atol=0)
    return replace(fit, inflations=inflations, details={**fit.details, RAKED: True} if moved else fit.details)


def _raked_fit(problem: Problem, method: str, design_effect: DesignEffect) -> Fit | None:
    unmatched = _without_margins(problem)
    fit = fit_problem(unmatched, method)
    with_margins, without = (Profile(each, fit, design_effect) for each in (problem, unmatched))
    try:
        added = with_margins.chi_square.of_constraints() - without.chi_square.of_constraints()
    except NoSolutionError:
        return None
    p_value = with_margins.constraints_p_value(added, len(problem.constraints.margin_rows(problem.observed.cells)))
    return _with_constraints_met(problem, fit) if p_value >= _CONTRADICTION_LEVEL else None


def _common_fit(problem: Problem, method: str) -> Fit:
    """The fit to cells of one size, each with the whole sample's efforts. A list beyond the grid is left for later."""
    observed, cells = problem.observed, len(problem.observed.cells)
    even = replace(
        observed,
        counts=np.tile(observed.counts.mean(axis=0), (cells, 1)),
        dispersion=np.full(cells, np.average(observed.dispersion, weights=observed.totals)),
    )
    try:
        fit = METHODS[method].fit(replace(_without_margins(problem), observed=even))
    except NoSolutionError:
        fit = fit_problem(replace(_without_margins(problem, "off"), observed=even), method)
    distributions = np.tile(fit.distributions.mean(axis=0), (cells, 1))
    return replace(fit, distributions=distributions, inflations=np.full(cells, fit.inflations.mean()))


def _even_fit(problem: Problem, method: str) -> Fit:
    # Raking fails only where the margins contradict each other, and the method's error then says which.
    return _with_constraints_met(problem, _common_fit(problem, method), capped=True) or fit_problem(problem, method)
