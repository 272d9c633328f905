"""Ratios as users write them: TOP/BOTTOM, where a side is a column of numbers or COL=LEVEL+LEVEL.

"NAME: " before it gives it a name.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from mht_cli.errors import InputError, UsageError
from mht_cli.reading.columns.level_names import LevelNames
from mht_cli.reading.files.header import matching_columns
from mht_cli.sampling.factor import Factor
from mht_cli.sampling.roster import Measure, Ratio
from mht_cli.wording import listed, quoted

_FORM = 'write it as in income/adults, or "jobless rate: status=unemployed/status=employed+unemployed".'
_MOST_PLUSES_IN_A_LEVEL = 4


@dataclass(frozen=True)
class Side:
    text: str
    column: str
    levels: str | None
    """None for a column of numbers."""

    @classmethod
    def of(cls, text: str, header: Sequence[str] = ()) -> "Side":
        column, equals, levels = text.partition("=")
        if not equals or matching_columns(header, text):
            return cls(text.strip(), text.strip(), None)
        return cls(text.strip(), column.strip(), levels)


def _readings(text: str, header: Sequence[str] = ()) -> Iterator[tuple[Side, Side]]:
    """A level may hold a slash, as "Don't know/Refused" does, so each slash is tried."""
    for at in (at for at, sign in enumerate(text) if sign == "/"):
        sides = Side.of(text[:at], header), Side.of(text[at + 1 :], header)
        if all(side.column and (side.levels is None or side.levels.strip()) for side in sides):
            yield sides


def ratio_columns(texts: Sequence[str]) -> list[str]:
    """The columns of the ratios that can be read in one way only."""
    return [
        side.column
        for text in texts
        if ": " not in text and len(found := list(_readings(text))) == 1
        for side in found[0]
    ]


def parse_ratios(texts: Sequence[str], header: Sequence[str]) -> dict[str, tuple[Side, Side]]:
    """By name, which is the text itself where none is given."""
    ratios: dict[str, tuple[Side, Side]] = {}
    for text in texts:
        name, colon, rest = text.partition(": ")
        if not (colon and name.strip()) or _possible(text, header):
            name, rest = text, text
        sides = _sides(rest, header)
        if ratios.setdefault(name.strip(), sides) != sides:
            raise UsageError(f"two ratios are named {quoted(name)}.", "give each its own name.")
    return ratios


def _possible(text: str, header: Sequence[str]) -> list[tuple[Side, Side]]:
    return [sides for sides in _readings(text, header) if all(matching_columns(header, each.column) for each in sides)]


def _sides(text: str, header: Sequence[str]) -> tuple[Side, Side]:
    readings, possible = list(_readings(text, header)), _possible(text, header)
    if len(possible) > 1:
        raise UsageError(f"--ratio {quoted(text)} can be divided at more than one slash.", "rename a column.")
    # A column that is not there is refused later, with the nearest name; but not where the form is the likelier fault.
    if not possible and (not readings or any("+" in side.column or "=" in (side.levels or "") for side in readings[0])):
        raise UsageError(f"--ratio {quoted(text)} is not TOP/BOTTOM.", _FORM)
    return (possible or readings)[0]


def indicator(side: Side, factor: Factor, names: LevelNames) -> Measure:
    """1 for the side's levels, 0 for the others, and NaN for a blank."""
    values = np.append(np.zeros(len(factor.levels)), np.nan)
    parts = (side.levels or "").split("+")
    while parts:
        # A level may hold a plus, as "65+" does, so the longest name is tried first.
        tries = ["+".join(parts[:length]) for length in range(1, min(len(parts), _MOST_PLUSES_IN_A_LEVEL) + 1)]
        found = zip(tries, names.find(tries), strict=True)
        known = [(name, level) for name, level in found if level is not None or names.is_declared(name)]
        if not known:
            raise InputError(
                f"--ratio names {quoted(parts[0].strip())}, but no respondent has that {factor.name}. The levels are "
                f"{listed(factor.levels)}.",
                "spell it as the file does, or leave it out.",
            )
        name, level = known[-1]
        if level is not None:
            values[level] = 1
        parts = parts[name.count("+") + 1 :]
    return Measure(side.text, values[factor.codes])


def on_one_base(name: str, top: Measure, bottom: Measure) -> Ratio:
    blank = np.isnan(top.values) | np.isnan(bottom.values)
    return Ratio(name, *(Measure(side.name, np.where(blank, np.nan, side.values)) for side in (top, bottom)))
