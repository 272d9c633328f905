"""Shares and totals, with their intervals and bounds."""

from mht_cli.deconvolution.analysis import Analysis
from mht_cli.deconvolution.domains import domain_shares
from mht_cli.deconvolution.profile import Counts
from mht_cli.deconvolution.results import ClassEstimate, Estimate, Range
from mht_cli.deconvolution.summary import fields_of, summarise

INTERVAL_CAVEAT = (
    "The intervals allow for sampling error and for what the efforts leave undetermined. They assume that the model "
    "fits, that nobody's chance of responding lies between 0 and the grid's floor, and that any who never respond "
    "are like the rest."
)


def estimate_shares(analysis: Analysis, level: float | None) -> Estimate:
    """`level` is the intervals' confidence level, or None for no intervals."""
    summary = summarise(analysis)
    intervals: list[Range | None] = [None] * len(summary.classes)
    if level is not None:
        others = Counts(analysis.totals, analysis.dispersion) if analysis.borrowed else None
        ends = analysis.profile.share_intervals(level, None, others, analysis.design_effect)
        intervals = [(low, high) for low, high in ends.tolist()]
    population = analysis.population_size
    classes = tuple(
        ClassEstimate(
            **fields_of(share),
            interval=interval,
            total_interval=(population * interval[0], population * interval[1]) if population and interval else None,
            bounds=_bounds(analysis, share.naive),
        )
        for share, interval in zip(summary.classes, intervals, strict=True)
    )
    return Estimate(**fields_of(summary, classes=classes), level=level, domains=domain_shares(analysis, level))


def _bounds(analysis: Analysis, naive: float) -> Range | None:
    """Dropped units are as unknown as nonrespondents."""
    if analysis.listed is None:
        return None
    response_rate = min(float(analysis.totals.sum()) / (analysis.listed.weighted + analysis.dropped), 1)
    return naive * response_rate, min(naive * response_rate + (1 - response_rate), 1)
