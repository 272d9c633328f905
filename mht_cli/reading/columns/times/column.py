"""A column that says when: dates, times of day, or running numbers."""

import re
from collections.abc import Iterator, Sequence
from contextlib import closing

import numpy as np
import pyarrow as pa

from mht_cli.arrays import Bools
from mht_cli.fieldwork.moments import Moments
from mht_cli.notice import Notice
from mht_cli.reading.buffers import to_numpy
from mht_cli.reading.columns.column import Column, ColumnSet
from mht_cli.reading.columns.faults import IF_A_CODE, Fault
from mht_cli.reading.columns.number_parser import NumberParser
from mht_cli.reading.columns.times.order import FIRST, Settled, Texts, settle_order
from mht_cli.reading.columns.times.shapes import Form
from mht_cli.reading.columns.times.written import FIRST_YEAR, LAST_YEAR, Order, WrittenTimes, plain_iso_times
from mht_cli.reading.fields import is_blank, small_number, visible
from mht_cli.reading.files.dataset import Batch, Dataset, Request, Use

_SAMPLE = 1000
_DAY, _MONTH = "(0?[1-9]|[12][0-9]|3[01])", "(0[1-9]|1[0-2])"
_DAY_AND_MONTH = f"({_DAY}{_MONTH}|(0?[1-9]|1[0-2])(0[1-9]|[12][0-9]|3[01]))"
_YEAR_LAST = re.compile(f"{_DAY_AND_MONTH}(199|20[0-9])[0-9]")
_SHORT_YEAR_LAST = re.compile(f"{_DAY_AND_MONTH}[0-3][0-9]")
_NO_YEAR = re.compile(f"[0-3][0-9][.]{_MONTH}")
_ROUNDED_NUMBER = re.compile(r"[0-9][.,][0-9]{1,5}E\+[01][0-9]")
_NO_TIME = re.compile("nat|nan|0000-00-00( 00:00(:00)?)?", re.IGNORECASE)
_AS_ISO = "write it as in 2025-03-31 14:05"
_NO_DATE = Fault(f"not a date from {FIRST_YEAR} to {LAST_YEAR}", f"{_AS_ISO} or, {IF_A_CODE}")
_NO_NUMBER = Fault("not a number, as those above it are", f"use numbers or dates throughout or, {IF_A_CODE}")
_NO_CLOCK = Fault("not a time of day", "write all of the column's values as in 14:05, or all with their dates.")
_PACKED = Fault("which looks like a date whose digits would not sort", f"{_AS_ISO}.")
_ROUNDED = Fault("which a spreadsheet has rounded", f"export the file again, and {_AS_ISO}.")
_ZONES = Fault("but only some of the times have a time zone", "give all of them one, or none.")


class DateOrder:
    """Which of day and month comes first, in all the columns of one file. It is looked for when first needed."""

    def __init__(self, dataset: Dataset, given: Order | None) -> None:
        self._dataset = dataset
        self.columns: list[TimeColumn] = []
        self.settled = Settled(given, "--date-order says") if given else None

    def settle(self) -> Settled:
        self.settled = self.settled or settle_order(self._dates())
        return self.settled

    def notes(self) -> tuple[str, ...]:
        if not self.settled or not self.settled.reason.endswith("shows"):
            return ()
        return (f"Read dates with the {FIRST[self.settled.order]} first, as {self.settled.reason}.",)

    def _dates(self) -> Iterator[Texts]:
        requests = [Request(column.position, column.use) for column in self.columns]
        with closing(self._dataset.batches(requests)) as batches:
            for batch in batches:

                def place(row: int, batch: Batch = batch) -> str:
                    column, within = divmod(row, len(batch))
                    return f"{self._dataset.name}, {batch.place(within)}: {self.columns[column].name}"

                yield pa.concat_arrays(batch.arrays), place


def sample_of(texts: pa.Array) -> list[str]:
    return [visible(text) for text in texts.unique()[:_SAMPLE].to_pylist() if not is_blank(text)]


def are_numbers(sample: Sequence[str]) -> bool:
    """Unless one is written as a date or a time."""
    others = [text for text in sample if small_number(text) is None]
    return len(others) < len(sample) and not WrittenTimes(pa.array(others, pa.string())).form.any()


