"""Where a survey is unlike the one whose model it borrows."""

from collections.abc import Iterator

import numpy as np

from mht_cli.arrays import Floats
from mht_cli.deconvolution.analysis import Analysis
from mht_cli.deconvolution.diagnostics.finding import Finding
from mht_cli.deconvolution.diagnostics.known_list import contradiction
from mht_cli.deconvolution.tails import chi_square_above
from mht_cli.labels import label_key
from mht_cli.sampling.factor import Factor
from mht_cli.wording import counted, listed, quoted

_MISMATCH = 0.15
_FAR = 0.1
"""The part of the respondents who would have to change level to restore the model's mix."""
_LEVEL = 0.001
_SURELY_SEEN = 7
"""A level that should hold this many respondents is empty less than once in a thousand."""


def covariate_mismatch(analysis: Analysis) -> Iterator[Finding]:
    """A column that --by holds fixed is meant to be one level."""
    fixed = {label_key(factor.name) for factor in analysis.tally.groups}
    covariates = [factor for factor in analysis.cells.covariates if label_key(factor.name) not in fixed]
    if found := [sign for factor in covariates if (sign := _shift(analysis, factor))]:
        yield Finding(
            "covariate_mismatch",
            f"These respondents are not mixed as the model's were: {'; '.join(found)}. A model restores only those "
            "who did not respond, so the estimates describe this file's mix of people, not the model's population.",
            "Check that the file is whole, and drawn as the model's was.",
            explains=("list_mismatch",),
        )


def _shift(analysis: Analysis, factor: Factor) -> str:
    """Among respondents at the levels that the model knows; `unseen_cell` tells of the others."""
    own, then = analysis.own_observed, analysis.model.problem.observed
    mine = next(each for each in own.cells.covariates if label_key(each.name) == label_key(factor.name))
    by_level = dict(zip(mine.levels, np.bincount(mine.codes, own.totals).tolist(), strict=True))
    now, before = (
        np.array([by_level.get(level, 0.0) for level in factor.levels]),
        np.bincount(factor.codes, then.totals),
    )
    if not now.any():
        return ""
    sizes = (
        _effective(now.sum(), own.dispersion, analysis.design_effect.covariates),
        _effective(float(before.sum()), then.dispersion, analysis.model.design_effect.covariates),
    )
    now, before = now / now.sum(), before / before.sum()
    size, pooled = 1 / (1 / sizes[0] + 1 / sizes[1]), np.average([now, before], axis=0, weights=sizes)
    gone = (now == 0) & (size * before >= _SURELY_SEEN)
    level = int((before * gone if gone.any() else np.abs(now - before)).argmax())
    name = f"{factor.name} {quoted(factor.levels[level])}"
    if gone.any():
        return f"nobody has {name}, against {before[level]:.0%} then"
    statistic = size * float(((now - before) ** 2 / pooled).sum())
    if np.abs(now - before).sum() / 2 > _FAR and chi_square_above(statistic, len(now) - 1) < _LEVEL:
        return f"{now[level]:.0%} have {name}, against {before[level]:.0%} then"
    return ""


def _effective(respondents: float, dispersion: Floats, design_effect: float) -> float:
    return float(respondents / dispersion.mean() / design_effect)


def unseen_cells(analysis: Analysis) -> Iterator[Finding]:
    observed, unseen = analysis.own_observed, np.flatnonzero(analysis.model_cell_of_own_cell < 0)
    if len(unseen):
        names = listed([" / ".join(observed.cells.labels(cell)) for cell in unseen.tolist()], most=5)
        people = counted(observed.respondents[unseen].sum(), "respondent")
        yield Finding(
            "unseen_cell",
            f"The model saw nobody in {names}, where this file has {people}. They take their class's mean inflation.",
            "If they are many, fit the model to more data or fewer covariates.",
        )


def list_mismatch(analysis: Analysis) -> Iterator[Finding]:
    """A borrowed model is not held to this survey's list, but should account for as much of it as of its own."""
    if meaning := _response_rate_differs(analysis) or contradiction(analysis):
        size = "the list size" if analysis.listed else "--population-size"
        yield Finding(
            "list_mismatch",
            f"{meaning} The model's inflations may not describe this survey.",
            f"Check {size}. If it is right, fit the model to a survey like this one, with its list size.",
        )


def _response_rate_differs(analysis: Analysis) -> str:
    if analysis.listed is None:
        return ""
    problem, responded = analysis.model.problem, float(analysis.totals.sum())
    own = float(problem.observed.totals @ analysis.model.fit.inflations)
    implied = float(analysis.inflated.sum()) * (problem.constraints.list_size or own) / own
    noise = 3 / np.sqrt((analysis.totals / analysis.dispersion).sum())
    if abs(np.log(implied / analysis.listed.weighted)) <= max(_MISMATCH, noise):
        return ""
    rate = responded / analysis.listed.weighted
    return f"{rate:.0%} of this list responded, where the model expects {responded / implied:.0%}."
