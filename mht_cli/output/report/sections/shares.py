"""One group's shares, totals, bounds and domains."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

from mht_cli.deconvolution.results import Estimate
from mht_cli.output.noted_table import Columns, Table
from mht_cli.output.report import comparison
from mht_cli.output.report.blocks import Figure, Panel
from mht_cli.output.report.limits import MOST_CHART_ROWS, MOST_TABLE_ROWS, largest, left_out
from mht_cli.output.report.text import Percent, interval_name, label, whole, whole_span

BOUNDS = "Shares of the list, with no assumption about nonrespondents"
_CLASS: Columns = {"Class": lambda each: each.label}


@dataclass(frozen=True)
class Shares:
    figure: Figure
    table: Table
    totals: Table | None
    bounds: Table | None
    domains: list[tuple[Figure, list[Table]]]


def shares(estimate: Estimate, percent: Percent) -> Shares:
    listed = largest(estimate.classes, MOST_TABLE_ROWS, lambda each: each.respondents)

    def table(title: str, columns: Columns) -> Table:
        return Table.of(
            title, listed, {**_CLASS, **columns}, 1, left_out(len(listed), len(estimate.classes), "classes")
        )

    main = {**comparison.columns(percent, estimate.level), "Inflation": lambda each: f"{each.inflation:.2f}"}
    population = estimate.population_size
    return Shares(
        _figure(estimate),
        table("Naive and corrected shares", main),
        table(f"Totals in a population of {whole(population)}", total_columns(estimate.level)) if population else None,
        table(BOUNDS, bound_columns(percent)) if estimate.list_size else None,
        list(_domains(estimate, percent)),
    )


def total_columns(level: float | None) -> Columns:
    return {"Total": lambda each: whole(each.total), interval_name(level): lambda each: whole_span(each.total_interval)}


def bound_columns(percent: Percent) -> Columns:
    return {
        "At least, %": lambda each: percent(each.bounds[0]),
        "At most, %": lambda each: percent(each.bounds[1]),
    }


def _figure(estimate: Estimate) -> Figure:
    drawn = largest(estimate.classes, MOST_CHART_ROWS, lambda each: each.respondents)
    chart = comparison.dot_chart([(each.label, each) for each in drawn], "wide", "Dot chart of each class's shares.")
    return Figure(
        "Each class's share, before and after the correction",
        "wide",
        comparison.legend(estimate.level),
        [Panel("", chart)],
        left_out(len(drawn), len(estimate.classes), "classes"),
    )


def _domains(estimate: Estimate, percent: Percent) -> Iterator[tuple[Figure, list[Table]]]:
    measures = {"Shares": comparison.columns(percent, estimate.level)}
    if estimate.population_size:
        measures["Totals"] = total_columns(estimate.level)
    for variable, domains in groupby(estimate.domains, lambda domain: domain.variable):
        parts = [(domain.level, domain.classes) for domain in domains]
        within = f"within each {label(variable)}"
        rows, note = comparison.part_rows(parts, MOST_TABLE_ROWS)
        tables = [
            Table.of(
                f"{name} {within}",
                rows,
                {"Domain": lambda row: row[0], **comparison.of_second({**_CLASS, **columns})},
                2,
                note,
            )
            for name, columns in measures.items()
        ]
        yield comparison.parts_figure(f"Shares {within}", parts, "domains", estimate.level), tables
