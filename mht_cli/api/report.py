"""The report: every analysis of a survey from one reading of it, as an HTML page."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Unpack, cast

from mht_cli.api.checks import check_level, flag, names
from mht_cli.api.margins import distinct_columns
from mht_cli.api.options import Data, Names, SurveyOptions
from mht_cli.api.report_list import compare_with_list
from mht_cli.api.response import AnalysisOptions, Response, analyse_response
from mht_cli.api.response_request import ResponseOptions
from mht_cli.api.result import Result
from mht_cli.api.survey import open_survey
from mht_cli.deconvolution.estimate import estimate_shares
from mht_cli.deconvolution.methods import METHODS
from mht_cli.deconvolution.results import Estimate
from mht_cli.deconvolution.saved_model import describe_model
from mht_cli.deconvolution.sensitivity import Choices, vary
from mht_cli.errors import UsageError
from mht_cli.output.files import check_target, write_file
from mht_cli.output.report.bias import page as bias_page
from mht_cli.output.report.content import Content, Detail
from mht_cli.output.report.limits import detailed
from mht_cli.output.report.page import render
from mht_cli.parallel.runner import Runner

_OF_A_QUESTIONNAIRE = ("questions", "numbers", "ratios", "frame", "frame_numbers")
_OF_ONE_QUESTION = SurveyOptions.__annotations__.keys() - AnalysisOptions.__annotations__.keys() - {"class_column"}
_OF_THE_ANALYSIS = AnalysisOptions.__annotations__.keys() - SurveyOptions.__annotations__.keys()


class ReportOptions(SurveyOptions, ResponseOptions, total=False):
    """Those of `estimate`, and those that `response` adds."""

    questions: Names
    numbers: Names
    ratios: Names
    frame: Names
    frame_numbers: Names
    replicate_weights: Names
    replicate_type: str | None
    fay: float | None
    replicate_scale: float | str | Sequence[float] | None
    cap: float | None
    replicates: int | None
    seed: int | None


@dataclass(frozen=True)
class Report:
    html: str = field(repr=False)
    estimates: Result[Estimate] | Response
    """The figures that the page leads with, and its warnings: as `estimate` gives them, or as `response` does."""

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the page, replacing the file atomically."""
        check_target(Path(path), self.estimates.inputs)
        write_file(Path(path), [self.html.encode()])


def report(
    data: Data,
    *,
    level: float | None = 0.95,
    domains: Names = (),
    title: str | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    **options: Unpack[ReportOptions],
) -> Report:
    """One self-contained page. `level=None` leaves out the intervals.

    With `questions`, `numbers`, `ratios`, a frame or `status` it is a nonresponse bias analysis, and takes the options
    of `response`. Otherwise it is about one question, and takes those of `estimate`.
    """
    given: dict[str, Any] = {name: value for name, value in options.items() if _is_given(value)}
    runner = Runner(jobs, scheduler)
    if not _is_bias_analysis(given):
        return _one_question(data, level, domains, title, cast(SurveyOptions, given), runner)
    if "class_column" in given:
        given["questions"] = [given.pop("class_column"), *names(given.get("questions"))]
    if domains and not given.keys() & {"questions", "numbers", "ratios"}:
        raise UsageError("--domain cannot apply without a figure.", "pass --question; or, for rates by level, --frame.")
    found = analyse_response(data, cast(AnalysisOptions, {**given, "level": level, "domains": domains}), runner)
    return Report(bias_page.render(found, title), found)


def _is_given(value: object) -> bool:
    return value is not None and value is not False and not (isinstance(value, list | tuple) and not value)


def _is_bias_analysis(given: Mapping[str, Any]) -> bool:
    """`status` alone leaves the page to the paper's estimator if one of its own options asks for that."""
    of_paper = [name for name in given if name in _OF_ONE_QUESTION or (name == "method" and given[name] in [*METHODS])]
    if asking := [name for name in _OF_A_QUESTIONNAIRE if name in given]:
        if of_paper:
            option = f"--method {given['method']}" if of_paper[0] == "method" else flag(of_paper[0])
            raise UsageError(
                f"{option} is for the report on one question, and {flag(asking[0])} for a nonresponse bias analysis.",
                "drop one of them. The report on one question takes --class.",
            )
        return True
    if "status" in given and not of_paper:
        return True
    if others := [name for name in given if name in _OF_THE_ANALYSIS]:
        raise UsageError(
            f"{flag(others[0])} cannot apply to the report on one question.",
            "drop it, or ask for a nonresponse bias analysis with --question.",
        )
    return False


def _one_question(
    data: Data, level: float | None, domains: Names, title: str | None, options: SurveyOptions, runner: Runner
) -> Report:
    if level is not None:
        check_level(level)
    columns = distinct_columns(names(domains))
    with open_survey(data, options, columns) as survey:
        groups = survey.each_group(lambda group: (group.analysis, estimate_shares(group.analysis, level)), runner)
        estimates = [(by, estimate) for by, (_, estimate) in groups]
        result = survey.result("report", estimates, {"level": level, "domains": columns})
        shown = [(result.groups[position], groups[position][1][0]) for position in detailed(result.groups)]
        known = compare_with_list(survey, [estimate.by for estimate, _ in shown])
    choices = Choices(list_constraint=options.get("list_constraint"))
    details = tuple(
        Detail(estimate, describe_model(analysis), vary(analysis, choices), own)
        for (estimate, analysis), own in zip(shown, known, strict=True)
    )
    content = Content(title, result.groups, details, result.input_warnings, result.notes, result.record)
    return Report(render(content), result)
