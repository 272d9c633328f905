"""Open a survey as its options describe it, and analyse each of its groups."""

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from mht_cli.api.checks import check_survey_options, names
from mht_cli.api.groups import Group as Group
from mht_cli.api.groups import GroupTask, GroupWork
from mht_cli.api.margins import distinct_columns, match_margins, parse_margin
from mht_cli.api.options import Data, SurveyOptions
from mht_cli.api.result import Result
from mht_cli.deconvolution.analysis import Sampling
from mht_cli.deconvolution.diagnostics.sample import many_dropped
from mht_cli.deconvolution.fitting import Settings
from mht_cli.deconvolution.kernels import Fieldwork, Grid
from mht_cli.deconvolution.methods import METHODS
from mht_cli.deconvolution.results import Summary
from mht_cli.errors import UsageError
from mht_cli.labels import label_key
from mht_cli.notice import Notice
from mht_cli.parallel.runner import Runner
from mht_cli.reading.files.options import FileOptions
from mht_cli.reading.files.source import Source, open_source
from mht_cli.reading.margins import read_margins
from mht_cli.reading.survey.columns import Columns
from mht_cli.reading.survey.tally import SurveyReading, read_survey
from mht_cli.sampling.factor import partition
from mht_cli.sampling.margins import Margin
from mht_cli.stored.model_file import ModelFile, load_model
from mht_cli.wording import quoted

Found = TypeVar("Found")
Reported = TypeVar("Reported", bound=Summary)


@dataclass(frozen=True)
class Survey:
    source: Source
    columns: Columns
    reading: SurveyReading
    sampling: Sampling
    inflations_from: Settings | ModelFile
    warnings: tuple[Notice, ...]
    notes: tuple[str, ...]
    settings: Mapping[str, Any]
    other_inputs: Mapping[str, Any]

    def each_group(
        self, analyse: Callable[[Group], Found], runner: Runner | None = None
    ) -> list[tuple[dict[str, str], Found]]:
        """Without --by there is one group. An error in a group says which. For a runner, `analyse` must pickle."""
        tally = self.reading.tally
        groups = partition(tally.groups) if tally.groups else [({}, np.arange(len(tally.units)))]
        # Groups may share PSUs, so they are parts of one design. Groups of unclustered rows are independent.
        design = self.sampling.design_of(tally) if tally.psus and not self.columns.rows_as_psus else None
        tasks = [
            GroupTask(number, by, entries, tally.take(entries), design and design.within(entries))
            for number, (by, entries) in enumerate(groups)
        ]
        work = GroupWork(analyse, self.sampling, self.inflations_from, self.source.options.exact_labels)
        return [(task.by, found) for task, found in zip(tasks, work.run(tasks, runner), strict=True)]

    def result(
        self,
        command: str,
        groups: Sequence[tuple[dict[str, str], Reported]],
        settings: Mapping[str, Any],
        caveats: Sequence[str] = (),
    ) -> Result[Reported]:
        """`settings` are the command's own."""
        reading = self.reading
        return Result(
            command=command,
            groups=tuple(replace(summary, by=by) for by, summary in groups),
            input_warnings=self.warnings,
            notes=self.notes,
            caveats=tuple(caveats),
            record={
                "rows": reading.rows,
                "dropped": reading.dropped,
                "over_max": reading.over_max,
                "seed": settings.get("seed"),
                "settings": {**self.settings, **settings},
                "input": self.source.provenance(),
                **self.other_inputs,
            },
        )


def file_options(given: Mapping[str, Any]) -> FileOptions:
    same_name = ("encoding", "delimiter", "sheet", "header_rows", "exact_labels")
    overrides = {name: given[name] for name in same_name if name in given}
    return FileOptions(na_values=names(given.get("na_values")), **overrides)


