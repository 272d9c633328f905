"""Where the correction and the list disagree about how many are missing."""

from collections.abc import Iterator

import numpy as np

from mht_cli.deconvolution.analysis import Analysis
from mht_cli.deconvolution.bounds import breaches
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
    if _only_raking_leaves_the_bounds(analysis):
        yield Finding(
            "list_misses_margins",
            f"{meaning} The list itself misses the margins, and the estimates are raked to them.",
            "If the margins are of this population, publish the estimates without the bounds.",
        )
    elif constraints.binds_list or (analysis.listed and not _breaks_the_list(analysis)):
        check = f"Check the {'margins' if constraints.margins else 'weights'} and --population-size, which disagree."
        yield Finding("exceeds_list", meaning, check, explains=explains)
    elif analysis.listed:
        course = "Pass --list-constraint at-most, which holds the correction to the list."
        yield Finding("exceeds_list", meaning, course=course, explains=explains)
    else:
        check = "Check --population-size, and give the list size too, with --list-size or --responded."
        yield Finding("exceeds_list", meaning, check, explains=explains)


def _only_raking_leaves_the_bounds(analysis: Analysis) -> bool:
    """Inflated counts within the list keep to its bounds, unless raking took some inflation below 1."""
    if not (analysis.listed and analysis.model.problem.constraints.margins):
        return False
    within = analysis.inflated.sum() <= analysis.listed.weighted * (1 + 1e-9)
    return bool(within) and [each.holder for each in breaches(analysis, analysis.shares)] == ["the list"]


def _breaks_the_list(analysis: Analysis) -> bool:
    return any(each.holder == "the list" for each in breaches(analysis, analysis.shares)) or bool(_surplus(analysis))


def contradiction(analysis: Analysis) -> str:
    """A sentence on what the estimates claim that the list, or the population's size, rules out; or none."""
    for breach in breaches(analysis, analysis.shares):
        return f"The estimate of {quoted(breach.label)} is {breach.share:.2%}, but {breach.rule}."
    return _surplus(analysis)


def _surplus(analysis: Analysis) -> str:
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
    few = best_fitting_list(analysis) - responded < _A_SMALL_PART * missing
    who = f"the {missing / constraints.list_size:.0%} who did not respond"
    if model.fieldwork.kind != "attempts":
        found = f"The respondents miss too few waves to explain {who}, so {'most' if few else 'some'} of those have"
        found += " probably left for good."
    elif few:
        found = f"More attempts would have added few interviews, so most of {who} probably never would."
    else:
        found = f"More attempts would have reached only some of {who}. The others probably never would."
    if constraints.list_constraint == "equal":
        meaning = f"{found} The fit must share them out among the classes all the same, which distorts the shares."
        yield Finding("unexplained_nonresponse", meaning, "", "Pass --list-constraint at-most.", ("mass_at_floor",))
    else:
        meaning = f"{found} The estimates take them to be like everyone else, which the efforts cannot show."
        yield Finding("unexplained_nonresponse", meaning, course=use_tabulate(model))
