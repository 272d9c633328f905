"""Where the correction and the list disagree about how many are missing."""

from collections.abc import Iterator

import numpy as np

from mht_cli.deconvolution.analysis import Analysis
from mht_cli.deconvolution.bounds import furthest_outside, possible_shares, share_bounds
from mht_cli.deconvolution.counts import mean_weight
from mht_cli.deconvolution.diagnostics.finding import Finding, use_tabulate
from mht_cli.deconvolution.diagnostics.misfit import best_fitting_list, list_is_too_long
from mht_cli.wording import quoted

_STANDARD_ERRORS = 3
_A_SMALL_PART = 0.25


def exceeds_list(analysis: Analysis) -> Iterator[Finding]:
    if not (meaning := contradiction(analysis)):
        return
    constraints, explains = analysis.model.problem.constraints, ("low_floor", "mass_at_floor")
    if constraints.binds_list:
        checked = "the margins" if constraints.margins else "the weights"
        yield Finding("exceeds_list", meaning, f"Check {checked} and the sizes given.", explains=explains)
    elif analysis.listed:
        course = "Pass --list-constraint at-most, which holds the correction to the list."
        yield Finding("exceeds_list", meaning, course=course, explains=explains)
    else:
        check = "Check --population-size, and give the list size too, with --list-size or --responded."
        yield Finding("exceeds_list", meaning, check, explains=explains)


def contradiction(analysis: Analysis) -> str:
    """A sentence on what the estimates claim that the list, or the population's size, rules out; or none."""
    for limits, holder in ((share_bounds(analysis), "the list"), (possible_shares(analysis), "the population")):
        if outside := furthest_outside(analysis, limits):
            code, limit = outside
            share = analysis.shares[code]
            return (
                f"The estimate of {quoted(analysis.cells.classes.levels[code])} is {share:.2%}, but whoever the "
                f"nonrespondents are, its share of {holder} is at {'most' if share > limit else 'least'} {limit:.2%}."
            )
    responded, inflated = float(analysis.totals.sum()), float(analysis.inflated.sum())
    size, holder = analysis.population_size, "the population"
    if analysis.listed:
        size, holder = analysis.listed.weighted, "the list"
    elif analysis.tally.weighted and mean_weight(analysis.tally) != 1:
        size = None
    # Horvitz and Thompson's variance of the inflated count, for the given list.
    inflations = analysis.model.fit.inflations
    variance = analysis.design_effect.response * (analysis.inflated * analysis.dispersion) @ np.abs(inflations - 1)
    if size is None or inflated <= size + max(_STANDARD_ERRORS * float(np.sqrt(variance)), 1):
        return ""
    return (
        f"The correction makes up for more people than are missing: it takes {responded / inflated:.1%} to have "
        f"responded, where {responded / size:.1%} of {holder} did."
    )


def unexplained_nonresponse(analysis: Analysis) -> Iterator[Finding]:
    model, responded = analysis.model, float(analysis.totals.sum())
    constraints = model.problem.constraints
    if constraints.list_size is None or not list_is_too_long(analysis):
        return
    missing = constraints.list_size - responded
    some = "most" if best_fitting_list(analysis) - responded < _A_SMALL_PART * missing else "some"
    found = (
        f"The list holds more nonrespondents than the efforts explain, so {some} of the "
        f"{missing / constraints.list_size:.1%} who did not respond probably never would."
    )
    if constraints.list_constraint == "equal":
        meaning = f"{found} The fit must share them out among the classes all the same, which distorts the shares."
        yield Finding("unexplained_nonresponse", meaning, "", "Pass --list-constraint at-most.", ("mass_at_floor",))
    else:
        meaning = f"{found} The estimates take them to be like everyone else, which the efforts cannot show."
        yield Finding("unexplained_nonresponse", meaning, course=use_tabulate(model))
