"""Where the estimate hangs on the grid's floor, the lowest chance of responding that anybody is taken to have."""

from collections.abc import Iterator

import numpy as np

from mht_cli.deconvolution.analysis import Analysis
from mht_cli.deconvolution.diagnostics.finding import Finding
from mht_cli.deconvolution.diagnostics.misfit import LEVEL
from mht_cli.deconvolution.fitting import FittedModel
from mht_cli.wording import listed

_NEAR_FLOOR = 1.5
_LOW_FLOOR = 0.04
_MUCH_OF_A_CLASS = 0.2


def mass_at_floor(analysis: Analysis) -> Iterator[Finding]:
    """Much of a class is fitted at the lowest chances, and the counts do need chances that low."""
    model, profile = analysis.model, analysis.profile
    observed, kernel, cells = model.problem.observed, profile.chi_square.kernel, analysis.cells
    floor, labels = kernel.grid[0], cells.classes.levels
    on_list = observed.totals[:, None] * model.fit.distributions * model.fit.kernel.inflations
    at_floor = cells.by_class(on_list[:, kernel.grid < _NEAR_FLOOR * floor].sum(axis=1))
    parts = at_floor / cells.by_class(on_list.sum(axis=1))
    suspects = np.flatnonzero((parts >= _MUCH_OF_A_CLASS)[cells.classes.codes])
    if not len(suspects):
        return
    fits, raised = profile.chi_square.cell_fits, profile.chi_square.fits_above_floor
    losses = [raised[cell].least - fits[cell].least for cell in suspects]
    codes = cells.classes.codes[suspects]
    # Each cell can add up to a degree of freedom.
    loss, degrees = np.maximum(np.bincount(codes, losses), 0) / profile.design.efforts, np.bincount(codes)
    flagged = [
        code for code in np.unique(codes) if profile.p_value(loss[code], degrees[code]) < 2 * LEVEL / len(labels)
    ]
    if flagged:
        yield Finding(
            "mass_at_floor",
            f"Up to {parts[flagged].max():.0%} of {listed([labels[code] for code in flagged])} seem about as hard to "
            f"reach as the model allows, with a chance near {floor:g} each time. If some are harder still, the "
            "correction is too small.",
            "`mht sensitivity` shows what a lower floor in --grid does.",
        )


def low_floor(model: FittedModel) -> Iterator[Finding]:
    floor, constraints = model.fieldwork.grid.start, model.problem.constraints
    if model.method == "pooled" and floor < _LOW_FLOOR and not constraints.binds_list:
        remedy = "Give the list size" if constraints.list_size is None else "Pass --list-constraint at-most"
        yield Finding(
            "low_floor",
            f"With chances as low as {floor:g} and no list size to hold them, the method's assumptions decide how many "
            "people are almost never reached, and the correction can be worse than none.",
            course=f"{remedy}, or raise the floor of --grid.",
            explains=("mass_at_floor",),
        )
