"""The few figures that the summary puts into words."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

from mht_cli.deconvolution.results import ClassEstimate, Estimate, Range
from mht_cli.deconvolution.sensitivity import Sensitivity
from mht_cli.output.report.comparison import across, main_classes
from mht_cli.output.report.limits import MOST_POINTS_IN_SUMMARY, largest
from mht_cli.output.report.sections.series import parts_of


@dataclass(frozen=True)
class Course:
    """One class over the groups."""

    label: str
    range: Range
    mean_change: float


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
