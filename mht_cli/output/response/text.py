"""The analysis for a terminal or a notebook."""

from collections.abc import Iterable, Iterator

from mht_cli.fieldwork.response.results import ResponseAnalysis
from mht_cli.output.noted_table import Table
from mht_cli.output.response import figure_tables, frame_tables, rate_tables
from mht_cli.output.response.content import Content
from mht_cli.output.response.numbers import PERCENT, fixed
from mht_cli.output.terminal import Block, table, whole
from mht_cli.wording import counted, group_name


def blocks_of(content: Content) -> Iterator[Block]:
    summary = content.summary
    yield from (response_sentence(summary), "")
    yield from _shown(rate_tables.outcome_tables(summary))
    if content.groups:
        yield from _shown(rate_tables.group_rates(content.groups))
    yield from _who_responded(summary)
    for analysis in content.parts:
        tables = list(_of_estimates(analysis, content))
        if analysis.by and (tables or analysis.frame or analysis.frame_numbers):
            yield from (f"{group_name(analysis.by)}: {response_sentence(analysis)}", "")
            yield from _who_responded(analysis)
        yield from _shown(tables)
    yield from content.caveats


def response_sentence(analysis: ResponseAnalysis) -> str:
    if not analysis.list_size:
        why = "nobody is eligible" if analysis.list_size == 0 else "the size of the list is not known"
        return f"There are {counted(analysis.respondents, 'respondent')} (unweighted), and no response rate: {why}."
    has_statuses = rate_tables.has_statuses(analysis)
    cases = f"{'an estimated ' * bool(analysis.statuses.get('unknown'))}{whole(analysis.list_size)}"
    name = f" (AAPOR's {rate_tables.rate_name(analysis).upper()})" * has_statuses
    weighted = f"; weighted, it is {PERCENT(analysis.response_rate)}" * rate_tables.has_weighted_rate(analysis)
    return (
        f"Of {cases} {'eligible' if has_statuses else 'listed'} cases, {whole(analysis.respondents)} responded: an "
        f"unweighted response rate of {PERCENT(analysis.unweighted_response_rate)}{name}{weighted}."
    )


def _who_responded(analysis: ResponseAnalysis) -> Iterator[Block]:
    yield from _shown(rate_tables.level_rates(analysis))
    yield from _shown(frame_tables.against_the_list(analysis.frame, analysis.frame_numbers, analysis.weighted))
    yield from _shown(frame_tables.tests([*analysis.frame, *analysis.frame_numbers], analysis.response_model))
    if found := analysis.r_indicator:
        yield (
            f"The R-indicator is {fixed(found.estimate)}, with a standard error of {fixed(found.standard_error)}. It "
            "is 1 when every kind of case on the frame is as likely to respond."
        )
        yield ""
    yield from _shown(frame_tables.partial_indicators(analysis))
    yield from _shown(frame_tables.response_model(analysis))


def _of_estimates(analysis: ResponseAnalysis, content: Content) -> Iterator[Table]:
    steps = figure_tables.Steps.of([analysis], content.method)
    yield from frame_tables.against_margins(analysis.benchmarks, analysis.weighted)
    yield from figure_tables.estimates(analysis, steps, content.tables.interval_name)
    yield from figure_tables.calibration_shifts(analysis)
    yield from figure_tables.outside_figures(analysis, steps)
    yield from figure_tables.stage_rates(analysis)
    yield from figure_tables.stage_figures(analysis, steps)
    yield from figure_tables.hidden_errors(analysis, steps)
    yield from figure_tables.what_if(analysis, steps)
    yield from figure_tables.scenarios(analysis)


def _shown(tables: Iterable[Table]) -> Iterator[Block]:
    """A first label that repeats the row above is left out."""
    for each in tables:
        above = ["", *(row[0] for row in each.rows)]
        rows = [("" if row[0] == last else row[0], *row[1:]) for row, last in zip(each.rows, above, strict=False)]
        body, gap = table(each.title, each.headings, rows if each.labels > 1 else each.rows, each.labels)
        yield from (body, each.note, gap) if each.note else (body, gap)
