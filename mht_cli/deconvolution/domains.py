"""Shares within domains, such as regions, from the adjusted weights of one fit."""

from dataclasses import replace

import numpy as np

from mht_cli.arrays import Bools, Floats
from mht_cli.deconvolution.analysis import Analysis
from mht_cli.deconvolution.counts import mean_weight
from mht_cli.deconvolution.profile import Counts, Part
from mht_cli.deconvolution.results import Domain, DomainShare, Range
from mht_cli.sampling.design_effect import DesignEffect

DOMAIN_CAVEAT = (
    "Domains share one fit, so a class is taken to respond alike in each. If it may not, --split by the domain too."
)


def domain_shares(analysis: Analysis, level: float | None) -> tuple[Domain, ...]:
    tally = analysis.tally
    return tuple(
        _domain(analysis, level, factor.name, factor.levels[code], tally.responded & (factor.codes == code))
        for factor in tally.domains
        for code in np.unique(factor.codes[tally.responded])
    )


def _domain(analysis: Analysis, level: float | None, variable: str, name: str, inside: Bools) -> Domain:
    tally, cells, inflations = analysis.tally, analysis.cells, analysis.model.fit.inflations
    counts, population, profile = _counts(analysis, inside), analysis.population_size, analysis.profile
    intervals = total_intervals = None
    if level is not None:
        intervals = profile.share_intervals(level, None, counts, DesignEffect.of(tally, analysis.design, inside))
        if population:
            part = Part(counts.totals, counts.dispersion, _counts(analysis, tally.responded & ~inside))
            total_intervals = population * profile.share_intervals(
                level, None, part, _effect_on_totals(analysis, inside)
            )

    respondents = cells.by_class(analysis.on_model_cells(_by_own_cell(analysis, tally.units, inside)))
    naive = cells.shares(analysis.on_model_cells(_by_own_cell(analysis, tally.weight, inside)))
    estimates = cells.shares(counts.totals * inflations)
    share = float(counts.totals @ inflations / (analysis.totals @ inflations))
    classes = tuple(
        DomainShare(
            label=label,
            respondents=round(respondents[code]),
            naive=float(naive[code]),
            estimate=float(estimates[code]),
            total=population and population * share * float(estimates[code]),
            interval=_range(intervals, code),
            total_interval=_range(total_intervals, code),
        )
        for code, label in enumerate(cells.classes.levels)
    )
    return Domain(variable=variable, level=name, respondents=round(respondents.sum()), share=share, classes=classes)


def _by_own_cell(analysis: Analysis, values: Floats, inside: Bools) -> Floats:
    return np.bincount(analysis.own_cell_of_entry[inside], values[inside], len(analysis.own_observed.cells)).astype(
        float
    )


def _counts(analysis: Analysis, inside: Bools) -> Counts:
    """Each respondent counts by their adjustment over the cell's inflation, so late responders count for more."""
    tally, cells = analysis.tally, len(analysis.cells)
    if not inside.any():
        return Counts(np.zeros(cells), np.ones(cells))
    relative = analysis.by_entry(analysis.adjustments(analysis.own_observed.counts, np.ones(cells))) / mean_weight(
        tally
    )
    sums = _by_own_cell(analysis, tally.weight * relative, inside)
    squares = _by_own_cell(analysis, tally.weight_squares * relative**2, inside)
    return Counts(analysis.on_model_cells(sums), analysis.dispersion_of(sums, squares))


def _effect_on_totals(analysis: Analysis, inside: Bools) -> DesignEffect:
    """A total varies with the domain's size too, so everyone outside the domain counts as one more class."""
    classes = analysis.tally.classes
    outside = replace(classes, levels=(*classes.levels, ""), codes=np.where(inside, classes.codes, len(classes.levels)))
    return DesignEffect.of(replace(analysis.tally, classes=outside), analysis.design)


def _range(intervals: Floats | None, code: int) -> Range | None:
    return None if intervals is None else (float(intervals[code, 0]), float(intervals[code, 1]))
