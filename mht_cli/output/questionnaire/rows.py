"""A questionnaire's results with one row for each figure, for CSV and data frames."""

from collections.abc import Iterator
from typing import Any

from mht_cli.output.questionnaire.content import Content
from mht_cli.output.questionnaire.entries import Entry, Scope, count, entries_of
from mht_cli.questionnaire.results import Difference, Tabulation

Row = dict[str, Any]


def rows_of(content: Content) -> list[Row]:
    """Each row carries its warnings' codes, since a CSV file travels without the messages."""
    return [row for group in content.groups for row in _group_rows(content, group)]


def _group_rows(content: Content, group: Tabulation) -> Iterator[Row]:
    codes = " ".join(dict.fromkeys(each.code for each in (*content.input_warnings, *group.warnings)))
    with_changes, with_domains = content.has_changes, any(g.domains for g in content.groups)
    scopes: list[tuple[Row, Scope]] = [({"domain": None, "domain_level": None} if with_domains else {}, group)]
    scopes += [({"domain": each.variable, "domain_level": each.level}, each) for each in group.domains]
    for place, scope in scopes:
        for entry in entries_of(scope):
            row = place | {"variable": entry.variable}
            if content.variable_labels:
                row["variable_label"] = content.variable_labels.get(entry.variable)
            row |= _figures(entry)
            if with_domains:
                row |= _difference("difference", entry.figure.difference)
            if with_changes:
                row |= _difference("change", entry.figure.change)
            row["warnings"] = codes
            # The user's columns come first, renamed if they would hide one of ours.
            yield {f"by_{name}" if name in row else name: level for name, level in group.by.items()} | row


def _figures(entry: Entry) -> Row:
    figure, is_quantile = entry.figure, entry.statistic == "quantile"
    low, high = figure.interval or (None, None)
    return {
        "statistic": "total" if entry.is_total else entry.statistic,
        "class": None if is_quantile else entry.label,
        "quantile": float(entry.label or 0) if is_quantile else None,
        "respondents": count(entry.respondents),
        "base": count(entry.base),
        "missing": count(entry.missing),
        "naive": figure.naive,
        "calibrated": figure.calibrated,
        "estimate": figure.estimate,
        "standard_error": figure.standard_error,
        "interval_low": low,
        "interval_high": high,
    }


def _difference(name: str, found: Difference | None) -> Row:
    values = (found.estimate, found.standard_error, *(found.interval or (None, None))) if found else (None,) * 4
    return dict(zip((name, f"{name}_standard_error", f"{name}_low", f"{name}_high"), values, strict=True))
