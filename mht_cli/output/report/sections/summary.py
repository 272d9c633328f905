"""The warnings, and the few figures that the summary puts into words."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

from mht_cli.deconvolution.results import ClassEstimate, Estimate, Range
from mht_cli.deconvolution.sensitivity import Sensitivity
from mht_cli.output.report.comparison import across, main_classes
from mht_cli.output.report.content import Content
from mht_cli.output.report.limits import MOST_POINTS_IN_SUMMARY, largest
from mht_cli.output.report.sections.series import parts_of
from mht_cli.output.report.text import group_name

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
}


@dataclass(frozen=True)
class Caution:
    code: str
    headline: str
    message: str
    """Of the first group that has it."""
    groups: Sequence[str] = ()


@dataclass(frozen=True)
class Course:
    """One class over the groups."""

    label: str
    range: Range
    mean_change: float


def cautions(content: Content) -> list[Caution]:
    """A warning that many groups share is given once."""
    found = [Caution(each.code, "Check the input", each.message) for each in content.input_warnings]
    by_code: dict[str, list[tuple[Estimate, str]]] = {}
    for group in content.groups:
        for warning in group.warnings:
            by_code.setdefault(warning.code, []).append((group, warning.message))
    for code, cases in by_code.items():
        headline = _HEADLINES.get(code, code.replace("_", " ").capitalize())
        first = cases[0][0]
        message = " ".join(message for group, message in cases if group is first)
        groups = list(dict.fromkeys(group_name(group) for group, _ in cases if group.by))
        found.append(Caution(code, headline, message, groups))
    return found


def most_changed(estimate: Estimate) -> list[ClassEstimate]:
    return largest(estimate.classes, MOST_POINTS_IN_SUMMARY, lambda each: abs(each.estimate - each.naive))


def clear_changes(estimate: Estimate) -> int:
    """How many classes have a naive share outside their interval."""
    return sum(not each.interval[0] <= each.naive <= each.interval[1] for each in estimate.classes if each.interval)


def largest_move(sensitivity: Sensitivity) -> float:
    pairs = zip(sensitivity.classes, sensitivity.ranges, strict=True)
    return max(abs(end - share.estimate) for share, spread in pairs for end in spread.range)


def courses(groups: Sequence[Estimate]) -> list[Course]:
    parts, found = parts_of(groups), []
    for name in main_classes(parts, MOST_POINTS_IN_SUMMARY)[0]:
        shares = [share for _, share in across(parts, name)]
        estimates = [share.estimate for share in shares]
        change = fmean(share.estimate - share.naive for share in shares)
        found.append(Course(name, (min(estimates), max(estimates)), change))
    return found
