"""How much the page shows, so that it stays readable and quick. It says whatever it leaves out."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeVar

from mht_cli.deconvolution.results import Summary
from mht_cli.output.noted_table import Table, notes

Item = TypeVar("Item")

MOST_DETAILED_GROUPS = 4
MOST_CHART_ROWS = 16
MOST_PANELS = 9
MOST_VARIABLE_PANELS = 8
MOST_COMPARED_CLASSES = 6
MOST_TABLE_ROWS = 1_000
MOST_POINTS_IN_SUMMARY = 5


def largest(items: Sequence[Item], most: int, size: Callable[[Item], float]) -> list[Item]:
    """In their own order."""
    kept = sorted(range(len(items)), key=lambda position: -size(items[position]))[:most]
    return [items[position] for position in sorted(kept)]


def detailed(groups: Sequence[Summary]) -> list[int]:
    """The positions of the groups to show in full: all of a few; else the last, and the worst fits with a warning."""
    if len(groups) <= MOST_DETAILED_GROUPS:
        return list(range(len(groups)))
    warned = [position for position, group in enumerate(groups[:-1]) if group.warnings]
    worst = largest(warned, MOST_DETAILED_GROUPS - 1, lambda position: -groups[position].fit_test.p_value)
    return [*worst, len(groups) - 1]


def left_out(shown: int, of: int, things: str) -> str:
    return f"Only the {shown:,} largest of the {of:,} {things} are shown." if shown < of else ""


def shortened(table: Table, noted: bool) -> Table:
    """Without `noted`, its own note is left out, as having been given before."""
    table = table if noted else replace(table, note="")
    if len(table.rows) <= MOST_TABLE_ROWS:
        return table
    note = f"Only the first {MOST_TABLE_ROWS:,} of the {len(table.rows):,} rows are shown."
    return replace(table, rows=table.rows[:MOST_TABLE_ROWS], note=notes(table.note, note))
