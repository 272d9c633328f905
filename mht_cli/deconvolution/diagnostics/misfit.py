"""Signs that the model does not describe the survey."""

from collections.abc import Iterator

import numpy as np

from mht_cli.deconvolution.fitting import FittedModel
from mht_cli.deconvolution.profile import Profile
from mht_cli.deconvolution.profile.pearson import fit_cells
from mht_cli.notice import Notice
from mht_cli.wording import listed, p_text

LEVEL = 0.01
_NEAR_FLOOR = 1.5
_MISSED = 3
"""An expected count this large is seldom zero."""
_LOW_FLOOR = 0.04
_MUCH_OF_A_CLASS = 0.2


def model_misfit(model: FittedModel, profile: Profile) -> Iterator[Notice]:
    test, cell_fits = profile.fit_test, profile.chi_square.cell_fits
    if test.p_value >= LEVEL:
        return
    cause, remedy = "The efforts do not fit the model", "Compare the observed and fitted counts"
    if test.efforts_p_value >= LEVEL:
        cause = "The efforts fit the model, but not together with the list size or the margins"
        remedy = "Check those, or loosen them with --list-constraint at-most or off"
        if not model.problem.constraints.binds_list:
            cause = "The efforts fit the model, but the respondents miss the margins by more than the efforts explain"
            remedy = "Check the margins; if they are right, some nonresponse leaves no trace in the efforts"
    elif not model.problem.observed.counts[:, -1].any() and sum(cell.expected[-1] for cell in cell_fits) >= _MISSED:
        flag = "--max-attempts" if model.fieldwork.kind == "attempts" else "--waves"
        remedy = f"Nobody's effort is as high as {model.fieldwork.max_effort}, so check {flag}"
    elif model.fieldwork.kind == "attempts" and model.method != "pooled":
        remedy = "A slow first call is the usual cause, and --method pooled allows for it"
    yield Notice(
        "model_misfit",
        f"{cause} (chi-square {test.statistic:,.1f} on {test.degrees_of_freedom:,.0f} degrees of freedom, "
        f"p {p_text(test.p_value)}). The correction may be worse than none, and its interval too narrow. "
        f"{remedy}.",
    )


def unexplained_nonresponse(model: FittedModel, profile: Profile) -> Iterator[Notice]:
    """Tests whether allowing people who never respond improves the fit."""
    constraints, chi_square = model.problem.constraints, profile.chi_square
    if constraints.list_size is None:
        return
    totals = model.problem.observed.totals
    best = np.array([cell.distribution for cell in chi_square.cell_fits]) @ chi_square.kernel.inflations
    if not constraints.margins and totals @ best >= constraints.list_size:
        return
    gain = chi_square.of_constraints("equal") - chi_square.of_constraints("at-most")
    if not _one_sided_rejects(profile, gain / profile.design.largest, LEVEL):
        return
    if constraints.list_constraint == "equal":
        meaning = (
            "The list constraint forces them on whichever class has the most late responders, which distorts the "
            "shares. Pass --list-constraint at-most"
        ) + ("" if model.method == "pooled" else ", or --method pooled")
    else:
        meaning = (
            "The estimate takes the rest to be like everyone else, which the data cannot check. Publish the bounds "
            "beside it, and calibrate to known margins if you have any"
        )
    yield Notice(
        "unexplained_nonresponse",
        f"The list holds more nonrespondents than the efforts account for: {totals.sum() / constraints.list_size:.1%} "
        f"responded, and the efforts suggest about {totals.sum() / (totals @ best):.1%}. Some people probably never "
        f"respond. {meaning}.",
    )


def mass_at_floor(model: FittedModel, profile: Profile) -> Iterator[Notice]:
    """Much of a class is fitted at the lowest chances, and the counts do need chances that low."""
    observed, kernel = model.problem.observed, profile.chi_square.kernel
    floor, labels = kernel.grid[0], observed.cells.classes.levels
    on_list = observed.totals[:, None] * model.fit.distributions * model.fit.kernel.inflations
    at_floor = observed.cells.by_class(on_list[:, kernel.grid < _NEAR_FLOOR * floor].sum(axis=1))
    parts = at_floor / observed.cells.by_class(on_list.sum(axis=1))
    higher = kernel.grid >= min(2 * floor, (floor + kernel.grid[-1]) / 2)
    flagged = []
    for code in np.flatnonzero(parts >= _MUCH_OF_A_CLASS):
        cells = np.flatnonzero(observed.cells.classes.codes == code)
        raised = fit_cells(kernel.probabilities[:, higher], observed.effective_counts[cells])
        loss = sum(
            fit.least - profile.chi_square.cell_fits[cell].least for fit, cell in zip(raised, cells, strict=True)
        )
        # Each cell can add up to a degree of freedom.
        if profile.p_value(max(loss, 0) / profile.design.efforts, len(cells)) < 2 * LEVEL / len(labels):
            flagged.append(code)
    if flagged:
        yield Notice(
            "mass_at_floor",
            f"Up to {parts[flagged].max():.0%} of {listed([labels[code] for code in flagged])} is fitted at the "
            f"grid's lowest chances, near {floor:g}. If true chances are lower still, the correction is too small "
            "and the interval too narrow. Run `mht sensitivity`, or lower the floor of --grid.",
        )


def low_floor(model: FittedModel) -> Iterator[Notice]:
    floor = model.fieldwork.grid.start
    if model.method == "pooled" and floor < _LOW_FLOOR and not model.problem.constraints.binds_list:
        yield Notice(
            "low_floor",
            f"With a floor of {floor:g} and no list size to hold it, the pooled prior decides how many people are "
            "almost never reached, and the correction can be worse than none. Give the list size, or raise the floor.",
        )


def _one_sided_rejects(profile: Profile, statistic: float, level: float) -> bool:
    return profile.p_value(max(statistic, 0), 1) < 2 * level
