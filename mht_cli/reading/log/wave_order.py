"""Putting a panel's waves in the order of time, which matters because the last is the current one."""

import re
from collections.abc import Callable, Sequence

import numpy as np
import pyarrow as pa

from mht_cli.arrays import Floats
from mht_cli.reading.columns.times.names import month_number
from mht_cli.reading.columns.times.order import settle_order
from mht_cli.reading.columns.times.written import Order, WrittenTimes
from mht_cli.reading.fields import small_number

_YEAR_DIGITS = 4
_HALF_CENTURY = 50
_MONTH = "<month>"
# As numbers, these would not sort.
_MONTH_AND_YEAR = re.compile(r"(?P<month>0?[1-9]|1[0-2])[.,]?(?P<year>(19|20)[0-9]{2})")
_YEAR_AND_MONTH = re.compile(r"(?P<year>(19|20)[0-9]{2})[.,](?P<month>0?[1-9]|1[0-2])")


def wave_keys(waves: Sequence[str], order: Order | None, place: Callable[[int], str]) -> Floats | None:
    """Numbers that sort the waves; None if their names do not say. `place` says where one of them first stands."""
    if all(months := [_MONTH_AND_YEAR.fullmatch(wave) or _YEAR_AND_MONTH.fullmatch(wave) for wave in waves]):
        return np.array([12.0 * int(each["year"]) + int(each["month"]) for each in months if each])
    if None not in (numbers := [small_number(wave) for wave in waves]):
        keys = np.array(numbers)
        # 98, 99, 00 are years.
        return None if {len(wave) for wave in waves} == {2} and (np.diff(np.sort(keys)) > _HALF_CENTURY).any() else keys
    texts = pa.array(waves, pa.string())
    if (written := WrittenTimes(texts)).form.all():
        moments = written.moments(order or settle_order([(texts, place)]).order)
        return moments.instant if moments.known.all() else None
    parts = [_parts(wave) for wave in waves]
    if len({template for template, _ in parts}) > 1:
        return None
    ranks = [key for _, key in parts]
    if not all(ranks) or (parts[0][0] == _MONTH and not _are_years({key[0] for key in ranks})):
        return None
    return np.array([sorted(ranks).index(key) for key in ranks], dtype=np.float64)


def _are_years(numbers: set[int]) -> bool:
    """Beside a month's name, a short number may be a day."""
    return min(numbers) > 1000 or (min(numbers) >= 10 and max(numbers) - min(numbers) < len(numbers))


def _parts(wave: str) -> tuple[str, tuple[int, ...]]:
    """Its words, and its numbers with the year first: for w2, 2025-03, Q1 2025 and March 2025. Empty if in doubt."""
    digits = re.findall("[0-9]{1,18}", wave)
    words = re.findall(r"[^\W\d_]+", wave.casefold())
    years = [int(each) for each in digits if len(each) == _YEAR_DIGITS]
    others = [int(each) for each in digits if len(each) != _YEAR_DIGITS]
    if len(words) == len(digits) == 1 and (month := month_number(words[0])):
        return _MONTH, (int(digits[0]), month)
    return " ".join(words), (*years, *others) if len(others) <= 1 and len(years) <= 1 else ()
