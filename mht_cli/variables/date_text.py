"""Dates as text that sorts in their order: 2025-01-31 14:05:00, 2025-W05, 2025-01, 2025-Q1, 2025-H1, 2025."""

import numpy as np

from mht_cli.arrays import Floats, Ints
from mht_cli.variables.clocks import DAY, MONTHS_IN, Clock, Instants

_LONGEST_DURATION = 3650 * DAY


def clock_texts(clock: Clock, values: Floats, whole: bool) -> list[str | None]:
    """None for a number past any calendar. With `whole`, a format never hides part of a value."""
    instants = clock.instants(values)
    known = ~np.isnat(instants)
    shows = finest_needed(clock, instants[known]) if whole or clock.shows == "time" else clock.shows
    texts = iter(_texts(clock, shows, instants[known]))
    return [next(texts) if is_known else None for is_known in known.tolist()]


def finest_needed(clock: Clock, instants: Instants) -> str:
    """What the clock shows, unless that would lose something of these instants."""
    if clock.shows == "time":
        # A time of day may be shown of a value that has a date too.
        is_dated = np.abs((instants - clock.origin) / np.timedelta64(1, "s")) > _LONGEST_DURATION
        return "datetime" if is_dated.any() else "time"
    if clock.unit is None or clock.shows == "datetime":
        return clock.shows
    if (instants != instants.astype("datetime64[D]")).any():
        return "datetime"
    months = instants.astype("datetime64[M]")
    if clock.shows in MONTHS_IN:
        at_start = (months == instants) & (months.astype(np.int64) % MONTHS_IN[clock.shows] == 0)
        return clock.shows if at_start.all() else "date"
    return "week" if clock.shows == "week" and not (_day_of_year(instants) % 7).any() else "date"


def duration_text(microseconds: int) -> str:
    """Hours may pass 24."""
    seconds, fraction = divmod(abs(microseconds), 10**6)
    text = f"{'-' * (microseconds < 0)}{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"
    return f"{text}.{fraction:06}" if fraction else text


def instant_texts(instants: Instants) -> list[str]:
    """Midnight is a date."""
    texts = np.datetime_as_string(instants, "us").tolist()
    return [text.removesuffix(".000000").removesuffix("T00:00:00").replace("T", " ") for text in texts]


def _texts(clock: Clock, shows: str, instants: Instants) -> list[str]:
    if shows == "time":
        return [duration_text(each) for each in (instants - clock.origin).astype(np.int64).tolist()]
    if shows == "datetime":
        return instant_texts(instants)
    if unit := {"date": "D", "month": "M", "year": "Y"}.get(shows):
        return list(np.datetime_as_string(instants.astype(f"datetime64[{unit}]")).tolist())
    days, months = instants.astype("datetime64[D]"), instants.astype("datetime64[M]")
    month, from_monday = months.astype(np.int64) % 12, (days.astype(np.int64) + 3) % 7
    if shows == "ISO week":
        days = days + (3 - from_monday)  # A week belongs to the year of its Thursday.
    day = _day_of_year(days)
    pattern, numbers = {
        "quarter": ("{}-Q{}", month // 3),
        "half": ("{}-H{}", month // 6),
        "week": ("{}-W{:02}", day // 7),
        "ISO week": ("{}-W{:02}", day // 7),
        "week from Sunday": ("{}-W{:02}", (day - (from_monday + 1) % 7) // 7),
        "week from Monday": ("{}-W{:02}", (day - from_monday) // 7),
        "month of year": ("{1}", month),
        "quarter of year": ("{1}", month // 3),
        "day of month": ("{1}", (days - months).astype(np.int64)),
        "day of year": ("{1}", day),
        "day of week": ("{1}", (from_monday + 1) % 7),
    }[shows]
    if clock.system == "stata" and shows == "week":
        numbers = np.minimum(numbers, 51)
    years = np.datetime_as_string(days.astype("datetime64[Y]")).tolist()
    return [pattern.format(year, number + 1) for year, number in zip(years, numbers.tolist(), strict=True)]


def _day_of_year(instants: Instants) -> Ints:
    """From 0."""
    return np.asarray(instants.astype("datetime64[D]") - instants.astype("datetime64[Y]")).astype(np.int64)
