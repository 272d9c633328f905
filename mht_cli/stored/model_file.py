"""Open a model file, and refuse one that is damaged or too new."""

import hashlib
import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import msgspec
import numpy as np
from msgspec import UNSET, Meta, Struct, UnsetType

from mht_cli.deconvolution.fitting import FittedModel
from mht_cli.deconvolution.inflating import RAKED
from mht_cli.deconvolution.methods import METHODS
from mht_cli.deconvolution.saved_model import StoredModel, restore_model
from mht_cli.errors import InputError, MhtError, UsageError
from mht_cli.labels import label_key, label_positions, ordered
from mht_cli.limits import MAX_EFFORT
from mht_cli.stored.files import read_at_most
from mht_cli.version import SCHEMA_VERSION
from mht_cli.wording import listed

_MAX_BYTES = 2**30
_REMAKE = "make it again with `mht fit ... -o model.json`."
_LEAST_DISPERSION, _LARGEST = 1e-18, 1e18
_SLACK = 1e-4
_Part = Annotated[float, Meta(ge=0, le=1.000001)]
_Tau = Annotated[float, Meta(ge=0, le=1000)]


class _Pooling(Struct):
    tau: _Tau
    covariate_tau: _Tau | None = None


class _Details(Struct):
    """What a method reports beside the model. It is passed on as it stands, and tables and reports read it."""

    attempt_effects: list[Annotated[float, Meta(ge=-50, le=50)]] | UnsetType = UNSET
    attempt_effects_probability: _Part | None = None
    pooling: _Pooling | UnsetType = UNSET
    never_responder_share: _Part | None = None
    never_responders_probability: _Part | None = None
    raked: bool | UnsetType = UNSET


@dataclass(frozen=True)
class ModelFile:
    groups: tuple[tuple[Mapping[str, str], FittedModel], ...]
    """Each with its values of --by. A model fitted without --by has one group, with none."""
    provenance: Mapping[str, str]

    @property
    def classes(self) -> tuple[str, ...]:
        return ordered({label for _, model in self.groups for label in model.problem.observed.cells.classes.levels})

    @property
    def levels(self) -> dict[str, tuple[str, ...]]:
        """Of each covariate."""
        factors = [factor for _, model in self.groups for factor in model.problem.observed.cells.covariates]
        return {
            name: ordered({level for factor in factors if factor.name == name for level in factor.levels})
            for name in dict.fromkeys(factor.name for factor in factors)
        }

    def check_groups(self, columns: Sequence[str]) -> None:
        if missing := [name for name in self.groups[0][0] if label_key(name) not in map(label_key, columns)]:
            raise UsageError(
                f"{self.provenance['name']} holds a model for each {missing[0]}.",
                f"pass --by {missing[0]}; or, for one model from all of them, fit again without --by.",
            )

    def for_group(self, by: Mapping[str, str], exact: bool) -> FittedModel:
        asked = {label_key(name): level for name, level in by.items()}
        groups = list(self.groups)
        for name in self.groups[0][0]:
            levels = ordered({own[name] for own, _ in groups})
            (position,) = label_positions([asked[label_key(name)]], levels, exact)
            if position is None:
                raise InputError(
                    f"{self.provenance['name']} has no model for this {name}, only for {listed(levels)}.",
                    "fit it to data that hold this group, or without --by.",
                )
            groups = [(own, model) for own, model in groups if own[name] == levels[position]]
        return groups[0][1]


def load_model(path: Path) -> ModelFile:
    data = read_at_most(path, _MAX_BYTES)
    document = _document(data, path)
    try:
        groups = tuple(map(_group, msgspec.convert(document.get("groups", [document]), list[dict[str, Any]])))
        _check_alike(groups)
    except (ValueError, msgspec.ValidationError, MhtError) as error:
        cause = str(error).replace("`label`", "`class`").replace(".label`", ".class`").rstrip(".")
        raise InputError(f"the model file {path} is damaged: {cause}.", _REMAKE) from None
    return ModelFile(groups, {"name": str(path), "sha256": hashlib.sha256(data).hexdigest()})


def _document(data: bytes, path: Path) -> dict[str, Any]:
    def finite(text: str) -> float:
        if not np.isfinite(number := float(text)):
            raise ValueError(f"{text} is not a finite number")
        # Other programs that rewrite JSON may give whole numbers a point.
        return int(number) if number.is_integer() and 0 < number <= MAX_EFFORT else number

    try:
        document = json.loads(data, parse_float=finite, parse_constant=finite)
    except (ValueError, RecursionError) as error:
        raise InputError(f"the model file {path} is damaged, or is not JSON: {error}.", _REMAKE) from None
    version = document.get("schema_version") if isinstance(document, dict) else None
    if type(version) is int and version > SCHEMA_VERSION:
        raise InputError(
            f"the model file {path} is of version {version}, newer than this mht reads ({SCHEMA_VERSION}).",
            "upgrade mht, or " + _REMAKE,
        )
    if type(version) is not int or version < 1 or document.get("command") != "fit":
        raise InputError(f"{path} is not a model file, which is the JSON of `mht fit`.", _REMAKE)
    return dict(document)


