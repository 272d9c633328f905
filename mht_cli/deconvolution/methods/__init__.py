"""The register of methods."""

from mht_cli.deconvolution.methods.moments import MOMENTS
from mht_cli.deconvolution.methods.pooled import POOLED
from mht_cli.deconvolution.methods.reweighted import MLE, MLE_CD
from mht_cli.deconvolution.problem import Fit, Method, Problem
from mht_cli.errors import NoSolutionError

METHODS: dict[str, Method] = {"moments": MOMENTS, "mle": MLE, "mle-cd": MLE_CD, "pooled": POOLED}

_NO_CEILING = 1e6


def fit_problem(problem: Problem, method: str) -> Fit:
    """Fit by the named method. If a constraint is what stops it, the error says which."""
    try:
        return METHODS[method].fit(problem)
    except NoSolutionError as error:
        from mht_cli.deconvolution.feasibility import unmet_constraint

        on_grid = problem.kernel.inflations
        least, greatest = (on_grid.min(), on_grid.max()) if METHODS[method].uses_qp_solver else (1, _NO_CEILING)
        raise unmet_constraint(problem, least, greatest) or error from None
