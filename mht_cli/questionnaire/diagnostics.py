"""What an analyst should know about one group's weight and figures."""

from collections.abc import Iterator

import numpy as np

from mht_cli.notice import Notice
from mht_cli.questionnaire.continuum.constants import RESPONSE_RATES
from mht_cli.questionnaire.results import FEW_RESPONDENTS, DomainFigures, Tabulation
from mht_cli.questionnaire.steep_trend import steep_trend
from mht_cli.questionnaire.waves import tied_to_waves
from mht_cli.questionnaire.weighted_group import WeightedGroup
from mht_cli.wording import counted, listed, quoted

_EXTREME_FACTOR = 10
"""Over the mean factor."""
_TOLERABLY_EASED = 0.05
_SMALL_WEIGHT = 5
_DOMINANT = 0.1
"""Of a number's total, from one respondent."""


def warnings_on(weighted: WeightedGroup) -> Iterator[Notice]:
    adjustment, rate = weighted.adjustment, weighted.adjustment.response_rate
    if message := steep_trend(adjustment):
        yield Notice("steep_trend", message)
    if adjustment.tilt and rate is not None and not RESPONSE_RATES[0] <= rate <= RESPONSE_RATES[1]:
        low, high = RESPONSE_RATES
        meaning = "So few may differ from the rest in ways that no effort shows, and the intervals may not cover."
        yield Notice(
            "response_rate_outside_range",
            f"The response rate, {rate:.1%}, is outside the {low:.0%} to {high:.0%} of the real surveys behind this "
            f"method. {meaning if rate < low else 'With so few missing, the correction is small, but it is untested.'}",
        )
    if adjustment.tilt and (uneven := list(tied_to_waves(weighted.group))):
        yield Notice(
            "waves_not_exchangeable",
            f"Some classes of {listed(uneven, 5)} answered quite different waves from the rest, as when cohorts enter "
            "or leave a panel. The waves answered then say little of who is missing, and the interval may not cover. "
            "Give it to --frame, if it is known for the whole list.",
        )
    if (respondents := weighted.group.units.sum()) < FEW_RESPONDENTS and weighted.group.unsampled[1]:
        yield Notice("few_respondents", f"With {counted(respondents, 'respondent')}, errors and intervals are rough.")
    if (largest := (adjustment.final / adjustment.naive).max()) > _EXTREME_FACTOR and weighted.plan.cap is None:
        yield Notice(
            "extreme_weights",
            f"Some weights grew {largest:.0f} times as much as the average, so a few respondents count for very many. "
            "Merge the levels of the frame or the margins that responded least, or pass --cap.",
        )
    if (replicates := weighted.replicates) and replicates.eased > _TOLERABLY_EASED * len(replicates.scales):
        yield Notice(
            "eased_replicates",
            f"{replicates.eased:,} of {len(replicates.scales):,} replicates could meet the frame and the margins only "
            "when brought nearer to the full sample, so the errors are too small. Merge the levels that few PSUs hold.",
        )


def notes_on(weighted: WeightedGroup) -> Iterator[str]:
    adjustment, plan = weighted.adjustment, weighted.plan
    yield from adjustment.notes
    yield from _on_nonresponse(weighted)
    ceiling = adjustment.raked.ceiling
    if ceiling is not None and (capped := weighted.group.units[adjustment.final >= ceiling * (1 - 1e-9)].sum()):
        yield f"--cap {plan.cap:g} holds down the weights of {counted(capped, 'respondent')}."
    if weighted.variance and weighted.degrees_of_freedom() is None:
        yield "The respondents are all in one PSU, or are one unit, so nothing shows their sampling error."
    roster = weighted.group.roster
    if roster.ids is not None and roster.psus is None and len(np.unique(roster.ids)) < len(roster):
        yield "Some ids are in this group more than once. The rows of one id count as one PSU; check --id."
    if weighted.variance == "replicate weights" and weighted.group.unsampled[1] < 0.95:
        yield "The file's replicate weights are used as they are: --population-size does not shrink their errors."
    yield from _on_answers(weighted)
    yield from _on_repeats(weighted)
    yield from _on_ratios(weighted)


