"""What an analyst should know about one group's weight and figures."""

from collections.abc import Iterator

import numpy as np

from mht_cli.notice import Notice
from mht_cli.questionnaire.continuum.constants import RESPONSE_RATES, STEEPEST_SLOPE
from mht_cli.questionnaire.continuum.prediction import predict
from mht_cli.questionnaire.weighted_group import WeightedGroup
from mht_cli.questionnaire.weighting.adjustment import Adjustment
from mht_cli.wording import counted, listed, quoted

_EXTREME_FACTOR = 10
"""Over the mean factor."""
_FEW_RESPONDENTS = 30
_TOLERABLY_EASED = 0.05
_DOMINANT = 0.1
"""Of a number's total, from one respondent."""


def warnings_on(weighted: WeightedGroup) -> Iterator[Notice]:
    adjustment, rate = weighted.adjustment, weighted.adjustment.response_rate
    if steep := _steep(adjustment):
        yield Notice(
            "steep_trend",
            f"Answers to {listed(steep, 5)} change with effort more steeply than in the real surveys behind this "
            "method, so the correction may fall short and the interval may not cover. Compare with `mht estimate "
            "--method pooled`, which follows a trend in full.",
        )
    if adjustment.tilt and rate is not None and not RESPONSE_RATES[0] <= rate <= RESPONSE_RATES[1]:
        low, high = RESPONSE_RATES
        meaning = "So few may differ from the rest in ways that no effort shows, and the intervals may not cover."
        yield Notice(
            "response_rate_outside_range",
            f"The response rate, {rate:.1%}, is outside the {low:.0%} to {high:.0%} of the real surveys behind this "
            f"method. {meaning if rate < low else 'With so few missing, the correction is small, but it is untested.'}",
        )
    if (respondents := weighted.group.units.sum()) < _FEW_RESPONDENTS and weighted.group.unsampled[1]:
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
    ceilings = adjustment.raked.ceilings
    if ceilings is not None and (capped := weighted.group.units @ (adjustment.final >= ceilings[0] * (1 - 1e-9))):
        yield f"--cap {plan.cap:g} holds down the weights of {counted(capped, 'respondent')}."
    if weighted.variance and weighted.degrees_of_freedom() is None:
        yield "The respondents are all in one PSU, or are one unit, so nothing shows their sampling error."
    if weighted.variance == "replicate weights" and weighted.group.unsampled[1] < 0.95:
        yield "The file's replicate weights are used as they are: --population-size does not shrink their errors."
    yield from _on_answers(weighted)


def _on_nonresponse(weighted: WeightedGroup) -> Iterator[str]:
    adjustment, continuum = weighted.adjustment, weighted.plan.method == "continuum"
    if adjustment.everybody_responded:
        yield "Everybody on the list responded, so there is no nonresponse to correct."
        return
    if continuum and adjustment.steps.count == 1:
        yield "Every respondent took the same effort, so the efforts show no trend and move no figure."
    elif continuum and adjustment.tilt is None:
        yield "No answer is named that could show a trend with effort, so the weight is only calibrated."
    if adjustment.response_rate is None:
        held = "allow for a low response rate" if continuum else "hold sampling error alone"
        yield f"The list's size is unknown, so the intervals {held}. Give --list-size, or the nonrespondents' rows."


def _on_answers(weighted: WeightedGroup) -> Iterator[str]:
    adjustment, group = weighted.adjustment, weighted.group
    roster, respondents = group.roster, group.respondents
    blank = [each.name for each in roster.questions if (each.codes[respondents] < 0).any()]
    blank += [each.name for each in roster.numbers if np.isnan(each.values[respondents]).any()]
    if blank:
        yield f"Blank answers to {listed(blank, 5)} leave only that question's base; nobody loses their weight."
    if (tilt := adjustment.tilt) and tilt.fixed:
        yield f"The frame or the margins fix the answers to {listed(tilt.fixed, 5)}, so the efforts do not move them."
    if tilt and tilt.repeats:
        one, other = tilt.repeats[0]
        more = f" (and {counted(len(tilt.repeats) - 1, 'more pair')})" if len(tilt.repeats) > 1 else ""
        yield f"{quoted(one)} and {quoted(other)} nearly repeat each other{more}; the one weight serves both."
    for number in roster.numbers:
        parts = np.abs(np.nan_to_num(number.values[respondents])) * adjustment.final
        largest = (parts / group.units).max()
        if largest > _DOMINANT * parts.sum() and np.count_nonzero(parts) > 5 / _DOMINANT:
            yield (
                f"One respondent gives {largest / parts.sum():.0%} of the total of {number.name}. Extreme values do "
                "not steer the weight, but count in full in the mean and the total: check them, or report the median."
            )


def _steep(adjustment: Adjustment) -> list[str]:
    tilt, evidence = adjustment.tilt, adjustment.evidence()
    if tilt is None or evidence is None:
        return []
    prediction = predict(evidence, adjustment.positions.reach, adjustment.plan.constants)
    steep = np.abs(prediction.slopes[0]) - prediction.slope_errors[0] > STEEPEST_SLOPE
    return list(dict.fromkeys(tilt.names[at] for at in tilt.columns.question[steep]))
