"""Known population shares: from flags and a file, checked against each other, then spelled as the survey spells."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

from mht_cli.errors import InputError, NoSolutionError, UsageError
from mht_cli.labels import label_key, label_positions
from mht_cli.sampling.factor import Factor
from mht_cli.sampling.margins import Margin
from mht_cli.wording import listed, quoted

_ROUNDING = 0.0051
"""How far from 1 published shares may add up, through rounding alone."""


def parse_margin(text: str) -> Margin:
    variable, _, rest = text.partition("=")
    level, _, number = rest.rpartition(":")
    try:
        share = float(number[:-1] + "e-2" if number.endswith("%") else number)
    except ValueError:
        share = math.nan
    if not (variable.strip() and level.strip() and 0 <= share <= 1):
        raise UsageError(
            f"--calibrate {quoted(text)} is not COL=LEVEL:SHARE, with a share from 0 to 1.",
            "write it as in --calibrate sex=female:0.51.",
        )
    return Margin(variable.strip(), level, share)


def distinct_columns(columns: Iterable[str]) -> tuple[str, ...]:
    """Each column once, as it was first spelled."""
    spelled: dict[str, str] = {}
    for column in columns:
        spelled.setdefault(label_key(column), column)
    return tuple(spelled.values())


def match_margins(
    margins: Sequence[Margin], covariates: Sequence[Factor], exact: bool
) -> tuple[tuple[Margin, ...], list[str]]:
    """The margins in the covariates' spelling, and notes on any that were rescaled."""
    matched: list[Margin] = []
    notes = []
    for factor in covariates:
        shares = _shares([m for m in margins if label_key(m.variable) == label_key(factor.name)], factor, exact)
        total, complete = math.fsum(shares.values()), len(shares) == len(factor.levels)
        if complete and abs(total - 1) <= _ROUNDING:
            if abs(total - 1) > 1e-9:
                notes.append(f"The margins of {factor.name} add up to {total:.6g}, and were scaled to add up to 1.")
            shares = {level: share / total for level, share in shares.items()}
        elif complete or total > 1:
            raise NoSolutionError(
                f"the margins of {factor.name} cannot be met: they add up to {total:.6g}"
                + (", but cover every level that a respondent has, so they must add up to 1." if complete else "."),
                "correct them. A level that no respondent has must be merged with another.",
            )
        matched += [Margin(factor.name, level, shares[level]) for level in factor.levels if level in shares]
    return tuple(matched), notes


def _shares(margins: Sequence[Margin], factor: Factor, exact: bool) -> dict[str, float]:
    shares: dict[str, float] = {}
    positions = label_positions([margin.level for margin in margins], factor.levels, exact)
    for margin, position in zip(margins, positions, strict=True):
        if position is None:
            if margin.share == 0:
                continue
            raise InputError(
                f"no respondent has {factor.name} {quoted(margin.level)}, so the margin {margin} cannot be met. "
                f"The levels are {listed(factor.levels)}.",
                "spell it as the file does; or merge that level with another, in the file and in the margins.",
            )
        level = factor.levels[position]
        if shares.setdefault(level, margin.share) != margin.share:
            raise UsageError(
                f"there are two margins for one level: {replace(margin, share=shares[level])} and {margin}.",
                "keep one.",
            )
    return shares
