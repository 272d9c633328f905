"""The part of a result that every analysis shares: the shares themselves, the fit test and the warnings."""

from dataclasses import fields
from typing import Any

import numpy as np

from mht_cli.deconvolution.analysis import Analysis
from mht_cli.deconvolution.counts import mean_weight
from mht_cli.deconvolution.diagnostics import diagnose
from mht_cli.deconvolution.profile import Profile
from mht_cli.deconvolution.results import CellCounts, ClassShare, GoodnessOfFit, Summary


def summarise(analysis: Analysis) -> Summary:
    model, profile = analysis.model, analysis.profile
    return Summary(
        method=model.method,
        solver=model.fit.solver,
        respondents=round(analysis.own_observed.respondents.sum()),
        list_size=round(analysis.listed.units) if analysis.listed else None,
        list_constraint="off" if analysis.borrowed else model.problem.constraints.list_constraint,
        population_size=analysis.population_size,
        classes=_class_shares(analysis),
        details=model.fit.details,
        warnings=diagnose(analysis),
        fit_test=_goodness_of_fit(profile),
    )


def fields_of(record: Any, **changes: Any) -> dict[str, Any]:
    """A result's fields, as arguments for a result that extends it."""
    return {each.name: getattr(record, each.name) for each in fields(record)} | changes


def _class_shares(analysis: Analysis) -> tuple[ClassShare, ...]:
    cells, inflations, population = analysis.cells, analysis.model.fit.inflations, analysis.population_size
    respondents = analysis.class_respondents
    naive, inflated = cells.shares(analysis.totals), cells.by_class(analysis.inflated)
    # A class of the model's that nobody here belongs to still has an inflation.
    sizes = np.where(naive[cells.classes.codes] > 0, analysis.totals, analysis.model.problem.observed.totals)
    mean_inflations = cells.by_class(sizes * inflations) / cells.by_class(sizes)
    unit = mean_weight(analysis.tally)
    return tuple(
        ClassShare(
            label=label,
            respondents=round(respondents[code]),
            naive=float(naive[code]),
            estimate=float(analysis.shares[code]),
            inflation=float(mean_inflations[code]),
            total=None if population is None else population * float(analysis.shares[code]),
            inflated_count=unit * float(inflated[code]),
        )
        for code, label in enumerate(cells.classes.levels)
    )


def _goodness_of_fit(profile: Profile) -> GoodnessOfFit:
    observed, fit, test = profile.problem.observed, profile.fit, profile.fit_test
    fitted = observed.totals[:, None] * (fit.distributions @ fit.kernel.probabilities.T)
    cells = tuple(
        CellCounts(
            label=observed.cells.labels(cell)[0],
            covariates=observed.cells.covariates_of(cell),
            observed=tuple(observed.counts[cell].tolist()),
            fitted=tuple(fitted[cell].tolist()),
        )
        for cell in range(len(observed.cells))
    )
    return GoodnessOfFit(
        statistic=test.statistic,
        degrees_of_freedom=test.degrees_of_freedom,
        p_value=test.p_value,
        constraints_p_value=test.constraints_p_value,
        cells=cells,
    )