class TimeColumn(Column):
    use = Use.NUMBER

    def __init__(self, wanted: ColumnSet, name: str, flag: str, order: DateOrder) -> None:
        super().__init__(wanted, name, flag)
        self._order = order
        order.columns.append(self)
        self._numbers = NumberParser(wanted.dataset, self.position, name, self.missing)
        self._has_own_codes = bool(wanted.options.na_values)
        self.as_numbers: bool | None = None
        self.as_clock: bool | None = None
        """These two are taken from the first values, unless they are set."""
        self._zoned: bool | None = None
        self._kinds: set[tuple[bool, bool]] = set()

    def read(self, batch: Batch) -> Moments:
        """A missing value is not `known`, and neither is one that was refused."""
        texts = self.texts(batch)
        if self.as_numbers is None and (sample := sample_of(texts)):
            self.as_numbers = are_numbers(sample)
            if self.as_numbers and (fault := self.why_unsortable(sample)):
                self.refuse(batch, np.array([not is_blank(text) for text in texts.to_pylist()]), fault)
        if not self.as_numbers:
            return self._read_dates(batch, texts)
        values, missing = self._numbers.read(texts)
        self.refuse(batch, ~np.isfinite(values) & ~missing, _NO_NUMBER)
        return Moments.of_numbers(np.where(missing | np.isinf(values), np.nan, values))

    def why_unsortable(self, numbers: Sequence[str]) -> Fault | None:
        """31032025, 310325 and 31.03 are numbers too, but they come after the 1st of April."""
        if all(map(_ROUNDED_NUMBER.fullmatch, numbers)):
            return _ROUNDED
        if all(map(_SHORT_YEAR_LAST.fullmatch, numbers)):
            # The part that hardly changes is the year.
            return _PACKED if len({text[-2:] for text in numbers}) < len({text[:-4] for text in numbers}) else None
        return _PACKED if any(all(map(form.fullmatch, numbers)) for form in (_YEAR_LAST, _NO_YEAR)) else None

    def warnings(self) -> tuple[Notice, ...]:
        # A spreadsheet converts what it can read in its own order, and leaves the 13th and later as text.
        if self._kinds != {(True, False), (False, True)}:
            return ()
        message = (
            f"In {self.name}, days up to the 12th are written in one way and later days in another. A spreadsheet does "
            "that when it swaps day and month. Check the early days against the original records."
        )
        return (Notice("dates_half_converted", message),)

    def _read_dates(self, batch: Batch, texts: pa.Array) -> Moments:
        # Once a late day has been seen in this form, there is nothing more for `_note_kinds` to learn.
        if (False, False) in self._kinds and not self._has_own_codes and (plain := plain_iso_times(texts)):
            self._check_zones(batch, plain)
            return plain
        written = WrittenTimes(texts)
        swappable, clock = written.swappable, written.form == Form.CLOCK
        settled = self._order.settle() if swappable.any() else Settled("dmy", "")
        moments = written.moments(settled.order)
        missing = self._missing(texts, ~moments.known)
        moments.local[missing] = np.nan
        if self.as_clock is None and moments.known.any():
            self.as_clock = bool(clock[np.argmax(moments.known)])
        unread = ~missing & (~moments.known | (clock != bool(self.as_clock)))
        if unread.any():
            other_way = unread & swappable & (written.moments("dmy").known | written.moments("mdy").known)
            complaint = f"not a date with the {FIRST[settled.order]} first, as {settled.reason}"
            self.refuse(batch, other_way, Fault(complaint, "write all the dates in one order, best as in 2025-03-31."))
            self.refuse(batch, unread & ~other_way, _NO_CLOCK if self.as_clock else _NO_DATE)
        self._check_zones(batch, moments)
        self._note_kinds(written, moments.known & ~clock & (written.form != Form.SERIAL))
        return moments

    def _missing(self, texts: pa.Array, unread: Bools) -> Bools:
        missing = np.zeros(len(texts), dtype=bool)
        rows = np.arange(len(texts)) if self._has_own_codes else np.flatnonzero(unread)
        if len(rows):
            distinct = texts.take(rows).dictionary_encode()
            spellings = distinct.dictionary.to_pylist()
            verdicts = [self.missing.has_number(text) or bool(_NO_TIME.fullmatch(text.strip())) for text in spellings]
            missing[rows] = np.array(verdicts)[to_numpy(distinct.indices, np.int32)]
        return missing

    def _check_zones(self, batch: Batch, moments: Moments) -> None:
        timed, zoned = moments.known & ~moments.whole_day, ~np.isnan(moments.offset)
        if self._zoned is None and timed.any():
            self._zoned = bool(zoned[np.argmax(timed)])
        self.refuse(batch, timed & (zoned != bool(self._zoned)), _ZONES)

    def _note_kinds(self, written: WrittenTimes, dated: Bools) -> None:
        """Whether each date could be swapped as it is written, and whether it is early enough to have been."""
        kinds = (2 * written.swappable + (np.maximum(written.day, written.month) <= 12))[dated]
        self._kinds |= {(kind >= 2, kind % 2 == 1) for kind in np.flatnonzero(np.bincount(kinds)).tolist()}
