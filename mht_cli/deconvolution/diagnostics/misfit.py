"""Signs that the model does not describe the survey, and which part of it is the cause."""

from collections.abc import Iterator

from mht_cli.deconvolution.analysis import Analysis
from mht_cli.deconvolution.diagnostics.finding import Finding, use_pooled, use_tabulate
from mht_cli.deconvolution.kernels.attempts import attempts_kernel
from mht_cli.deconvolution.profile.pearson import fit_cells
from mht_cli.wording import p_text

LEVEL = 0.01
_EARLY_ATTEMPTS = 2
_MISSED = 3
"""An expected count this large is seldom zero."""
_CONSEQUENCE = "The correction may be worse than none, and its uncertainty understated."


def model_misfit(analysis: Analysis) -> Iterator[Finding]:
    test = analysis.profile.fit_test
    added = 1.0 if test.constraints_p_value is None else test.constraints_p_value
    if test.efforts_p_value < LEVEL:
        yield _of_efforts(analysis, test.efforts_p_value)
    elif added < LEVEL:
        yield from _of_constraints(analysis, added)
    elif test.p_value < LEVEL:
        yield _of_efforts(analysis, test.p_value)


def nobody_missing(analysis: Analysis) -> Iterator[Finding]:
    """A file of respondents only is easily taken for the whole list. The population's size can vouch for it."""
    p_value = analysis.profile.fit_test.constraints_p_value
    if p_value is not None and p_value < LEVEL and not analysis.is_full_count:
        yield Finding(
            "model_misfit",
            "The list holds no nonrespondent, so nothing is corrected. Yet so many were hard to reach that some should "
            f"be missing (p {p_text(p_value)}).",
            "Check the list size, and that every nonrespondent is counted in it.",
        )


def _of_efforts(analysis: Analysis, p_value: float) -> Finding:
    model, cell_fits = analysis.model, analysis.profile.chi_square.cell_fits
    meaning = f"The efforts do not fit the model (p {p_text(p_value)}). {_CONSEQUENCE}"
    attempts, most = model.fieldwork.kind == "attempts", model.fieldwork.max_effort
    if not model.problem.observed.counts[:, -1].any() and sum(cell.expected[-1] for cell in cell_fits) >= _MISSED:
        check = f"Nobody's effort is as high as {most}, so check {'--max-attempts' if attempts else '--waves'}."
        return Finding("model_misfit", meaning, check, explains=("mass_at_floor", "unexplained_nonresponse"))
    if attempts and (pooled := use_pooled(model, "allows for that")) and _later_attempts_fit(analysis):
        meaning = f"{meaning} The first calls seem to have got fewer interviews than the later ones suggest."
        return Finding("model_misfit", meaning, course=pooled, explains=("mass_at_floor",))
    return Finding("model_misfit", meaning, course=use_tabulate(model), explains=("mass_at_floor",))


def _later_attempts_fit(analysis: Analysis) -> bool:
    """Those not reached by the attempts that `pooled` lets differ must still look like a survey of the model's kind."""
    profile, problem = analysis.profile, analysis.model.problem
    later = problem.observed.effective_counts[:, _EARLY_ATTEMPTS:]
    if not later.any():
        return True
    kernel = attempts_kernel(problem.kernel.grid, later.shape[1])
    cell_fits = fit_cells(kernel.probabilities, later[later.any(axis=1)])
    statistic = sum(cell.least for cell in cell_fits) / profile.design.efforts
    return profile.p_value(statistic, sum(cell.degrees_of_freedom for cell in cell_fits)) >= LEVEL


def _of_constraints(analysis: Analysis, p_value: float) -> Iterator[Finding]:
    """A list that is too long for the efforts, and nothing else, is `unexplained_nonresponse`."""
    model, profile = analysis.model, analysis.profile
    constraints, chi_square = model.problem.constraints, profile.chi_square
    margins = len(constraints.margin_rows(analysis.cells))
    if constraints.list_constraint == "equal" and list_is_too_long(analysis):
        p_value = profile.constraints_p_value(chi_square.of_constraints("at-most"), margins + 1)
        if p_value >= LEVEL:
            return
    consequence = _CONSEQUENCE
    if margins and profile.constraints_p_value(chi_square.of_constraints("off"), margins) < LEVEL:
        consequence = "The estimates meet the margins, but any correction beyond that rests on a model that fails here."
        cause = "The respondents miss the margins by more than their efforts explain"
        check = "Check that the margins are of this population."
    elif margins:
        cause = "The efforts, the list size and the margins do not fit together"
        check = "Check the list size, and that the margins are of this population."
    else:
        cause = "So many were hard to reach that more should be missing than the list size allows"
        check = "Check the list size, and that every nonrespondent is counted in it."
    meaning = f"{cause} (p {p_text(p_value)}). {consequence}"
    yield Finding("model_misfit", meaning, check, use_tabulate(model), ("mass_at_floor",))


def list_is_too_long(analysis: Analysis) -> bool:
    """Whether allowing people who never respond improves the fit, by a one-sided test."""
    constraints, profile = analysis.model.problem.constraints, analysis.profile
    if constraints.list_size is None:
        return False
    if not constraints.margins and best_fitting_list(analysis) >= constraints.list_size:
        return False
    gain = profile.chi_square.of_constraints("equal") - profile.chi_square.of_constraints("at-most")
    return profile.p_value(max(gain, 0) / profile.design.largest, 1) < 2 * LEVEL


def best_fitting_list(analysis: Analysis) -> float:
    """Its size by the efforts alone. Other sizes may fit them as well."""
    chi_square = analysis.profile.chi_square
    return float(analysis.totals @ [cell.distribution @ chi_square.kernel.inflations for cell in chi_square.cell_fits])
