"""A survey as each of its constraints sees it.

Many small cells each follow their own noise, and overstate who is missing. A constraint then adds more chi-square than
its degrees of freedom allow, though the model is true. Merged cells still obey the model, and have no such fault.
"""

from dataclasses import replace

import numpy as np

from mht_cli.arrays import Ints
from mht_cli.deconvolution.counts import Cells, EffortCounts
from mht_cli.deconvolution.problem import Problem
from mht_cli.sampling.factor import Factor
from mht_cli.sampling.margins import Margin


def coarsened(problem: Problem) -> list[Problem]:
    """For each variable with margins, a cell for each of its levels; or one cell, where only the list binds."""
    cells, margins = problem.observed.cells, problem.constraints.margins
    by_variable = [
        _merged(problem, factor.codes, (factor,), own)
        for factor in cells.covariates
        if (own := tuple(margin for margin in margins if margin.variable == factor.name))
    ]
    return by_variable or [_merged(problem, np.zeros(len(cells), dtype=np.int64), (), ())]


def _merged(problem: Problem, codes: Ints, covariates: tuple[Factor, ...], margins: tuple[Margin, ...]) -> Problem:
    observed = problem.observed
    kept, examples = np.unique(codes, return_index=True)
    members = codes == kept[:, None]
    cells = Cells(Factor("class", ("all",), 0 * kept), tuple(factor.take(examples) for factor in covariates))
    dispersion = members @ (observed.totals * observed.dispersion) / (members @ observed.totals)
    merged = EffortCounts(cells, members @ observed.counts, members @ observed.respondents, dispersion)
    return replace(problem, observed=merged, constraints=replace(problem.constraints, margins=margins))
