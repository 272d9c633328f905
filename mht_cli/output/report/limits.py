"""How much the page shows, so that it stays readable and quick. It says whatever it leaves out."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from mht_cli.deconvolution.results import Summary

Item = TypeVar("Item")

_MOST_DETAILED_GROUPS = 4
MOST_CHART_ROWS = 16
MOST_PANELS = 9
MOST_COMPARED_CLASSES = 6
MOST_TABLE_ROWS = 1_000
MOST_POINTS_IN_SUMMARY = 5


def largest(items: Sequence[Item], most: int, size: Callable[[Item], float]) -> list[Item]:
    """In their own order."""
    kept = sorted(range(len(items)), key=lambda position: -size(items[position]))[:most]
    return [items[position] for position in sorted(kept)]


def detailed(groups: Sequence[Summary]) -> list[int]:
    """The positions of the groups to show in full: all of a few; else the last, and the worst fits with a warning."""
    if len(groups) <= _MOST_DETAILED_GROUPS:
        return list(range(len(groups)))
    warned = [position for position, group in enumerate(groups[:-1]) if group.warnings]
    worst = largest(warned, _MOST_DETAILED_GROUPS - 1, lambda position: -groups[position].fit_test.p_value)
    return [*worst, len(groups) - 1]


def left_out(shown: int, of: int, things: str) -> str:
    return f"Only the {shown:,} largest of the {of:,} {things} are shown." if shown < of else ""
