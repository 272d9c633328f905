"""The shape of a date is its text with every digit as 0. A column has few shapes, so each is parsed only once."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from enum import IntEnum
from functools import lru_cache

from mht_cli.reading.columns.times.names import HOURS_AHEAD, month_number

_LONGEST = 100
_PADDING = "[\\s\u200b\u200e\u200f\u2060\ufeff]*"
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)(?:day|s|sday|nesday|r|rs|rsday|urday)?\.?,?\s+)?"
_NAME = r"(?P<name>[^\W\d_]{3,10})\.?"
_DAY = r"(?P<day>00?)(?:st|nd|rd|th|er)?"
_YEAR = r"(?P<year>0000|00)"
_BREAK = r"(?:\s+de\s+|\s+of\s+|[\s,./-]*)"
_YEAR_FIRST = r"(?P<year>0000)(?:[./-]\s?|\s*[年년]\s*)(?P<month>00?)(?:[./-]\s?|\s*[月월]\s*)(?P<day>00?)[.日일]?"
_EITHER_FIRST = r"(?P<day>00?)(?P<mark>[./-]\s?)(?P<month>00?)(?P=mark)"
_CLOCK = (
    r"(?P<hour>00?)(?:(?:h|(?P<colon>[:.]))(?P<minute>00)"
    r"(?:(?P=colon)(?P<second>00)(?:[.,:](?P<fraction>0{1,9}))?)?|(?=\s*[ap]))"
    r"(?:\s*(?P<half>[ap])\.?\s?m\.?|\s(?:uhr|hrs|h))?"
)
_PACKED_CLOCK = r"(?P<hour>00)(?P<minute>00)(?P<second>00)?"
_ZONE = r"(?:\s*(?P<zone>[a-z]{1,4}))?(?:\s*(?P<sign>[+\u2212-])(?P<zone_hour>00?)(?::?(?P<zone_minute>00))?)?"
# After an offset, the zone's name adds nothing: "+0100 CET", "+01:00[Europe/Paris]", "+0100 (Central European Time)".
_ZONE_NAME = r"(?(sign)(?:\s[a-z]{3,4}|\[[a-z_/-]+\]|\s\([^\d()]+\))?)"
# A colon may follow only a whole year, or a date as SAS writes it. Otherwise 4 Mar 16:05:09 would fall in 2016.
_BEFORE_CLOCK = r"(?:[t_]|(?:(?<=0000)|(?<=0[a-z]{3}00)):|,?\s+(?:(?:at|um|à|-)\s+)?)"
_THEN_CLOCK = rf"(?:{_BEFORE_CLOCK}{_CLOCK}{_ZONE}{_ZONE_NAME})?"


class Form(IntEnum):
    UNREAD = 0
    DATE = 1
    SWAPPABLE = 2
    """03/04/2025, whose day and month are in the fields of those names if the day comes first."""
    SHORT = 3
    """03/04/25, which could also have its year first."""
    SERIAL = 4
    """Days since 30 December 1899, as spreadsheets count them."""
    CLOCK = 5
    """A time of day alone."""


_FORMS = [
    (form, re.compile(_PADDING + pattern + _PADDING, re.IGNORECASE))
    for form, pattern in (
        (Form.DATE, _YEAR_FIRST + _THEN_CLOCK),
        (Form.DATE, rf"(?P<year>0000)(?P<month>00)(?P<day>00){_THEN_CLOCK}"),
        (Form.DATE, rf"(?P<year>0000)(?P<month>00)(?P<day>00)[t\s_-]?{_PACKED_CLOCK}{_ZONE}"),
        (Form.SWAPPABLE, rf"{_WEEKDAY}{_EITHER_FIRST}(?P<year>0000)\.?{_THEN_CLOCK}"),
        (Form.SWAPPABLE, rf"{_CLOCK},?\s+{_EITHER_FIRST}(?P<year>0000)"),
        (Form.SHORT, rf"{_WEEKDAY}{_EITHER_FIRST}(?P<year>00){_THEN_CLOCK}"),
        (Form.DATE, rf"{_WEEKDAY}{_DAY}{_BREAK}{_NAME}{_BREAK}{_YEAR}{_THEN_CLOCK}"),
        (Form.DATE, rf"{_WEEKDAY}{_NAME}{_BREAK}{_DAY}[\s,./-]+{_YEAR}{_THEN_CLOCK}"),
        (Form.DATE, rf"(?P<year>0000){_BREAK}{_NAME}{_BREAK}{_DAY}{_THEN_CLOCK}"),
        (Form.DATE, rf"{_WEEKDAY}{_NAME}\s+{_DAY}\s+{_CLOCK}{_ZONE}\s+(?P<year>0000)"),
        (Form.SERIAL, r"(?P<day>00000)(?:[.,](?P<fraction>0{1,17}))?"),
        (Form.CLOCK, rf"(?!00?\.0+(?:\s*$|\.0)){_CLOCK}{_ZONE}"),
    )
]


@dataclass(frozen=True)
class Shape:
    form: Form
    spans: Mapping[str, range]
    """Where the digits of each field are, in bytes."""
    month: int | None
    """Where it is given by name."""
    afternoon: bool | None
    """None on a clock of 24 hours."""
    zone_hours: int | None
    zone_sign: int


@lru_cache(maxsize=4096)
def shape_of(text: str) -> Shape | None:
    for form, pattern in _FORMS if len(text) <= _LONGEST else ():
        if (match := pattern.fullmatch(text)) and (shape := _checked(form, match)):
            return shape
    return None


def _checked(form: Form, match: re.Match[str]) -> Shape | None:
    parts = {name: text.casefold() for name, text in match.groupdict().items() if text}
    month = month_number(parts["name"]) if "name" in parts else None
    zone = HOURS_AHEAD.get(parts["zone"]) if "zone" in parts else 0 if "sign" in parts else None
    if ("name" in parts and month is None) or ("zone" in parts and (zone is None or (zone and "sign" in parts))):
        return None
    if "hour" in parts and not parts.keys() & {"minute", "half"}:
        return None
    starts = {name: len(match.string[: match.start(name)].encode()) for name, text in parts.items() if text[0] == "0"}
    spans = {name: range(start, start + len(parts[name])) for name, start in starts.items()}
    afternoon = parts["half"] == "p" if "half" in parts else None
    return Shape(form, spans, month, afternoon, zone, 1 if parts.get("sign") == "+" else -1)
