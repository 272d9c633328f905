"""Response rates, how respondents differ from the list, and what that does to the estimates."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack, cast

import numpy as np

from mht_cli.api.options import Data
from mht_cli.api.plan import PlanOptions, open_questionnaire
from mht_cli.api.response_request import Asked, ResponseOptions
from mht_cli.api.tables import tables_of
from mht_cli.errors import UsageError
from mht_cli.fieldwork.response.analysis import analyse_groups, check_size
from mht_cli.fieldwork.response.correction import Corrected, Corrections, FigureName, Request
from mht_cli.output.csv_text import csv_table
from mht_cli.output.files import check_target, write_file
from mht_cli.output.formats import format_of
from mht_cli.output.json_text import json_bytes
from mht_cli.output.response.content import Content
from mht_cli.output.response.rows import rows_of
from mht_cli.output.response.text import blocks_of
from mht_cli.output.terminal import Block, as_html, as_text
from mht_cli.parallel.runner import Runner
from mht_cli.questionnaire.plan import Plan
from mht_cli.questionnaire.results import Figure, Tabulation
from mht_cli.questionnaire.tabulation import tabulate_roster
from mht_cli.sampling.factor import partition
from mht_cli.sampling.margins import Margin
from mht_cli.sampling.roster import Roster

if TYPE_CHECKING:
    import pandas

_EFFORTS = ("max_attempts", "waves", "wave_columns")
_ANALYSED = (*_EFFORTS, "status", "responded", "list_size", "margins", "calibrate", "frame", "frame_numbers")


class AnalysisOptions(PlanOptions, ResponseOptions, total=False):
    pass


@dataclass(frozen=True, repr=False)
class Response(Content):
    """A nonresponse bias analysis. Printed, or shown in a notebook, it is the tables with their warnings."""

    def to_frame(self, part: str | None = None) -> "pandas.DataFrame":
        """One part, such as "rates", "frame" or "estimates". Without one, every number in a row of its own."""
        import pandas

        return pandas.DataFrame(rows_of(self, part))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a .json, .csv or .txt file, atomically."""
        target = Path(path)
        check_target(target, self.inputs)
        match format_of(target, ("json", "csv", "table")):
            case "json":
                write_file(target, [json_bytes(self.to_dict())])
            case "csv":
                write_file(target, [csv_table(rows_of(self))])
            case _:
                write_file(target, [f"{self}\n".encode()])

    @property
    def inputs(self) -> list[str]:
        """The names of the files that were read."""
        return [each["name"] for key, each in self.tables.record.items() if key.endswith("input")]

    def __repr__(self) -> str:
        return as_text(self._blocks())

    def _repr_html_(self) -> str:
        return as_html(self._blocks())

    def _blocks(self) -> Iterator[Block]:
        yield from blocks_of(self)
        yield from (f"Note: {note}" for note in self.notes)
        yield from (f"Warning: {warning.message} [{warning.code}]" for warning in self.warnings)


def response(
    data: Data, *, jobs: int = 1, scheduler: str | None = None, **options: Unpack[AnalysisOptions]
) -> Response:
    """Every analysis of nonresponse that the options allow, from the rates to the what-ifs.

    `data` is a path, "-" or a data frame. `options` are the command's flags, named as for `tabulate`, with
    `benchmarks` and `multiples` for --benchmark and --multiple.
    """
    if options.get("domains"):
        raise UsageError("response has no option 'domains'.", "use `frame` for rates by level, or tabulate.")
    return analyse_response(data, options, Runner(jobs, scheduler))


def analyse_response(data: Data, options: AnalysisOptions, runner: Runner) -> Response:
    for name in ("quantiles", "changes", "id_column"):
        if options.get(name):
            raise UsageError(f"a nonresponse bias analysis has no option {name!r}.", "tabulate has it.")
    own = {name: value for name, value in options.items() if name in ResponseOptions.__annotations__}
    shared: dict[str, Any] = {name: value for name, value in options.items() if name not in own}
    if all(shared.get(name) is None for name in _ANALYSED):
        raise UsageError(
            "nothing says who responded.",
            "name that column with --status or --responded; `mht cases` makes one from a call log. For a file of "
            "respondents only, pass --list-size, --margins or --max-attempts.",
        )
    wanted = Asked.of(own, shared)
    if shared.get("method") is None and all(shared.get(name) is None for name in _EFFORTS):
        shared["method"] = "calibration"
    with open_questionnaire(data, cast(PlanOptions, shared)) as asked:
        roster, plan = asked.opened.roster, asked.plan
        check_size(roster)
        known = Request(partial(_correct, plan), plan.margins, plan.list_size, asked.opened.given_eligibility)
        request = replace(known, **wanted.for_roster(roster))
        has_figures = roster.questions or roster.numbers or roster.ratios
        tabulations = tabulate_roster(_with_respondents(roster), plan, runner) if has_figures else ()
        tables = tables_of(asked, tabulations, "response")
    corrections = {tuple(each.by.values()): _corrections(each) for each in tabulations}
    whole, *groups = analyse_groups(roster, plan.single_psu, request, corrections)
    settings = {**tables.record["settings"], **wanted.settings}
    return Response(whole, tuple(groups), plan.method, replace(tables, record={**tables.record, "settings": settings}))


def _with_respondents(roster: Roster) -> Roster:
    """A group in which nobody responded still has rates, but no estimates."""
    groups = partition(roster.groups) if roster.groups else ()
    silent = [entries for _, entries in groups if not roster.responded[entries].any()]
    return roster.take(np.delete(np.arange(len(roster)), np.concatenate(silent))) if silent else roster


def _correct(plan: Plan, roster: Roster, margins: Sequence[Margin]) -> Corrections:
    quick = replace(plan, margins=tuple(margins), level=None, replicates=None, changes=False)
    (tabulation,) = tabulate_roster(roster, quick, Runner())
    return _corrections(tabulation)


def _corrections(tabulation: Tabulation) -> Corrections:
    figures: dict[FigureName, Figure] = {
        **{(q.question, each.label): each.figure for q in tabulation.questions for each in q.classes},
        **{(each.variable, None): each.mean for each in tabulation.numbers},
        **{(each.ratio, None): each.figure for each in tabulation.ratios},
    }
    return {
        name: Corrected(each.calibrated, each.estimate, each.standard_error, each.interval)
        for name, each in figures.items()
    }
