"""The numbers within many dates at once, before it is known whether the day or the month comes first."""

from collections.abc import Callable
from typing import Literal

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mht_cli.arrays import Bools, Floats, Ints
from mht_cli.fieldwork.moments import DAY, Moments
from mht_cli.reading.buffers import to_numpy
from mht_cli.reading.columns.times.shapes import Form, Shape, shape_of

Order = Literal["dmy", "mdy", "ymd"]

# Years outside these stand for "no date", as 1900 and 9999 do.
FIRST_YEAR, LAST_YEAR = 1901, 2099
_MONTH_STARTS = np.arange(f"{FIRST_YEAR}-01", f"{LAST_YEAR + 1}-02", dtype="M8[M]").astype("M8[D]").astype(np.int64)
_LAST_SHORT_YEAR = 68
_SERIAL_OF_1970 = 25_569
# From 1990 on, which keeps out the day numbers of Stata and SAS, counted from 1960.
_SERIALS = (32_874, 73_050)
_DIGITS_AS_ZERO = bytes.maketrans(b"123456789", b"000000000")
_HOUR = 3600


def plain_iso_times(texts: pa.Array) -> Moments | None:
    """The fast way for the commonest form, a date and time with no zone; None unless all the texts have it."""
    lengths = to_numpy(pc.binary_length(texts), np.int32)
    if lengths.min() < len("2025-03-31 14:05"):
        return None
    unit, in_a_second = ("us", 1e6) if lengths.max() > len("2025-03-31 14:05:00") else ("s", 1.0)
    try:
        # A cast that fails is slow, so one text is tried first.
        texts[:1].cast(pa.timestamp(unit))
        local = to_numpy(texts.cast(pa.timestamp(unit)), np.int64) / in_a_second
    except pa.ArrowInvalid:
        return None
    in_range = _MONTH_STARTS[0] * DAY <= local.min() and local.max() < _MONTH_STARTS[-1] * DAY
    return Moments.of_numbers(local) if in_range else None


class WrittenTimes:
    """Each field has one value a text."""

    def __init__(self, texts: pa.Array) -> None:
        size = len(texts)
        self.form = np.zeros(size, dtype=np.int8)
        self.year, self.month, self.day = (np.zeros(size, dtype=np.int64) for _ in range(3))
        self.seconds, self.offset = np.zeros(size), np.full(size, np.nan)
        self.has_clock = np.zeros(size, dtype=bool)
        _, bounds, content = texts.buffers()
        data = content.to_pybytes() if content else b""
        masked = [None, bounds, pa.py_buffer(data.translate(_DIGITS_AS_ZERO))]
        shapes = pa.Array.from_buffers(pa.string(), size, masked, offset=texts.offset).dictionary_encode()
        self._bytes = np.frombuffer(data, np.uint8)
        starts = np.frombuffer(bounds, np.int32, size, texts.offset * 4).astype(np.int64)
        which = to_numpy(shapes.indices, np.int32)
        for number, shape in enumerate(map(shape_of, shapes.dictionary.to_pylist())):
            if shape is not None:
                rows = slice(None) if len(shapes.dictionary) == 1 else np.flatnonzero(which == number)
                self._fill(shape, rows, starts[rows])

    @property
    def swappable(self) -> Bools:
        return (self.form >= Form.SWAPPABLE) & (self.form <= Form.SHORT)

    def days(self, order: Order) -> Floats:
        """Since 1970; NaN where there is no such date, and 0 for a time of day alone."""
        year, month, day = self.year, self.month, self.day
        if (swappable := self.swappable).any():
            short = self.form == Form.SHORT
            if order == "mdy":
                month, day = np.where(swappable, day, month), np.where(swappable, month, day)
            elif order == "ymd":
                year, day = np.where(swappable, np.where(short, day, 0), year), np.where(short, year, day)
            year = np.where(short, _full_year(year), year)
        exists = (year >= FIRST_YEAR) & (year <= LAST_YEAR) & (month >= 1) & (month <= 12) & (day >= 1)
        months = np.where(exists, (year - FIRST_YEAR) * 12 + month - 1, 0)
        days = _MONTH_STARTS[months] + day - 1
        result = np.where(exists & (days < _MONTH_STARTS[months + 1]), days, np.nan)
        serial = (self.form == Form.SERIAL) & (day >= _SERIALS[0]) & (day <= _SERIALS[1])
        result[serial] = day[serial] - _SERIAL_OF_1970
        result[self.form == Form.CLOCK] = 0
        return result

    def moments(self, order: Order) -> Moments:
        return Moments(self.days(order) * DAY + self.seconds, self.offset, ~self.has_clock)

    def _fill(self, shape: Shape, rows: Ints | slice, starts: Ints) -> None:
        def field(name: str) -> Ints:
            value = np.zeros(len(starts), dtype=np.int64)
            for position in shape.spans.get(name, ()):
                value *= 10
                value += self._bytes[position:].take(starts) & 0x0F
            return value

        self.form[rows] = shape.form
        is_abridged = shape.form is Form.DATE and len(shape.spans["year"]) == 2
        self.year[rows] = _full_year(field("year")) if is_abridged else field("year")
        self.month[rows], self.day[rows] = shape.month or field("month"), field("day")
        fraction = field("fraction") / 10.0 ** len(shape.spans["fraction"]) if "fraction" in shape.spans else 0.0
        if shape.form is Form.SERIAL:
            # A spreadsheet shows whole seconds, and its fractions of a day are rounded.
            self.seconds[rows], self.has_clock[rows] = np.round(fraction * DAY), fraction > 0
        elif "hour" in shape.spans:
            self.seconds[rows], self.has_clock[rows] = _seconds(shape, field) + fraction, True
        if shape.zone_hours is not None:
            hours, minutes = field("zone_hour"), field("zone_minute")
            self.offset[rows] = shape.zone_hours * _HOUR + shape.zone_sign * (hours * _HOUR + minutes * 60)
            self.seconds[rows] += np.where((hours > 14) | (minutes > 59), np.nan, 0)


def _full_year(year: Ints) -> Ints:
    return year + np.where(year <= _LAST_SHORT_YEAR, 2000, 1900)


def _seconds(shape: Shape, field: Callable[[str], Ints]) -> Floats:
    hour, minute, second = field("hour"), field("minute"), field("second")
    exists = (minute < 60) & (second <= 60)
    if shape.afternoon is not None:
        exists &= hour <= 12
        hour = hour % 12 + 12 * shape.afternoon
    seconds = hour * _HOUR + minute * 60 + second
    return np.where(exists & (seconds <= DAY), seconds, np.nan)
