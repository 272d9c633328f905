"""Shares within domains, such as regions, from the adjusted weights of one fit."""

from dataclasses import replace

import numpy as np

from mht_cli.arrays import Bools, Floats
from mht_cli.deconvolution.analysis import Analysis
from mht_cli.deconvolution.counts import mean_weight
from mht_cli.deconvolution.finite_population import calibrated_on, counted_range, narrowed, spared_by_population
from mht_cli.deconvolution.profile import Counts, Part
from mht_cli.deconvolution.results import Domain, DomainShare, range_of
from mht_cli.parallel.progress import counted
from mht_cli.sampling.design_effect import DesignEffect

DOMAIN_CAVEAT = (
    "Domains share one fit, so a class is taken to respond alike in each. If it may not, --split by the domain too."
)


def domain_shares(analysis: Analysis, level: float | None) -> tuple[Domain, ...]:
    tally = analysis.tally
    levels = [(factor, code) for factor in tally.domains for code in np.unique(factor.codes[tally.responded])]
    return tuple(
        _domain(analysis, level, factor.name, factor.levels[code], tally.responded & (factor.codes == code))
        for factor, code in counted(levels, "Domains")
    )


def _domain(analysis: Analysis, level: float | None, variable: str, name: str, inside: Bools) -> Domain:
    tally, cells, inflations = analysis.tally, analysis.cells, analysis.model.fit.inflations
    counts, population = _counts(analysis, inside), analysis.population_size
    respondents = cells.by_class(analysis.on_model_cells(_by_own_cell(analysis, tally.units, inside)))
    naive = cells.shares(analysis.on_model_cells(_by_own_cell(analysis, tally.weight, inside)))
    inflated = counts.totals * inflations
    estimates, share = cells.shares(inflated), float(inflated.sum() / analysis.inflated.sum())
    intervals = total_intervals = None
    if level is not None:
        intervals = _share_intervals(analysis, level, inside, counts, respondents)
        total_intervals = _total_intervals(analysis, level, inside, counts, respondents)
    classes = tuple(
        DomainShare(
            label=label,
            respondents=round(respondents[code]),
            naive=float(naive[code]),
            estimate=float(estimates[code]),
            total=population and population * share * float(estimates[code]),
            interval=range_of(intervals, code),
            total_interval=range_of(total_intervals, code),
        )
        for code, label in enumerate(cells.classes.levels)
    )
    return Domain(variable=variable, level=name, respondents=round(respondents.sum()), share=share, classes=classes)


def _share_intervals(analysis: Analysis, level: float, inside: Bools, counts: Counts, respondents: Floats) -> Floats:
    effect, population = DesignEffect.of(analysis.tally, analysis.design, inside), analysis.population_size
    intervals = analysis.interval_profile.share_intervals(level, None, counts, effect)
    if population is None:
        return intervals
    inflated = counts.totals * analysis.model.fit.inflations
    size = population * inflated.sum() / analysis.inflated.sum()
    spared = spared_by_population(analysis, level, effect, inflated) / size
    possible = counted_range(respondents, respondents.sum(), population, analysis.class_respondents.sum())
    return narrowed(intervals, analysis.cells.shares(inflated), spared, possible)


def _total_intervals(
    analysis: Analysis, level: float, inside: Bools, counts: Counts, respondents: Floats
) -> Floats | None:
    if (population := analysis.population_size) is None:
        return None
    part = Part(counts.totals, counts.dispersion, _counts(analysis, analysis.tally.responded & ~inside))
    effect, inflated = _effect_on_totals(analysis, inside), counts.totals * analysis.model.fit.inflations
    of_whole, within = analysis.cells.by_class(inflated) / analysis.inflated.sum(), analysis.cells.shares(inflated)
    spared = spared_by_population(analysis, level, effect, inflated) / population
    if len(calibrated_on(analysis)) > 1:
        # Margins may fix the domain's size, and then only the variance within it is there to be spared.
        spared *= np.divide(1 - within, 1 - of_whole, out=np.zeros_like(within), where=of_whole < 1)
    intervals = analysis.interval_profile.share_intervals(level, None, part, effect)
    possible = counted_range(respondents, analysis.class_respondents.sum(), population)
    return population * narrowed(intervals, of_whole, spared, possible)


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
