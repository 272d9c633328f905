"""Put the --by groups in the order of time, which a change from "the group before" depends on."""

from dataclasses import replace

import numpy as np

from mht_cli.arrays import Floats
from mht_cli.reading.columns.times.names import month_number
from mht_cli.reading.columns.times.order import ORDERS
from mht_cli.reading.log.wave_order import wave_keys
from mht_cli.sampling.factor import NOT_RECORDED, Factor
from mht_cli.variables.codebook import Codebook
from mht_cli.wording import listed

_MONTHS_IN_A_YEAR = 12


def in_time_order(periods: Factor, codebook: Codebook) -> tuple[Factor, list[str]]:
    """With a note that gives the order, unless the labels leave no doubt of it."""
    if (keys := _dates(periods.levels)) is not None:
        return _sorted(periods, keys), []
    if not (codebook.value_labels or codebook.categories):
        keys = _months(periods.levels)
        keys = _blocks(periods) if keys is None else keys
    if keys is not None:
        periods = _sorted(periods, keys)
    note = (
        f"Changes follow {periods.name} in this order: {listed(periods.levels, 12)}. For another order, number the "
        "periods or write them as in 2025-03."
    )
    return periods, [note]


def _dates(levels: tuple[str, ...]) -> Floats | None:
    """None unless every way to read them gives one order."""
    readings = [keys for order in ORDERS if (keys := wave_keys(levels, order, str)) is not None]
    return readings[0] if len({tuple(np.argsort(keys, kind="stable")) for keys in readings}) == 1 else None


def _months(levels: tuple[str, ...]) -> Floats | None:
    """Names with no year start after their longest gap, so that January follows December."""
    months = np.array([month_number(level.rstrip(".")) or 0 for level in levels], dtype=np.float64)
    if not months.all():
        return None
    calendar = np.sort(months)
    first = calendar[np.argmax(np.diff(calendar, prepend=calendar[-1] - _MONTHS_IN_A_YEAR))]
    return np.asarray((months - first) % _MONTHS_IN_A_YEAR)


def _blocks(periods: Factor) -> Floats | None:
    """The file's order, where each period's rows stand together."""
    codes = periods.codes[periods.codes != NOT_RECORDED]
    starts = codes[np.diff(codes, prepend=NOT_RECORDED) != 0]
    return np.argsort(starts).astype(np.float64) if sorted(starts) == list(range(len(periods.levels))) else None


def _sorted(factor: Factor, keys: Floats) -> Factor:
    order = np.argsort(keys, kind="stable")
    places = np.append(np.argsort(order), NOT_RECORDED)
    return replace(factor, levels=tuple(factor.levels[at] for at in order), codes=places[factor.codes])
