"""Fill the page."""

from mht_cli.output.report import cautions, representation, settings
from mht_cli.output.report.bias import breakdowns, charts, findings
from mht_cli.output.report.rendering import fill
from mht_cli.output.report.text import interval_name
from mht_cli.output.response import figure_tables, frame_tables, numbers, rate_tables
from mht_cli.output.response.content import Content


def render(content: Content, title: str | None) -> str:
    answering = [each for each in content.parts if each.respondents]
    return fill(
        "bias/page.html",
        content.tables.record,
        *(breakdowns, cautions, charts, findings, representation, settings),
        *(figure_tables, frame_tables, numbers, rate_tables),
        content=content,
        title=title or "Nonresponse bias analysis",
        options=content.tables.record["settings"] | {"quantiles": None},
        overall=content.summary,
        answering=answering,
        detailed=findings.detailed(answering),
        steps=figure_tables.Steps.of(answering, content.method),
        interval=interval_name(content.tables.level),
    )
