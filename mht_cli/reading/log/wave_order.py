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


def wave_keys(waves: Sequence[str], order: Order | None, place: Callable[[int], str]) -> Floats | None:
    """Numbers that sort the waves; None if their names do not say. `place` says where one of them first stands."""
    if None not in (numbers := [small_number(wave) for wave in waves]):
        return np.array(numbers)
    texts = pa.array(waves, pa.string())
    if (written := WrittenTimes(texts)).form.all():
        moments = written.moments(order or settle_order([(texts, place)]).order)
        return moments.instant if moments.known.all() else None
    parts = [_parts(wave) for wave in waves]
    if len({template for template, _ in parts}) > 1:
        return None
    keys = [key for _, key in parts]
    return np.array([sorted(keys).index(key) for key in keys], dtype=np.float64) if all(keys) else None


def _parts(wave: str) -> tuple[str, tuple[int, ...]]:
    """Its words, and its numbers with the year first: for w2, 2025-03, Q1 2025 and March 2025. Empty if in doubt."""
    digits = re.findall("[0-9]{1,18}", wave)
    words = re.findall(r"[^\W\d_]+", wave.casefold())
    years = [int(each) for each in digits if len(each) == _YEAR_DIGITS]
    others = [int(each) for each in digits if len(each) != _YEAR_DIGITS]
    if len(words) == len(digits) == 1 and (month := month_number(words[0])):
        return "", (int(digits[0]), month)
    return " ".join(words), (*years, *others) if len(others) <= 1 and len(years) <= 1 else ()
