"""A sheet's cells, and what its merged cells mean."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from mht_cli.reading.fields import is_blank

Cells = list[object]


class Merge(NamedTuple):
    """Rows go by their numbers, and columns by their positions in a row's cells. Both ends are within it."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass(frozen=True)
class Grid:
    title: str
    rows: Callable[[], Iterator[tuple[int, Cells]]]
    """All of one length, each with its number as the user sees it."""
    merges: Sequence[Merge] = ()

    def filled_rows(self, across_from: int | None) -> Iterator[tuple[int, Cells, int]]:
        """The rows that have a value of their own, each with the width of its widest merged cell.

        A merged cell holds its value in all its rows and, from the row `across_from`, in all its columns.
        """
        waiting = sorted(self.merges, reverse=True)
        current: list[tuple[Merge, object]] = []
        for number, cells in self.rows():
            if cells.count("") == len(cells) or all(map(is_empty, cells)):
                continue
            if not (waiting or current):
                yield number, cells, 1
                continue
            current = [each for each in current if each[0].bottom >= number]
            while waiting and waiting[-1].top <= number:
                merge = waiting.pop()
                if merge.top == number and 0 <= merge.left < len(cells):
                    current.append((merge, cells[merge.left]))
            cells, widest = list(cells), 1
            for merge, value in current:
                is_across = across_from is not None and merge.top >= across_from
                end = min(merge.right + 1, len(cells)) if is_across else merge.left + 1
                cells[merge.left : end] = [value] * (end - merge.left)
                widest = widest if is_empty(value) else max(widest, end - merge.left)
            yield number, cells, widest


def is_empty(cell: object) -> bool:
    return isinstance(cell, str) and is_blank(cell)
