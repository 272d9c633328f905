"""Dates and times in SPSS, Stata and SAS: a number counts some unit from some origin, and only its format says so."""

import re
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from mht_cli.arrays import Floats

System = Literal["spss", "stata", "sas"]
Instants = NDArray[np.datetime64]

DAY = 86_400.0
_ORIGINS = {"spss": "1582-10-14", "stata": "1960-01-01", "sas": "1960-01-01"}
_MOST_SECONDS = 9e12
"""What 64 bits of microseconds hold: about 285,000 years."""
MONTHS_IN = {"month": 1, "quarter": 3, "half": 6, "year": 12}
_SPSS = {
    "[AEJS]?DATE": "date",
    "DATETIME|YMDHMS": "datetime",
    "[DM]?TIME": "time",
    "MOYR": "month",
    "QYR": "quarter",
    "WKYR": "week",
}
_SAS_DAYS = {
    "DATE|(DDMMYY|MMDDYY|YYMMDD)[BCDNPS]?|(WEEK|WORD)DAT[EX]|(IS|[BE])8601DA|JULIAN|PDJUL[GI]|MINGUO|NENGO|H(EB)?DATE"
    "|NLDATE[LMSW]?|[A-Z]{3}DF(DD|DE|WDX|WKX)": "date",
    "MONYY|YYMON|(YYMM|MMYY)[CDNPS]?|NLDATEYM[LMS]?|[A-Z]{3}DFMY": "month",
    "YYQR?[CDNPS]?|NLDATEYQ[LMS]?": "quarter",
    "YEAR|NLDATEYR": "year",
    "(YY)?WEEKU|NLDATEYW": "week from Sunday",
    "(YY)?WEEKW": "week from Monday",
    "(YY)?WEEKV": "ISO week",
    "MONTH|MONNAME|NLDATEMN|[A-Z]{3}DFMN": "month of year",
    "QTRR?": "quarter of year",
    "DAY": "day of month",
    "JULDAY": "day of year",
    "WEEKDAY|DOWNAME|NLDATEWN|[A-Z]{3}DFDW?N": "day of week",
}
_SAS_SECONDS = {
    "DATETIME|DATEAMPM|MDYAMPM|(IS|[BE])8601(D[TXZ]|LX)|NLDATM(AP|[LMSWZ])?|[A-Z]{3}DFDT": "datetime",
    "DTDATE|DTWKDATX|(IS|[BE])8601DN|NLDATMDT": "date",
    "DTMONYY|NLDATMYM[LMS]?": "month",
    "DTYYQC|NLDATMYQ[LMS]?": "quarter",
    "DTYEAR|NLDATMYR": "year",
    "TIME|TIMEAMPM|TOD|HHMM|HOUR|MMSS|(IS|[BE])8601(T[MXZ]|LZ)|NLTIME|NLTIMAP": "time",
}
_STATA_PERIODS = {"w": "week", "m": "month", "q": "quarter", "h": "half", "y": "year"}
# The months that began after a leap second. Stata's %tC counts those seconds.
_AFTER_LEAP_SECONDS = (
    "1972-07 1973-01 1974-01 1975-01 1976-01 1977-01 1978-01 1979-01 1980-01 1981-07 1982-07 1983-07 1985-07 1988-01 "
    "1990-01 1991-01 1992-07 1993-07 1994-07 1996-01 1997-07 1999-01 2006-01 2009-01 2012-07 2015-07 2017-01"
)


@dataclass(frozen=True)
class Clock:
    system: System
    shows: str
    """"date", "datetime", "time", a period such as "month", or a part of a date such as "day of week"."""
    unit: float | None = 1.0
    """In seconds; None where the number counts the periods that it shows."""
    counts_leap_seconds: bool = False

    @property
    def origin(self) -> np.datetime64:
        return np.datetime64(_ORIGINS[self.system], "us")

    def instants(self, values: Floats) -> Instants:
        """NaT for a missing value, and for one past any calendar."""
        seconds = self._period_seconds(values) if self.unit is None else values * self.unit
        if self.counts_leap_seconds:
            leaps = self.values(np.array(_AFTER_LEAP_SECONDS.split(), "datetime64[us]")) * (self.unit or 1)
            seconds = seconds - np.searchsorted(leaps + np.arange(1, len(leaps) + 1), seconds, side="right")
        known = np.abs(seconds) < _MOST_SECONDS
        whole, fraction = np.divmod(np.where(known, seconds, 0), 1)
        # A double holds the seconds since 1582 to about two microseconds.
        micros = whole.astype(np.int64) * 10**6 + np.round(fraction * 1e5).astype(np.int64) * 10
        return np.where(known, self.origin + micros.astype("timedelta64[us]"), np.datetime64("NaT", "us"))

    def values(self, instants: NDArray[Any]) -> Floats:
        """The numbers that stand for these instants, for a clock whose unit is a fixed time."""
        assert self.unit
        return np.asarray((instants - self.origin) / np.timedelta64(round(self.unit * 1e6), "us"), np.float64)

    def _period_seconds(self, values: Floats) -> Floats:
        known = np.abs(values) < 1e5
        periods = np.floor(np.where(known, values, 0)).astype(np.int64) - (1960 if self.shows == "year" else 0)
        # Stata's year has 52 weeks, and the last is longer.
        years, weeks = np.divmod(periods, 52)
        months, days = (12 * years, 7 * weeks) if self.shows == "week" else (periods * MONTHS_IN[self.shows], 0)
        first_days = (self.origin.astype("datetime64[M]") + months * np.timedelta64(1, "M")).astype("datetime64[D]")
        starts = first_days + days * np.timedelta64(1, "D")
        return np.where(known, (starts - self.origin) / np.timedelta64(1, "s"), np.nan)


def clock_of(system: System, display_format: str) -> Clock | None:
    """None for a format of plain numbers."""
    if system == "stata":
        return _stata_clock(display_format)
    name = re.sub(r"[0-9]*\.?[0-9]*$", "", display_format.strip().upper())
    for formats, unit in [(_SPSS, 1.0)] if system == "spss" else [(_SAS_DAYS, DAY), (_SAS_SECONDS, 1.0)]:
        for names, shows in formats.items():
            if re.fullmatch(names, name):
                return Clock(system, shows, unit)
    return None


def _stata_clock(display_format: str) -> Clock | None:
    if not (parts := re.fullmatch(r"%-?(?:t([cCdwmqhy])|d)(.*)", display_format)):
        return None
    kind, details = parts[1] or "d", re.sub(r"!.", "", parts[2])
    if kind in _STATA_PERIODS:
        return Clock("stata", _STATA_PERIODS[kind], None)
    return Clock("stata", _stata_shows(details, kind == "d"), DAY if kind == "d" else 1e-3, kind == "C")


def _stata_shows(details: str, in_days: bool) -> str:
    """The finest thing that a format such as %tdMon_CCYY spells out."""
    dated = re.sub(r"HH|Hh|hH|hh|MM|mm|SS|ss|\.s+|[aA]\.?[mM]\.?", "", details)
    has_time = dated != details and not in_days
    if has_time or not details:
        if in_days:
            return "date"
        return "datetime" if not details or re.search("[A-Za-z]", dated) else "time"
    if re.search("[DdJj]", dated) or not re.search("[Yy]", dated):
        return "date"
    periods = {"[Ww]": "week", "[MmNnLl]": "month", "q": "quarter", "h": "half"}
    return next((shows for letters, shows in periods.items() if re.search(letters, dated)), "year")
