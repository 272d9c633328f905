"""What a model file holds for one group, and how a fitted model is turned into that and back.

The file is the JSON of `mht fit`. These classes are its format: a change to them needs a new schema version, and a
migration.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np
from msgspec import Meta

from mht_cli.deconvolution.analysis import Analysis
from mht_cli.deconvolution.constraints import Constraints
from mht_cli.deconvolution.counts import Cells, EffortCounts
from mht_cli.deconvolution.fitting import FittedModel
from mht_cli.deconvolution.kernels import Fieldwork, Grid
from mht_cli.deconvolution.kernels.attempts import attempts_kernel
from mht_cli.deconvolution.problem import Fit, Problem
from mht_cli.deconvolution.results import Summary
from mht_cli.deconvolution.summary import fields_of, summarise
from mht_cli.labels import ordered
from mht_cli.limits import MAX_CELLS, MAX_EFFORT, MAX_UNITS
from mht_cli.notice import Notice
from mht_cli.sampling.design_effect import DesignEffect
from mht_cli.sampling.factor import Factor

_Count = Annotated[float, Meta(ge=0, le=MAX_UNITS)]
_Positive = Annotated[float, Meta(gt=0, le=MAX_UNITS)]


@dataclass(frozen=True, kw_only=True)
class StoredKernel:
    kind: Literal["attempts", "panel"]
    max_effort: Annotated[int, Meta(ge=1, le=MAX_EFFORT)]
    grid: Grid
    points: tuple[float, ...]
    attempt_effects: tuple[Annotated[float, Meta(ge=-50, le=50)], ...]


@dataclass(frozen=True, kw_only=True)
class StoredCell:
    label: str
    covariates: Mapping[str, str]
    respondents: _Positive
    counts: tuple[_Count, ...]
    """By effort, design-weighted."""
    dispersion: _Positive
    inflation: _Positive
    distribution: tuple[Annotated[float, Meta(ge=0, le=1.000001)], ...]
    """Of the respondents, over the kernel's points."""


@dataclass(frozen=True, kw_only=True)
class StoredModel:
    method: str
    solver: str
    warnings: tuple[Notice, ...]
    kernel: StoredKernel
    constraints: Constraints
    design_effect: DesignEffect
    cells: Annotated[tuple[StoredCell, ...], Meta(min_length=1, max_length=MAX_CELLS)]


@dataclass(frozen=True, kw_only=True)
class Fitted(StoredModel, Summary):
    """The result of `fit`."""


def describe_model(analysis: Analysis) -> Fitted:
    model = analysis.model
    observed, fit, fieldwork = model.problem.observed, model.fit, model.fieldwork
    kernel = StoredKernel(
        kind="attempts" if fieldwork.kind == "attempts" else "panel",
        max_effort=fieldwork.max_effort,
        grid=fieldwork.grid,
        points=tuple(fit.kernel.grid.tolist()),
        attempt_effects=fit.attempt_effects,
    )
    cells = tuple(
        StoredCell(
            label=observed.cells.labels(cell)[0],
            covariates=observed.cells.covariates_of(cell),
            respondents=round(observed.respondents[cell]),
            counts=tuple(observed.counts[cell].tolist()),
            dispersion=float(observed.dispersion[cell]),
            inflation=float(fit.inflations[cell]),
            distribution=tuple(fit.distributions[cell].tolist()),
        )
        for cell in range(len(observed.cells))
    )
    return Fitted(
        **fields_of(summarise(analysis)),
        kernel=kernel,
        constraints=model.problem.constraints,
        design_effect=model.design_effect,
        cells=cells,
    )


def restore_model(stored: StoredModel, details: Mapping[str, object]) -> FittedModel:
    fieldwork = Fieldwork(stored.kernel.kind, stored.kernel.max_effort, stored.kernel.grid)
    kernel = fitted_kernel = fieldwork.kernel()
    if effects := stored.kernel.attempt_effects:
        fitted_kernel = attempts_kernel(kernel.grid, fieldwork.max_effort, effects)
    cells = Cells(
        _factor("class", [cell.label for cell in stored.cells]),
        tuple(_factor(name, [cell.covariates[name] for cell in stored.cells]) for name in stored.cells[0].covariates),
    )
    counts, respondents, dispersion, distributions, inflations = (
        np.array([getattr(cell, name) for cell in stored.cells], dtype=float)
        for name in ("counts", "respondents", "dispersion", "distribution", "inflation")
    )
    solver = "piqp" if stored.solver == "piqp" else None
    problem = Problem(EffortCounts(cells, counts, respondents, dispersion), kernel, stored.constraints, solver)
    fit = Fit(fitted_kernel, distributions, inflations, stored.solver, effects, details)
    return FittedModel(fieldwork, stored.method, problem, fit, stored.design_effect, stored.warnings)


def _factor(name: str, labels: list[str]) -> Factor:
    levels = ordered(set(labels))
    codes = {level: code for code, level in enumerate(levels)}
    return Factor(name, levels, np.array([codes[label] for label in labels]))
