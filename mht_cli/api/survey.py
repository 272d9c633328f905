"""Open a survey as its options describe it, and analyse each of its groups."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from mht_cli.api.checks import check_survey_options
from mht_cli.api.groups import Group as Group
from mht_cli.api.groups import GroupTask, GroupWork
from mht_cli.api.margins import match_margins
from mht_cli.api.options import Data, SurveyOptions
from mht_cli.api.result import Result
from mht_cli.api.side_files import SideFiles, plain_settings, read_side_files, sample_columns
from mht_cli.api.side_files import file_options as file_options
from mht_cli.api.sizes import check_domain_size, check_fit_size
from mht_cli.deconvolution.analysis import Sampling
from mht_cli.deconvolution.fitting import Settings
from mht_cli.deconvolution.kernels import Fieldwork, Grid
from mht_cli.deconvolution.methods import METHODS
from mht_cli.deconvolution.results import Summary
from mht_cli.errors import UsageError
from mht_cli.labels import label_key
from mht_cli.notice import Notice
from mht_cli.parallel.runner import Runner
from mht_cli.reading.files.source import Source, open_source
from mht_cli.reading.sample.listing import largest_list
from mht_cli.reading.survey.columns import Columns
from mht_cli.reading.survey.tally import SurveyReading, read_survey
from mht_cli.sampling.factor import partition
from mht_cli.sampling.margins import Margin
from mht_cli.sampling.tally import Tally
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

    @property
    def ties_cells(self) -> bool:
        settings = self.inflations_from
        return isinstance(settings, Settings) and (settings.list_constraint != "off" or bool(settings.margins))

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


@contextmanager
def open_survey(
    data: Data, options: SurveyOptions, domains: Sequence[str] = (), rows_as_psus: bool = False
) -> Iterator[Survey]:
    given = check_survey_options(options)
    side, reading_options = read_side_files(data, given), file_options(given)
    model = load_model(Path(given["model"])) if "model" in given else None
    columns = replace(_columns(given, side, model), domains=tuple(domains), rows_as_psus=rows_as_psus)
    fieldwork = None if model else _fieldwork(given, columns)
    _check_roles(columns)
    with open_source(data, reading_options) as source:
        reading = read_survey(source, columns)
        tally, list_size = reading.tally, given.get("list_size")
        matched = match_margins(side.margins, tally.covariates, reading.codebooks, reading_options.exact_labels)
        sampled = list_size or largest_list(tally.groups, tally.units)
        population_size, notes = matched.population(given.get("population_size"), sampled, bool(columns.groups))
        if list_size and reading.dropped:
            notes.insert(0, "Those left out were taken off the list size too.")
        inflations_from: Settings | ModelFile
        settings = {"class": columns.class_column} | plain_settings(given)
        settings.pop("class_column", None)
        if model:
            inflations_from, side.provenance["model"] = model, model.provenance
        else:
            assert fieldwork
            inflations_from = _settings(given, fieldwork, matched.margins, bool(list_size or tally.whole_list))
            settings |= _described(inflations_from)
            _check_size(tally, inflations_from)
        check_domain_size(tally)
        yield Survey(
            source,
            columns,
            reading,
            Sampling(list_size, population_size, given.get("single_psu", "error"), reading.dropped),
            inflations_from,
            (*reading.warnings, *side.warnings),
            (*reading.notes, *side.notes, *notes),
            settings,
            side.provenance,
        )


def _fieldwork(given: Mapping[str, Any], columns: Columns) -> Fieldwork:
    assert columns.kind
    assert columns.max_effort
    return Fieldwork.of(columns.kind, columns.max_effort, Grid.parse(given["grid"]) if "grid" in given else None)


def _columns(given: Mapping[str, Any], side: SideFiles, model: ModelFile | None) -> Columns:
    columns = Columns(class_column=given.get("class_column", "class"), **sample_columns(given, side))
    if model:
        model.check_groups(columns.groups)
        return replace(columns, covariates=tuple(model.levels), known_classes=model.classes, known_levels=model.levels)
    return columns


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


def _check_size(tally: Tally, settings: Settings) -> None:
    efforts, points = settings.fieldwork.max_effort, len(settings.fieldwork.grid.points)
    check_fit_size(tally, efforts, points, settings.method, len(settings.margins), settings.list_constraint != "off")


def _described(settings: Settings) -> dict[str, Any]:
    """The settings that have defaults, as they came out."""
    return {
        "kernel": settings.fieldwork.kind,
        "grid": str(settings.fieldwork.grid),
        "method": settings.method,
        "list_constraint": settings.list_constraint,
        "known_shares": [str(margin) for margin in settings.margins],
    }
