"""Shares within domains, such as regions, from the adjusted weights of one fit."""

import numpy as np

from mht_cli.inference.analysis import Analysis
from mht_cli.inference.design_effect import DesignEffect
from mht_cli.inference.profile import Counts, Profile
from mht_cli.inference.results import Domain, DomainShare
from mht_cli.model.arrays import Bools, Floats
from mht_cli.model.table import mean_weight

DOMAIN_CAVEAT = (
    "Domains share one fit, so a class is taken to respond alike in each. If it may not, --split by the domain too."
)


def domain_shares(analysis: Analysis, profile: Profile, level: float | None) -> tuple[Domain, ...]:
    tally = analysis.tally
    return tuple(
        _domain(analysis, profile, level, factor.name, factor.levels[code], tally.responded & (factor.codes == code))
        for factor in tally.domains
        for code in np.unique(factor.codes[tally.responded])
    )


def _domain(
    analysis: Analysis, profile: Profile, level: float | None, variable: str, name: str, inside: Bools
) -> Domain:
    tally, cells, inflations = analysis.tally, analysis.cells, analysis.model.fit.inflations
    unit = mean_weight(tally)

    def by_own_cell(values: Floats) -> Floats:
        sums = np.bincount(analysis.own_cell_of_entry[inside], values[inside], len(analysis.own_table.cells))
        return sums.astype(float)

    # Each respondent's adjustment over the cell's inflation: a domain of late responders counts for more.
    relative = analysis.by_entry(analysis.adjustments(analysis.own_table.counts, np.ones(len(cells))))
    sums = by_own_cell(tally.weight * relative / unit)
    squares = by_own_cell(tally.weight_squares * (relative / unit) ** 2)
    counts = Counts(analysis.on_model_cells(sums), analysis.dispersion_of(sums, squares))
    intervals = None
    if level is not None:
        effect = DesignEffect.of(tally, analysis.design, inside)
        intervals = profile.share_intervals(level, None, counts, effect).tolist()

    respondents = cells.by_class(analysis.on_model_cells(by_own_cell(tally.units)))
    naive = cells.shares(analysis.on_model_cells(by_own_cell(tally.weight)))
    estimates = cells.shares(counts.totals * inflations)
    share = float(counts.totals @ inflations / (analysis.totals @ inflations))
    classes = tuple(
        DomainShare(
            label=label,
            respondents=round(respondents[code]),
            naive=float(naive[code]),
            estimate=float(estimates[code]),
            total=analysis.population_size and analysis.population_size * share * float(estimates[code]),
            interval=None if intervals is None else tuple(intervals[code]),
        )
        for code, label in enumerate(cells.classes.levels)
    )
    return Domain(variable=variable, level=name, respondents=round(respondents.sum()), share=share, classes=classes)