def _on_nonresponse(weighted: WeightedGroup) -> Iterator[str]:
    adjustment, continuum = weighted.adjustment, weighted.plan.method == "continuum"
    if adjustment.everybody_responded:
        yield (
            "Everybody on the list responded, so there is no nonresponse to correct. If the file holds only the "
            "respondents, leave out --responded or --status, and give --list-size."
        )
        return
    if continuum and adjustment.steps.count == 1:
        yield "Every respondent took the same effort, so the efforts show no trend and move no figure."
    elif continuum and adjustment.tilt is None:
        yield "No answer is named that could show a trend with effort, so the weight is only calibrated."
    elif continuum and (efforts := weighted.group.roster.efforts) and adjustment.steps.count < efforts.most:
        yield (
            f"Interviews stop dead after attempt {adjustment.steps.count} of {efforts.most}, so fieldwork is taken to "
            "have ended there."
        )
    if adjustment.response_rate is None:
        usual = (
            "take a usual response rate"
            if adjustment.steps.kind == "panel"
            else "allow for a response rate as low as a poll's"
        )
        remedy = "the nonrespondents' rows" if weighted.group.by else "--list-size or the nonrespondents' rows"
        yield (
            f"The list's size is unknown, so the intervals {usual if continuum else 'hold sampling error alone'}. "
            f"With {remedy}, they would follow the real response rate."
        )


def _on_answers(weighted: WeightedGroup) -> Iterator[str]:
    adjustment, group = weighted.adjustment, weighted.group
    roster, respondents = group.roster, group.respondents
    blank = [each.name for each in roster.questions if (each.codes[respondents] < 0).any()]
    blank += [each.name for each in roster.numbers if np.isnan(each.values[respondents]).any()]
    if blank:
        yield f"Blank answers to {listed(blank, 5)} are left out of those figures alone; nobody loses their weight."
    for number in roster.numbers:
        parts = np.abs(np.nan_to_num(number.values[respondents])) * adjustment.final
        largest = (parts / group.units).max()
        if largest > _DOMINANT * parts.sum() and np.count_nonzero(parts) > 5 / _DOMINANT:
            yield (
                f"One respondent gives {largest / parts.sum():.0%} of the total of {number.name}. Extreme values do "
                "not steer the weight, but count in full in the mean and the total: check them, or report the median."
            )


def _on_repeats(weighted: WeightedGroup) -> Iterator[str]:
    tilt = weighted.adjustment.tilt
    if tilt and tilt.fixed:
        yield f"The frame or the margins fix the answers to {listed(tilt.fixed, 5)}, so the efforts do not move them."
    # Among a handful of respondents, answers agree by chance.
    if tilt and tilt.repeats and weighted.group.units.sum() >= FEW_RESPONDENTS:
        one, other = tilt.repeats[0]
        more = f" (and {counted(len(tilt.repeats) - 1, 'more pair')})" if len(tilt.repeats) > 1 else ""
        yield f"{quoted(one)} and {quoted(other)} nearly repeat each other{more}; the one weight serves both."


def _on_ratios(weighted: WeightedGroup) -> Iterator[str]:
    for ratio in weighted.group.roster.ratios:
        bottom = ratio.bottom.values[weighted.group.respondents]
        parts = np.nan_to_num(bottom) * weighted.adjustment.final
        if (bottom < 0).any() and abs(parts.sum()) < 3 * np.sqrt(parts**2 @ (1 / weighted.group.units)):
            yield f"The bottom of {quoted(ratio.name)} may add up to 0, so the ratio and its interval mean little."


def notes_on_figures(found: Tabulation) -> Iterator[str]:
    empty = [each.question for each in found.questions if not each.respondents]
    empty += [each.variable for each in found.numbers if not each.respondents]
    empty += [each.ratio for each in found.ratios if each.figure.estimate is None]
    if empty:
        yield f"Nobody is in the base of {listed(empty, 5)}, which therefore has no figure."
    has_totals = any(each.total for each in found.numbers) or any(c.total for q in found.questions for c in q.classes)
    if has_totals and not found.population_size and found.weighting.total < _SMALL_WEIGHT * found.respondents:
        yield f"Totals follow the weights, which add up to only {found.weighting.total:,.0f}. Give --population-size."
    if found.variance and found.degrees_of_freedom:
        bare = [f"{each.variable} {each.level}" for each in found.domains if _lacks_errors(each)]
        if bare:
            yield f"No interval is given within {listed(bare, 5)}: one PSU or one respondent shows no sampling error."


def _lacks_errors(domain: DomainFigures) -> bool:
    figures = [each.figure for question in domain.questions for each in question.classes]
    figures += [each.mean for each in domain.numbers] + [each.figure for each in domain.ratios]
    return any(each.estimate is not None and each.standard_error is None for each in figures)
