"""The warnings, as a page's summary gives them."""

from collections.abc import Sequence
from dataclasses import dataclass

from mht_cli.deconvolution.results import Summary
from mht_cli.notice import Notice
from mht_cli.output.report.text import group_name
from mht_cli.questionnaire.results import Tabulation

_HEADLINES = {
    "model_misfit": "The model does not fit this survey",
    "weak_evidence": "There is little evidence for a correction",
    "no_information": "The efforts say nothing about who is missing",
    "mass_at_floor": "Some people may be harder to reach than the model allows",
    "low_floor": "The grid's floor is too low for this method",
    "many_dropped": "Many rows were left out",
    "list_mismatch": "The response rate is not what the model expects",
    "small_class": "Some classes have few respondents",
    "unexplained_nonresponse": "Part of the nonresponse is unexplained",
    "waves_not_exchangeable": "The panel's waves are not alike",
    "unseen_cell": "The model never saw some kinds of respondent",
    "list_weights_assumed": "The nonrespondents' weights are assumed",
    "exceeds_list": "The correction contradicts the list",
    "list_misses_margins": "The margins take an estimate outside the list's bounds",
    "covariate_mismatch": "The respondents are not of the mix that the model saw",
    "steep_trend": "The correction may fall short",
    "response_rate_outside_range": "The method is untested at this response rate",
    "few_respondents": "There are few respondents",
    "extreme_weights": "Some weights are very large",
    "eased_replicates": "The sampling errors are too small",
}


@dataclass(frozen=True)
class Caution:
    code: str
    headline: str
    message: str
    """Of the first group that has it."""
    groups: Sequence[str] = ()


def of(input_warnings: Sequence[Notice], analysed: Sequence[Summary | Tabulation]) -> list[Caution]:
    """A warning that many groups share is given once."""
    found = [Caution(each.code, _HEADLINES.get(each.code, "Check the input"), each.message) for each in input_warnings]
    by_code: dict[str, list[tuple[Summary | Tabulation, str]]] = {}
    for group in analysed:
        for warning in group.warnings:
            by_code.setdefault(warning.code, []).append((group, warning.message))
    for code, cases in by_code.items():
        headline = _HEADLINES.get(code, code.replace("_", " ").capitalize())
        first = cases[0][0]
        message = " ".join(message for group, message in cases if group is first)
        groups = list(dict.fromkeys(group_name(group) for group, _ in cases if group.by))
        found.append(Caution(code, headline, message, groups))
    return found
