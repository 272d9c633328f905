"""A user's own scenario, in TOML. docs/simulation.md describes the format."""

import codecs
import hashlib
import math
import re
import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import msgspec
import numpy as np
from msgspec import Meta, Struct

from mht_cli.deconvolution.counts import Cells
from mht_cli.errors import InputError
from mht_cli.labels import label_key, ordered
from mht_cli.limits import MAX_CLASSES, MAX_EFFORT, MAX_UNITS
from mht_cli.simulation import chances
from mht_cli.simulation.scenario import Scenario, Subpopulation
from mht_cli.stored.files import read_at_most

SCHEMA_VERSION = 1
_MAX_BYTES = 2**22
_SHARES_TOLERANCE = 1.5e-3
"""Room for rounding, as in three shares of 0.333."""
_SEE_THE_FORMAT = "correct it; `mht simulate --help` shows a scenario file, and docs/simulation.md lists every key."

_Chance = Annotated[float, Meta(ge=1e-6, le=1)]
_Part = Annotated[float, Meta(ge=0, le=0.999)]
_Weight = Annotated[float, Meta(gt=0, le=1e12)]
_Shape = Annotated[float, Meta(ge=0.01, le=500)]
_Effort = Annotated[int, Meta(ge=1, le=MAX_EFFORT)]
_Size = Annotated[int, Meta(ge=1, le=MAX_UNITS)]
_Text = Annotated[str, Meta(min_length=1, max_length=200)]


class _Component(Struct, tag_field="distribution", forbid_unknown_fields=True, kw_only=True):
    weight: _Weight = 1.0


class _Points(_Component, tag="points"):
    values: Annotated[list[_Chance], Meta(min_length=1, max_length=1000)]
    weights: list[_Weight] | None = None

    def __post_init__(self) -> None:
        if self.weights is not None and len(self.weights) != len(self.values):
            raise ValueError(f"There are {len(self.values)} `values` but {len(self.weights)} `weights`")

    def build(self) -> chances.Chances:
        return chances.points(self.values, self.weights)


class _Range(_Component, kw_only=True):
    low: _Chance = 0.1
    high: _Chance = 1.0

    def __post_init__(self) -> None:
        if self.low >= self.high:
            raise ValueError(f"`low` ({self.low:g}) must be below `high` ({self.high:g})")


class _Uniform(_Range, tag="uniform"):
    def build(self) -> chances.Chances:
        return chances.uniform(self.low, self.high)


class _Normal(_Range, tag="normal"):
    mean: Annotated[float, Meta(ge=0, le=1)]
    sd: Annotated[float, Meta(ge=1e-6, le=1)]

    def build(self) -> chances.Chances:
        return chances.censored_normal(self.mean, self.sd, self.low, self.high)


class _Beta(_Range, tag="beta"):
    a: _Shape
    b: _Shape

    def build(self) -> chances.Chances:
        return chances.beta(self.a, self.b, self.low, self.high)


_Distribution = _Points | _Uniform | _Normal | _Beta


class _Class(Struct, forbid_unknown_fields=True):
    label: _Text
    share: Annotated[float, Meta(gt=0, lt=1)]
    chances: _Distribution | Annotated[list[_Distribution], Meta(min_length=1, max_length=50)]
    never_respond: _Part = 0.0
    dropout: _Part = 0.0

    def build(self) -> Subpopulation:
        parts = self.chances if isinstance(self.chances, list) else [self.chances]
        mixed = chances.mixture([part.build() for part in parts], [part.weight for part in parts])
        return Subpopulation(self.share, mixed, self.never_respond, self.dropout)


class _Document(Struct, forbid_unknown_fields=True):
    schema_version: int
    classes: Annotated[list[_Class], Meta(min_length=2, max_length=MAX_CLASSES)]
    name: _Text = "custom"
    focus: _Text | None = None
    max_attempts: _Effort | list[_Effort] = []
    waves: _Effort | list[_Effort] = []
    list_size: _Size | list[_Size] = []
    attempt_effects: list[Annotated[float, Meta(ge=-10, le=10)]] = []


