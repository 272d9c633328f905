"""The report: every analysis of a survey from one reading of it, as an HTML page."""

import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Unpack

from mht_cli.api.checks import check_level, names
from mht_cli.api.margins import distinct_columns
from mht_cli.api.options import Data, Names, SurveyOptions
from mht_cli.api.result import Result
from mht_cli.api.survey import open_survey
from mht_cli.deconvolution.estimate import estimate_shares
from mht_cli.deconvolution.results import Estimate
from mht_cli.deconvolution.saved_model import describe_model
from mht_cli.deconvolution.sensitivity import Choices, vary
from mht_cli.output.files import check_target, write_file
from mht_cli.output.report.content import Content, Detail
from mht_cli.output.report.limits import detailed
from mht_cli.output.report.page import render


@dataclass(frozen=True)
class Report:
    html: str = field(repr=False)
    estimates: Result[Estimate]
    """The figures that the page leads with, and its warnings."""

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
    **options: Unpack[SurveyOptions],
) -> Report:
    """One self-contained page with the estimates, charts and diagnostics. `level=None` leaves out the intervals."""
    if level is not None:
        check_level(level)
    columns = distinct_columns(names(domains))
    with open_survey(data, options, columns) as survey:
        groups = survey.each_group(lambda group: (group.analysis, estimate_shares(group.analysis, level)))
        estimates = [(by, estimate) for by, (_, estimate) in groups]
        result = survey.result("report", estimates, {"level": level, "domains": columns})
    choices = Choices(list_constraint=options.get("list_constraint"))
    analyses = [analysis for _, (analysis, _) in groups]
    details = tuple(
        Detail(result.groups[position], describe_model(analyses[position]), vary(analyses[position], choices))
        for position in detailed(result.groups)
    )
    content = Content(title, result.groups, details, result.input_warnings, result.notes, result.record)
    return Report(render(content), result)
