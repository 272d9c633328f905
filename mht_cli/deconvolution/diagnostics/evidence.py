"""Whether the efforts say anything about how the classes differ."""

from collections.abc import Iterator

import numpy as np

from mht_cli.deconvolution.analysis import Analysis
from mht_cli.deconvolution.diagnostics.finding import Finding, use_pooled, use_tabulate
from mht_cli.deconvolution.information import EVIDENCE_LEVEL, common_effort, difference_p_value
from mht_cli.deconvolution.raking import rake
from mht_cli.wording import p_text

_VISIBLE = 5e-4


def no_information(analysis: Analysis) -> Iterator[Finding]:
    model = analysis.model
    observed = model.problem.observed
    if (effort := common_effort(observed)) is None or analysis.everyone_responded:
        return
    who = "Nearly every" if np.count_nonzero(observed.counts.sum(axis=0)) > 1 else "Every"
    if model.fieldwork.kind == "attempts":
        did, check = f"was interviewed at attempt {effort}", "Check the column of attempts."
    elif effort == model.fieldwork.max_effort > 1:
        did, check = "answered every wave, as happens when dropouts never return", ""
    else:
        did, check = f"answered the same number of waves, {effort}", "Check the columns of waves."
    shares = "only calibrated to the margins" if model.problem.constraints.margins else "the naive ones"
    yield Finding(
        "no_information",
        f"{who} respondent {did}, so the efforts say nothing about who is missing. The estimates are {shares}, and "
        "any bias that remains is unknown.",
        check if model.fieldwork.max_effort > 1 else "",
        use_tabulate(model, "calibration"),
        ("waves_not_exchangeable", "model_misfit", "unexplained_nonresponse", "low_floor", "mass_at_floor"),
    )


def weak_evidence(analysis: Analysis) -> Iterator[Finding]:
    model, profile = analysis.model, analysis.profile
    observed = model.problem.observed
    if len(analysis.cells.classes.levels) == 1 or common_effort(observed) or analysis.everyone_responded:
        return
    p_value = difference_p_value(observed, profile.design.efforts, profile.p_value)
    if p_value <= EVIDENCE_LEVEL:
        return
    calibrated = rake(model.problem, np.ones((1, len(analysis.cells))), observed.totals[None])[0]
    plain = "those that the margins alone give" if model.problem.constraints.margins else "the naive shares"
    if np.isnan(calibrated).any():
        calibrated, plain = np.ones_like(calibrated), "the uncalibrated shares"
    moved = float(np.abs(analysis.shares - analysis.cells.shares(observed.totals * calibrated)).max())
    change, course = f"match {plain}", ""
    if moved >= _VISIBLE:
        change = f"differ from {plain} by up to {100 * moved:.1f} points, which may be noise"
        course = use_pooled(model, "damps that noise")
    yield Finding(
        "weak_evidence",
        f"The classes do not differ detectably in how hard they were to reach (p {p_text(p_value)}). The estimates "
        f"{change}. A bias that leaves no trace in the efforts would remain.",
        course=course or use_tabulate(model),
    )
