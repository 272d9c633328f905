"""Shares and totals, with their intervals and bounds."""

from collections.abc import Sequence

from mht_cli.arrays import Floats
from mht_cli.deconvolution.analysis import Analysis
from mht_cli.deconvolution.bounds import possible_shares, share_bounds
from mht_cli.deconvolution.domains import domain_shares
from mht_cli.deconvolution.finite_population import narrowed, spared_by_population
from mht_cli.deconvolution.profile import Counts
from mht_cli.deconvolution.results import ClassEstimate, Estimate, range_of
from mht_cli.deconvolution.summary import fields_of, summarise

INTERVAL_CAVEAT = (
    "The intervals allow for sampling error and for what the efforts leave undetermined. They assume that the model "
    "fits, that nobody's chance of responding lies between 0 and the grid's floor, and that any who never respond "
    "are like the rest."
)
_TABULATE_CAVEAT = (
    "On real surveys, efforts alone have corrected little{worse}. If you know anything about the nonrespondents, such "
    "as their region or age, `mht tabulate --frame` comes nearer the truth."
)


def tabulate_caveats(estimates: Sequence[Estimate]) -> list[str]:
    """None where nobody is missing, or where a warning has said as much."""
    messages = (warning.message for each in estimates for warning in each.warnings)
    if all(each.respondents == each.list_size for each in estimates) or any("mht tabulate" in m for m in messages):
        return []
    worse = ", and this method was often worse than no correction" * (estimates[0].method == "moments")
    return [_TABULATE_CAVEAT.format(worse=worse)]


def estimate_shares(analysis: Analysis, level: float | None) -> Estimate:
    """`level` is the intervals' confidence level, or None for no intervals."""
    summary, population, bounds = summarise(analysis), analysis.population_size, share_bounds(analysis)
    intervals = None if level is None else _intervals(analysis, level)
    totals = population * intervals if population and intervals is not None else None
    classes = tuple(
        ClassEstimate(
            **fields_of(share),
            interval=range_of(intervals, code),
            total_interval=range_of(totals, code),
            bounds=range_of(bounds, code),
        )
        for code, share in enumerate(summary.classes)
    )
    return Estimate(**fields_of(summary, classes=classes), level=level, domains=domain_shares(analysis, level))


def _intervals(analysis: Analysis, level: float) -> Floats:
    others = Counts(analysis.totals, analysis.dispersion) if analysis.borrowed else None
    intervals = analysis.interval_profile.share_intervals(level, None, others, analysis.design_effect)
    population, possible = analysis.population_size, possible_shares(analysis)
    if population is None or possible is None:
        return intervals
    spared = spared_by_population(analysis, level, analysis.design_effect, analysis.inflated) / population
    return narrowed(intervals, analysis.shares, spared, possible)