@dataclass(frozen=True)
class ScenarioFile:
    scenario: Scenario
    max_attempts: tuple[int, ...]
    waves: tuple[int, ...]
    list_sizes: tuple[int, ...]
    sha256: str


def load_scenario(path: Path) -> ScenarioFile:
    data = _read(path)
    document = _validated(_parsed(data, path), path)
    _check_classes(document, path)
    by_label = {entry.label: entry for entry in document.classes}
    labels = ordered(by_label)
    scenario = Scenario(
        document.name,
        Cells.of_classes(labels),
        tuple(by_label[label].build() for label in labels),
        focus=list(map(label_key, labels)).index(label_key(document.focus or document.classes[0].label)),
        attempt_effects=tuple(document.attempt_effects),
        only_kind=_only_kind(document, path),
    )
    max_attempts, waves, list_sizes = (
        tuple(np.atleast_1d(given).tolist()) for given in (document.max_attempts, document.waves, document.list_size)
    )
    return ScenarioFile(scenario, max_attempts, waves, list_sizes, hashlib.sha256(data).hexdigest())


def _read(path: Path) -> bytes:
    data = read_at_most(path, _MAX_BYTES + 1)
    if len(data) > _MAX_BYTES:
        raise InputError(f"{path} is too large for a scenario file.", "check the path.")
    return data


def _parsed(data: bytes, path: Path) -> dict[str, Any]:
    # TOML is UTF-8, but Windows editors and shells add a mark or save UTF-16, which leaves no doubt.
    encoding = "utf-16" if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8-sig"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"{path}, line {line}: the text is not UTF-8.", "save the file as UTF-8.") from None
    if "\0" in text:
        raise InputError(f"{path} is not UTF-8 text.", "check the path, or save the file as UTF-8.")
    # Text copied from a web page may have no-break spaces for its indents and around its equals signs.
    text = re.sub(r'"[^"\n]*"|\'[^\'\n]*\'|(\xa0)', lambda found: " " if found[1] else found[0], text)
    try:
        return tomllib.loads(re.sub("\r\n?", "\n", text))
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not valid TOML: {error}.", _SEE_THE_FORMAT) from None


def _validated(content: dict[str, Any], path: Path) -> _Document:
    version = content.get("schema_version")
    if version is None:
        raise InputError(f"{path} has no schema_version.", f"make its first line: schema_version = {SCHEMA_VERSION}")
    if isinstance(version, int) and version != SCHEMA_VERSION:
        raise InputError(
            f"{path} has schema_version {version}, and this mht reads {SCHEMA_VERSION}.",
            "upgrade mht, or correct the number.",
        )
    try:
        return msgspec.convert(content, _Document)
    except msgspec.ValidationError as error:
        cause, _, place = str(error).partition(" - at `$.")
        where = f"{path}, {place.rstrip('`')}" if place else path
        raise InputError(f"{where}: {cause[0].lower()}{cause[1:]}.", _SEE_THE_FORMAT) from None


def _check_classes(document: _Document, path: Path) -> None:
    seen = set()
    for entry in document.classes:
        key = label_key(entry.label)
        if not key or key in seen:
            raise InputError(f"{path}: the label {entry.label!r} is blank or repeated.", "give each class its own.")
        seen.add(key)
    if document.focus is not None and label_key(document.focus) not in seen:
        raise InputError(
            f"{path}: focus is {document.focus!r}, which is no class's label.", "spell it as the class does."
        )
    total = math.fsum(entry.share for entry in document.classes)
    if abs(total - 1) > _SHARES_TOLERANCE:
        raise InputError(f"{path}: the classes' shares add up to {total:g}.", "make them add up to 1.")


def _only_kind(document: _Document, path: Path) -> str | None:
    dropout = any(entry.dropout for entry in document.classes)
    if dropout and (document.attempt_effects or document.max_attempts):
        raise InputError(f"{path}: dropout is for panels, not attempts.", "remove it, or give only waves.")
    if document.attempt_effects and document.waves:
        raise InputError(f"{path}: attempt_effects are for attempts, not panels.", "remove them, or remove waves.")
    return "panel" if dropout else "attempts" if document.attempt_effects else None
