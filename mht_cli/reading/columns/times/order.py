"""Whether the day or the month comes first. The file must show it: a guess would reorder the calls."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from mht_cli.errors import InputError
from mht_cli.reading.columns.times.shapes import Form
from mht_cli.reading.columns.times.written import Order, WrittenTimes
from mht_cli.wording import quoted

ORDERS: tuple[Order, ...] = ("dmy", "mdy", "ymd")
FIRST = {"dmy": "day", "mdy": "month", "ymd": "year"}

Texts = tuple[pa.Array, Callable[[int], str]]
"""Some dates, and where each stands, as in "calls.csv, line 3: time"."""


@dataclass(frozen=True)
class Settled:
    order: Order
    reason: str
    """What shows it; empty if it makes no difference."""


def settle_order(dates: Iterable[Texts], otherwise: Settled | None = None) -> Settled:
    """Reads only as far as it must."""
    doubt: Callable[[], str] | None = None
    found: Settled | None = None
    earliest, latest = dict.fromkeys(ORDERS, np.inf), dict.fromkeys(ORDERS, -np.inf)
    year_may_lead = True
    for texts, place in dates:
        written = WrittenTimes(texts)
        days = {order: written.days(order) for order in ORDERS}
        exists = {order: written.swappable & ~np.isnan(days[order]) for order in ORDERS}
        differ = (exists["dmy"] | exists["mdy"]) & (days["dmy"] != days["mdy"])
        if doubt is None and differ.any():
            doubt = _example(texts, place, int(np.argmax(differ)))
        only: dict[Order, np.ndarray] = {"dmy": exists["dmy"] & ~exists["mdy"], "mdy": exists["mdy"] & ~exists["dmy"]}
        best = max(only, key=lambda order: only[order].sum())
        if found is None and only[best].any():
            found = Settled(best, f"{quoted(texts[int(np.argmax(only[best]))].as_py().strip())} shows")
        year_may_lead &= bool((exists["ymd"] == written.swappable).all())
        for order in ORDERS:
            short = days[order][exists[order] & (written.form == Form.SHORT)]
            earliest[order], latest[order] = short.min(initial=earliest[order]), short.max(initial=latest[order])
        if found and (not year_may_lead or _lead(earliest, latest, found.order) > 0):
            return found
    if found and _lead(earliest, latest, found.order) >= 0:
        return found
    if doubt is None or (found is None and otherwise and otherwise.reason):
        return otherwise or Settled("dmy", "")
    which = "the day, the month or the year" if year_may_lead else "the day or the month"
    raise InputError(
        f"{doubt()}, and no date shows whether {which} comes first.",
        "pass --date-order dmy if the day comes first, or --date-order mdy if the month does"
        + ("; --date-order ymd if the year does." if year_may_lead else "."),
    )


def _example(texts: pa.Array, place: Callable[[int], str], row: int) -> Callable[[], str]:
    return lambda: f"{place(row)} is {quoted(texts[row].as_py().strip())}"


def _lead(earliest: dict[Order, float], latest: dict[Order, float], order: Order) -> float:
    """How much longer fieldwork would have lasted with the year first. Days taken for years make it decades."""
    return (latest["ymd"] - earliest["ymd"]) - (latest[order] - earliest[order])
