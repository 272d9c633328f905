"""The estimates of every group, and of every domain."""

from collections.abc import Iterator, Sequence

from mht_cli.fieldwork.response.results import ResponseAnalysis
from mht_cli.output.noted_table import Columns, Table
from mht_cli.output.questionnaire.entries import entries_of
from mht_cli.output.report.bias.findings import courses
from mht_cli.output.report.text import group_name, label, whole
from mht_cli.output.response.content import Content
from mht_cli.output.response.figure_tables import IN_POINTS, Steps, answer_of, estimate_columns
from mht_cli.output.response.numbers import Scale


def by_group(groups: Sequence[ResponseAnalysis], steps: Steps, interval: str) -> Table:
    rows = [
        (figure, course.scale, group)
        for course in courses(groups)
        for figure, group in zip(course.figures, course.groups, strict=True)
    ]
    columns: Columns = {
        "Figure": lambda row: f"{row[0].variable}: {answer_of(row[0])}",
        "Group": lambda row: group_name(row[2]),
        **{name: lambda row, text=text: text(*row[:2]) for name, text in estimate_columns(steps, interval).items()},
    }
    return Table.of(f"The figures by {label(' and '.join(groups[0].by))}", rows, columns, 2, IN_POINTS * steps.any)


def by_domain(analysis: ResponseAnalysis, content: Content, steps: Steps, interval: str) -> Iterator[Table]:
    scales = {(each.variable, each.label): Scale.of_figure(each) for each in analysis.estimates}
    order = {name: place for place, name in enumerate(scales)}
    domains = [domain for group in content.tables.groups if group.by == analysis.by for domain in group.domains]
    for variable in dict.fromkeys(each.variable for each in domains):
        rows = [
            (entry.figure, scales[entry.variable, entry.label], entry, domain.level)
            for domain in domains
            if domain.variable == variable
            for entry in entries_of(domain)
            if entry.statistic in ("share", "mean", "ratio") and entry.variable != variable and entry.base
            if (entry.variable, entry.label) in scales
        ]
        rows.sort(key=lambda row: order[row[2].variable, row[2].label])
        columns: Columns = {
            "Figure": lambda row: f"{row[2].variable}: {row[2].name}",
            "Domain": lambda row: row[3],
            "Naive": lambda row: row[1](row[0].naive),
            "Corrected": lambda row: row[1](row[0].estimate) * steps.any,
            interval: lambda row: row[1].span(row[0].interval),
            "Base, unweighted": lambda row: whole(row[2].base),
        }
        if rows:
            yield Table.of(f"The figures within each {label(variable)}", rows, columns, 2)