def _group(content: dict[str, Any]) -> tuple[Mapping[str, str], FittedModel]:
    cells = msgspec.convert(content.get("cells", []), list[dict[str, Any]])
    stored = msgspec.convert(content | {"cells": [cell | {"label": cell.get("class")} for cell in cells]}, StoredModel)
    for fault in _faults_of_shape(stored):
        raise ValueError(fault)
    msgspec.convert(content, _Details)
    model = restore_model(stored, {name: content[name] for name in _Details.__struct_fields__ if name in content})
    for fault in _faults_of_value(model, msgspec.convert(content.get("classes"), list[dict[str, Any]])):
        raise ValueError(fault)
    return msgspec.convert(content.get("by", {}), dict[str, str]), model


def _faults_of_shape(stored: StoredModel) -> Iterator[str]:
    kernel, cells = stored.kernel, stored.cells
    if stored.method not in METHODS:
        yield f"there is no method {stored.method!r}"
    if len(kernel.points) != len(kernel.grid.points) or not np.allclose(kernel.points, kernel.grid.points):
        yield "the points are not those of the grid"
    if kernel.attempt_effects and kernel.kind != "attempts":
        yield "a panel has attempt effects"
    if any(len(cell.counts) != kernel.max_effort or len(cell.distribution) != len(kernel.points) for cell in cells):
        yield "a cell has too many or too few values"
    if any(cell.covariates.keys() != cells[0].covariates.keys() for cell in cells):
        yield "the cells have different covariates"
    if len({(cell.label, *sorted(cell.covariates.items())) for cell in cells}) < len(cells):
        yield "a cell is there twice"
    yield from _faults_of_sample(stored)


def _faults_of_sample(stored: StoredModel) -> Iterator[str]:
    cells, constraints, design = stored.cells, stored.constraints, stored.design_effect
    if any(margin.variable not in cells[0].covariates or not 0 <= margin.share <= 1 for margin in constraints.margins):
        yield "a margin is not a share of a covariate"
    if constraints.binds_list and constraints.list_size is None:
        yield "the list constraint has no list size"
    respondents = sum(cell.respondents for cell in cells)
    if constraints.list_size is not None and not respondents * (1 - 1e-7) <= constraints.list_size <= _LARGEST:
        yield "the list size is below the respondents, or absurdly large"
    dispersions = (constraints.nonrespondent_dispersion, *(cell.dispersion for cell in cells))
    if not all(_LEAST_DISPERSION <= each <= _LARGEST for each in dispersions):
        yield "a dispersion is out of range"
    degrees = 1 if design.degrees_of_freedom is None else design.degrees_of_freedom
    effects = (design.efforts, design.response, design.covariates, degrees, *design.shares.values())
    if not all(1 <= each <= _LARGEST for each in effects):
        yield "a design effect is below 1, or absurdly large"


def _faults_of_value(model: FittedModel, classes: list[dict[str, Any]]) -> Iterator[str]:
    """The file says several things twice, so a number that was changed disagrees with another."""
    table, fit = model.problem.observed, model.fit
    if not table.totals.all() or not np.isclose(table.totals.sum(), table.respondents.sum(), rtol=1e-7):
        yield "the counts do not add up to the respondents"
    if not np.allclose(fit.distributions.sum(axis=1), 1):
        yield "a distribution does not add up to 1"
    exact = METHODS[model.method].uses_qp_solver and not fit.details.get(RAKED)
    if exact and not np.allclose(fit.distributions @ fit.kernel.inflations, fit.inflations):
        yield "an inflation is not that of its distribution"
    by_class = table.cells.by_class(table.totals * fit.inflations) / table.cells.by_class(table.totals)
    stated = msgspec.convert([entry.get("inflation") for entry in classes], list[float])
    if [entry.get("class") for entry in classes] != list(table.cells.classes.levels) or not np.allclose(
        stated, by_class
    ):
        yield "the classes do not agree with the cells"
    yield from _faults_of_constraints(model)


def _faults_of_constraints(model: FittedModel) -> Iterator[str]:
    observed, constraints = model.problem.observed, model.problem.constraints
    inflated = observed.totals * model.fit.inflations
    for margin in constraints.margins:
        if abs(inflated @ margin.members(observed.cells.covariates) / inflated.sum() - margin.share) > _SLACK:
            yield f"the inflations do not meet the margin {margin}"
    if constraints.binds_list and constraints.list_size:
        over = inflated.sum() / constraints.list_size - 1
        if over > _SLACK or (over < -_SLACK and constraints.list_constraint == "equal"):
            yield "the inflations do not meet the list size"


def _check_alike(groups: Sequence[tuple[Mapping[str, str], FittedModel]]) -> None:
    kinds = {(*by, None, *(factor.name for factor in model.problem.observed.cells.covariates)) for by, model in groups}
    if len(kinds) != 1 or len({tuple(by.values()) for by, _ in groups}) < len(groups):
        raise ValueError("its groups are missing, repeated, or differ in their columns")
