"""Rows that add up other rows. They look like rows with blanks, and to drop them as such would shrink the list."""

import math
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass
from functools import partial

import numpy as np

from mht_cli.arrays import Bools, Floats
from mht_cli.errors import InputError
from mht_cli.reading.columns.column import Column, ColumnSet
from mht_cli.reading.columns.effort import IF_NONRESPONDENTS
from mht_cli.reading.columns.label import LabelColumn
from mht_cli.reading.columns.rows import Rows
from mht_cli.reading.columns.totals import REMOVE_TOTALS, may_say_total, says_total
from mht_cli.reading.files.dataset import Batch, Request, Use
from mht_cli.wording import quoted

_MOST_WORDS = 100
_SPREADSHEET_ROWS = 100_000
_FEWEST_ROWS = 4
_FEWEST_UNITS = 20
_LEVELS_OF_TOTALS = (1, 2, 3)
_Place = Callable[[], str]


@dataclass
class _Sum:
    """Of a column, with its greatest value in a suspect row."""

    name: str
    tolerance: float
    total: float = 0.0
    rows: int = 0
    greatest: float = 0.0
    place: _Place = str

    def add(self, values: Floats) -> None:
        self.total += float(values.sum())
        self.rows += int(np.count_nonzero(values))

    def suspect(self, batch: Batch, values: Floats, rows: Bools) -> None:
        row = int(np.argmax(values * rows))
        if rows[row] and values[row] > self.greatest:
            self.greatest, self.place = float(values[row]), partial(batch.place, row)

    @property
    def is_doubled(self) -> bool:
        others = self.total - self.greatest
        is_enough = self.rows > _FEWEST_ROWS and others >= _FEWEST_UNITS
        return is_enough and math.isclose(self.greatest, others, rel_tol=self.tolerance)


class TotalRows:
    """A row is suspect if it cannot be a unit's as it stands. Its words or its sums then give it away."""

    def __init__(self, wanted: ColumnSet, count: str | None, weight: str | None) -> None:
        self._wanted = wanted
        self._counts, self._weights = _Sum(count or "", 0), _Sum(weight or "", 1e-5)
        self._says_total = may_say_total if count else says_total
        self._words: dict[tuple[Column, str], _Place] = {}
        self._unusable = 0.0
        self._unusable_rows = 0
        self._first_unusable: _Place = str
        self._rows = 0
        self._last_is_suspect = False

    def add(self, rows: Rows, count: Floats | None, weight: Floats | None, unusable: Bools) -> None:
        """Once for each batch. `unusable` marks the entries that are refused or dropped."""
        self._rows += len(rows.batch)
        self._last_is_suspect = False
        if weight is not None:
            self._weights.add(weight)
        if count is not None:
            self._counts.add(count)
            if unusable.any():
                marked = rows.by_row(unusable)
                self._counts.suspect(rows.batch, count, marked)
                if not self._unusable:
                    self._first_unusable = partial(rows.batch.place, int(np.argmax(marked)))
                self._unusable += float(count[marked].sum())
                self._unusable_rows += int(marked.sum())
        self.suspect(rows, weight, unusable)

    def suspect(self, rows: Rows, weight: Floats | None, entries: Bools) -> None:
        if not entries.any():
            return
        marked = rows.by_row(entries)
        self._last_is_suspect |= bool(marked[-1])
        if weight is not None:
            self._weights.suspect(rows.batch, weight, marked)
        for column in (column for column in self._wanted.members if column.use.repeats):
            texts, which = rows.texts(column)
            for index in np.unique(which[entries]).tolist():
                if len(self._words) < _MOST_WORDS and self._says_total(texts[index]):
                    row = int(np.argmax(rows.by_row(entries & (which == index))))
                    self._words.setdefault((column, texts[index]), partial(rows.batch.place, row))

    def check(self) -> None:
        """After the last row."""
        for (column, text), place in self._words.items():
            # A label that ordinary rows have too is a category.
            if not (isinstance(column, LabelColumn) and text in column.vocabulary):
                raise self._error(place(), f"{column.name} is {quoted(text.strip())}")
        if self._last_is_suspect and self._rows <= _SPREADSHEET_ROWS:
            self._check_last_row()
        for each in (self._counts, self._weights):
            if each.is_doubled:
                sign = f"{each.name} is {each.greatest:,.10g}, the sum of all the other rows"
                raise self._error(each.place(), sign, f" Or, {IF_NONRESPONDENTS}" if each is self._counts else "")
        rest = self._counts.total - self._unusable
        is_enough = rest >= _FEWEST_UNITS and self._counts.rows - self._unusable_rows >= _FEWEST_ROWS
        if is_enough and self._unusable_rows > 1 and self._unusable / rest in _LEVELS_OF_TOTALS:
            sign = f"this is one of {self._unusable_rows:,} incomplete rows whose counts repeat the others' {rest:,.0f}"
            raise self._error(self._first_unusable(), sign, f" Or, {IF_NONRESPONDENTS}")

    def _check_last_row(self) -> None:
        """A spreadsheet writes Total in the first column, which often holds ids, and so was not read."""
        if any(column.position == 0 and column.use.repeats for column in self._wanted.members):
            return
        with closing(self._wanted.dataset.batches([Request(0, Use.LABEL_COPY)])) as batches:
            *_, last = batches
        texts = last.arrays[0].to_pylist()
        if says_total(texts[-1]) and texts.count(texts[-1]) == 1:
            raise self._error(last.place(len(texts) - 1), f"the first column is {quoted(texts[-1].strip())}")

    def _error(self, place: str, sign: str, more: str = "") -> InputError:
        message = f"{self._wanted.dataset.name}, {place}: {sign}, so it looks like a row of totals."
        return InputError(message, REMOVE_TOTALS + more)
