"""How a survey's file is opened, and the files that come with it: margins, and outcome codes."""

import os
from collections.abc import Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from typing import Any

from mht_cli.api.checks import flag, names
from mht_cli.api.margins import distinct_columns, parse_margin
from mht_cli.api.options import Data
from mht_cli.errors import UsageError
from mht_cli.notice import Notice
from mht_cli.reading.files.options import FileOptions
from mht_cli.reading.files.source import Source, open_source
from mht_cli.reading.margins import StatedMargin, read_margins
from mht_cli.reading.outcomes import OutcomeCodes, read_outcomes

_SAME_NAME = (
    *("responded", "status", "eligibility", "partials", "count", "weight", "stratum", "psu"),
    *("over_max", "missing"),
)


def file_options(given: Mapping[str, Any]) -> FileOptions:
    same_name = ("encoding", "delimiter", "sheet", "header_rows", "exact_labels")
    overrides = {name: given[name] for name in same_name if name in given}
    decimal = {"point": ".", "comma": ","}.get(given.get("decimal", ""))
    return FileOptions(na_values=names(given.get("na_values")), decimal=decimal, **overrides)


@dataclass
class SideFiles:
    margins: list[StatedMargin] = field(default_factory=list)
    outcomes: OutcomeCodes = field(default_factory=OutcomeCodes)
    warnings: list[Notice] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    provenance: dict[str, Any] = field(default_factory=dict)


def read_side_files(data: Data, given: Mapping[str, Any]) -> SideFiles:
    origins = {"the survey": data} | {flag(name): given.get(name) for name in ("margins", "outcomes")}
    if len(piped := [name for name, origin in origins.items() if isinstance(origin, str) and origin == "-"]) > 1:
        raise UsageError(f"{piped[0]} and {piped[1]} cannot both come from standard input.", "name a file for one.")

    def opened(name: str) -> AbstractContextManager[Source]:
        # The other overrides describe the survey's file, which may be of another format.
        return open_source(given[name], FileOptions(exact_labels=given.get("exact_labels", False)))

    found = SideFiles([parse_margin(text) for text in names(given.get("calibrate"))])
    if "margins" in given:
        with opened("margins") as source:
            margins = read_margins(source)
            found.provenance["margins_input"] = source.provenance()
        found.margins += margins.margins
        found.warnings += margins.warnings
        found.notes += margins.notes
    if "outcomes" in given:
        with opened("outcomes") as source:
            outcomes = read_outcomes(source)
            found.provenance["outcomes_input"] = source.provenance()
        found.outcomes = outcomes.codes
        found.warnings += outcomes.warnings
        found.notes += outcomes.notes
    return found


def sample_columns(given: Mapping[str, Any], side: SideFiles) -> dict[str, Any]:
    """The fields of `SampleColumns` that the options give."""
    waves = names(given.get("wave_columns"))
    fields = {name: given[name] for name in _SAME_NAME if name in given} | {
        "groups": distinct_columns(names(given.get("by"))),
        "wave_columns": waves,
        "covariates": distinct_columns([*names(given.get("split")), *(margin.variable for margin in side.margins)]),
        "outcomes": side.outcomes,
    }
    if "max_attempts" in given:
        fields |= {"kind": "attempts", "effort": given.get("attempts", "attempts"), "max_effort": given["max_attempts"]}
    elif most := given.get("waves") or len(waves):
        fields |= {"kind": "panel", "effort": given.get("responses", "responses"), "max_effort": most}
    return fields


def plain_settings(given: Mapping[str, Any]) -> dict[str, Any]:
    """The options as JSON can hold them."""
    return {name: _plain(value) for name, value in given.items()}


def _plain(value: object) -> object:
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    return value if isinstance(value, str | int | float | list | tuple) else "a data frame"
