"""A questionnaire's results as tables for the terminal."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

from mht_cli.output.questionnaire.content import TERMS, Content
from mht_cli.output.questionnaire.entries import Entry, Scope, by_variable, direction, entries_of
from mht_cli.output.questionnaire.precision import Precision
from mht_cli.output.terminal import Block, table, whole
from mht_cli.questionnaire.results import FEW_RESPONDENTS, Difference, DomainFigures, Tabulation
from mht_cli.wording import counted, group_name

Columns = Mapping[str, Callable[[Entry, Precision], str]]

_POINTS: Columns = {
    "n": lambda entry, _: whole(entry.respondents) if entry.statistic == "share" else "",
    "naive": lambda entry, digits: digits.text(entry.figure.naive),
    "calibrated": lambda entry, digits: digits.text(entry.figure.calibrated),
    "estimate": lambda entry, digits: digits.text(entry.figure.estimate) or "-",
}
_ERROR: Columns = {"s.e.": lambda entry, digits: digits.text(entry.figure.standard_error)}
_DIFFERENCES: Columns = {
    "vs rest": lambda entry, digits: _starred(entry.figure.difference, digits),
    "change": lambda entry, digits: _starred(entry.figure.change, digits),
}


def blocks_of(content: Content) -> Iterator[Block]:
    interval: Columns = {content.interval_name: lambda entry, digits: digits.span(entry.figure.interval)}
    for before, group in zip((None, *content.groups), content.groups, strict=False):
        yield from (*_opening(group, "weight" in content.record["settings"]), "")
        yield from _tables(content, group, {**_POINTS, **_ERROR, **interval})
        yield from _totals(group, interval)
        if before:
            changed = [each for each in entries_of(group) if each.figure.change and not each.is_total]
            units = " (classes in percentage points)" * any(each.is_of_class for each in changed)
            yield from _listing(f"Change from {group_name(before.by)}{units}", changed, _change_columns(content))
        for domain in group.domains:
            place = f"{group_name(group.by)}, within" if group.by else "Within"
            yield from (f"{place} {domain.variable} {domain.level}: {counted(domain.respondents, 'respondent')}", "")
            yield from _tables(content, domain, {**_POINTS, **interval, **_DIFFERENCES})
            yield from _totals(domain, interval)
    yield from _key(content)


def with_messages(content: Content, blocks: Iterable[Block]) -> Iterator[Block]:
    """For Python, where nothing goes to standard error."""
    yield from (*blocks, "")
    yield from (f"Note: {note}" for note in content.notes)
    yield from (f"Warning: {each.message} [{each.code}]" for each in content.warnings)


def _opening(group: Tabulation, is_weighted: bool) -> Iterator[str]:
    place = f"{group_name(group.by)}: " if group.by else ""
    listed = f" of {whole(group.list_size)} listed" if group.list_size else ""
    rate = "" if group.response_rate is None else f" ({group.response_rate:.1%}{' weighted' * is_weighted})"
    yield f"{place}{counted(group.respondents, 'respondent')}{listed}{rate}; method {group.method}"
    weighting = group.weighting
    yield (
        f"Weights run from {weighting.least_weight:,.2f} to {weighting.greatest_weight:,.2f}; Kish's design effect is "
        f"{weighting.design_effect:.2f}."
    )


def _entries(scope: Scope) -> Iterator[Entry]:
    """Without the question that makes the domain, whose shares there are all or nothing."""
    own = scope.variable if isinstance(scope, DomainFigures) else None
    return (each for each in entries_of(scope) if not (each.is_of_class and each.variable == own))


def _tables(content: Content, scope: Scope, columns: Columns) -> Iterator[Block]:
    for entries in by_variable(each for each in _entries(scope) if not each.is_total):
        first = entries[0]
        blank = f", {whole(first.missing)} did not" if first.missing else ""
        few = "only " * (0 < first.base < FEW_RESPONDENTS)
        title = f"{content.title_of(first.variable)} ({few}{whole(first.base)} answered{blank})"
        headings, cells = _filled(columns, [entries])
        rows = ([entry.name, *row] for entry, row in zip(entries, cells, strict=True))
        yield from table(title, ["percent" if first.statistic == "share" else "", *headings], rows)


def _totals(scope: Scope, interval: Columns) -> list[Block]:
    columns = {"estimate": _POINTS["estimate"], **interval, "change": _DIFFERENCES["change"]}
    return _listing("Totals", [each for each in _entries(scope) if each.is_total], columns)


def _listing(title: str, entries: Sequence[Entry], columns: Columns) -> list[Block]:
    """One table for all the variables."""
    if not entries:
        return []
    parts = by_variable(entries)
    headings, cells = _filled(columns, parts)
    names = (["" if at else _breakable(entry), entry.name] for part in parts for at, entry in enumerate(part))
    return table(title, ["", "", *headings], ([*name, *row] for name, row in zip(names, cells, strict=True)), labels=2)


def _breakable(entry: Entry) -> str:
    return entry.variable.replace("/", " / ") if entry.statistic == "ratio" else entry.variable


def _filled(columns: Columns, parts: Sequence[Sequence[Entry]]) -> tuple[list[str], list[tuple[str, ...]]]:
    """The headings and the rows. A column with nothing in it is left out."""
    figures = [(entry, digits) for part, digits in zip(parts, map(Precision.of, parts), strict=True) for entry in part]
    cells = {heading: [text(*each) for each in figures] for heading, text in columns.items()}
    filled = {heading: column for heading, column in cells.items() if any(column)}
    return list(filled), list(zip(*filled.values(), strict=True))


def _change_columns(content: Content) -> Columns:
    return {
        "change": _DIFFERENCES["change"],
        "s.e.": lambda entry, digits: digits.text(entry.figure.change and entry.figure.change.standard_error),
        content.interval_name: lambda entry, digits: digits.span(entry.figure.change and entry.figure.change.interval),
    }


def _starred(difference: Difference | None, digits: Precision) -> str:
    return "" if difference is None else digits.text(difference.estimate, "+") + ("*" if direction(difference) else " ")


def _key(content: Content) -> Iterator[str]:
    terms = [TERMS]
    if has_domains := any(group.domains for group in content.groups):
        terms.append("The column vs rest is the difference from the respondents outside the domain.")
    if content.level and (has_domains or content.has_changes):
        terms.append(f"A * marks a difference or a change whose {content.interval_name} leaves out 0.")
    yield " ".join(terms)
    yield from content.caveats