@contextmanager
def open_survey(
    data: Data, options: SurveyOptions, domains: Sequence[str] = (), rows_as_psus: bool = False
) -> Iterator[Survey]:
    given = check_survey_options(options)
    reading_options = file_options(given)
    margins, warnings, notes, other_inputs = _margins(data, given, reading_options)
    model = load_model(Path(given["model"])) if "model" in given else None
    fieldwork = None if model else _fieldwork(given)
    columns = replace(_columns(given, fieldwork, margins, model), domains=tuple(domains), rows_as_psus=rows_as_psus)
    _check_roles(columns)
    with open_source(data, reading_options) as source:
        reading = read_survey(source, columns)
        single_psu = given.get("single_psu", "error")
        sampling = Sampling(given.get("list_size"), given.get("population_size"), single_psu, reading.dropped)
        if sampling.list_size and reading.dropped:
            notes.append("Those left out were taken off the list size too.")
        inflations_from: Settings | ModelFile
        settings = {"class": columns.class_column} | {name: _plain(value) for name, value in given.items()}
        settings.pop("class_column", None)
        if model:
            inflations_from, other_inputs["model"] = model, model.provenance
        else:
            assert fieldwork
            matched, rescaled = match_margins(margins, reading.tally.covariates, reading_options.exact_labels)
            inflations_from = _settings(given, fieldwork, matched, bool(sampling.list_size or reading.tally.whole_list))
            settings |= _described(inflations_from)
            notes += rescaled
        if columns.groups and (margins or sampling.population_size):
            notes.append(f"The {'margins hold' if margins else 'population size holds'} for each --by group.")
        yield Survey(
            source,
            columns,
            reading,
            sampling,
            inflations_from,
            (*reading.warnings, *warnings, *many_dropped(reading.tally, reading.dropped)),
            (*reading.notes, *notes),
            settings,
            other_inputs,
        )


def _margins(
    data: Data, given: Mapping[str, Any], options: FileOptions
) -> tuple[list[Margin], tuple[Notice, ...], list[str], dict[str, Any]]:
    """The margins, with the warnings, notes and provenance of their file."""
    margins = [parse_margin(text) for text in names(given.get("calibrate"))]
    if "margins" not in given:
        return margins, (), [], {}
    if all(isinstance(origin, str) and origin == "-" for origin in (data, given["margins"])):
        raise UsageError("the survey and --margins cannot both come from standard input.", "name a file for one.")
    # The other overrides describe the survey's file, which may be of another format.
    with open_source(given["margins"], FileOptions(exact_labels=options.exact_labels)) as source:
        read = read_margins(source)
        return [*margins, *read.margins], read.warnings, list(read.notes), {"margins_input": source.provenance()}


def _fieldwork(given: Mapping[str, Any]) -> Fieldwork:
    grid = Grid.parse(given["grid"]) if "grid" in given else None
    if "max_attempts" in given:
        return Fieldwork.of("attempts", int(given["max_attempts"]), grid)
    return Fieldwork.of("panel", int(given.get("waves") or len(given["wave_columns"])), grid)


def _columns(
    given: Mapping[str, Any], fieldwork: Fieldwork | None, margins: Sequence[Margin], model: ModelFile | None
) -> Columns:
    same_name = ("class_column", "responded", "count", "weight", "stratum", "psu", "over_max", "missing")
    columns = Columns(
        groups=distinct_columns(names(given.get("by"))),
        wave_columns=names(given.get("wave_columns")),
        covariates=distinct_columns([*names(given.get("split")), *(margin.variable for margin in margins)]),
        **{name: given[name] for name in same_name if name in given},
    )
    if model:
        model.check_groups(columns.groups)
        return replace(columns, covariates=tuple(model.levels), known_classes=model.classes, known_levels=model.levels)
    assert fieldwork
    effort = "attempts" if fieldwork.kind == "attempts" else "responses"
    return replace(columns, kind=fieldwork.kind, effort=given.get(effort, effort), max_effort=fieldwork.max_effort)


def _check_roles(columns: Columns) -> None:
    """A class that is also a group, a covariate or a domain would give shares that are fixed in advance."""
    for flag, others in (
        ("--by", columns.groups),
        ("--split or a margin", columns.covariates),
        ("--domain", columns.domains),
    ):
        if label_key(columns.class_column) in map(label_key, others):
            raise UsageError(
                f"the column {quoted(columns.class_column)} is the class, so it cannot be given for {flag} too.",
                "name another column.",
            )


def _settings(given: Mapping[str, Any], fieldwork: Fieldwork, margins: tuple[Margin, ...], listed: bool) -> Settings:
    method = given.get("method", "moments")
    constraint = given.get("list_constraint", METHODS[method].default_list_constraint if listed else "off")
    return Settings(fieldwork, method, given.get("solver"), constraint, margins)


def _described(settings: Settings) -> dict[str, Any]:
    """The settings that have defaults, as they came out."""
    return {
        "kernel": settings.fieldwork.kind,
        "grid": str(settings.fieldwork.grid),
        "method": settings.method,
        "list_constraint": settings.list_constraint,
        "known_shares": [str(margin) for margin in settings.margins],
    }


def _plain(value: object) -> object:
    """An option as JSON can hold it."""
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    return value if isinstance(value, str | int | float | list | tuple) else "a data frame"
