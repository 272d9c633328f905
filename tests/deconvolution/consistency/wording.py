"""The ways in which a group's warnings could be false, repeat themselves, or clash."""

import re

from tests.deconvolution.consistency.figures import codes_of

_COURSES = ("--method pooled", "mht tabulate", "Pass --list-constraint", "Give the list size")


def text_of(summary):
    return " ".join(warning.message for warning in summary.warnings)


def faults_of_warnings(summary, calibrated):
    found, text, test = codes_of(summary), text_of(summary), summary.fit_test
    moved = 100 * max(abs(each.estimate - each.naive) for each in summary.classes)
    stated = re.search(r"naive shares by up to ([\d.]+)", text)
    denied = re.search("match the naive|are the naive ones|nothing is corrected", text)
    one_effort = len({effort for cell in test.cells for effort, count in enumerate(cell.observed) if count}) == 1
    misfit = min(test.p_value, test.constraints_p_value or 1) < 0.01 and summary.list_size != summary.respondents
    faults = {
        "a code is there twice": len(set(found)) < len(found),
        "remedies clash, or one is there twice": sum(map(text.count, _COURSES)) > 1,
        "the method in use is advised": "--method pooled" in text and summary.method == "pooled",
        "a warning ignores the calibration": "naive" in text and calibrated,
        "a correction was made from no information": one_effort and not calibrated and moved > 1e-7,
        "a warning misstates the correction": stated and abs(float(stated[1]) - moved) > 0.051,
        "a warning denies the correction": denied and moved > 0.1,
        "a misfit has no warning": misfit and not found,
    }
    return [fault for fault, holds in faults.items() if holds]
