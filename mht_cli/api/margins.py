"""Known population shares or counts: from flags and a file, checked against each other, then spelled as the survey."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from mht_cli.errors import InputError, NoSolutionError, UsageError
from mht_cli.labels import label_key
from mht_cli.reading.columns.level_names import LevelNames
from mht_cli.reading.columns.totals import may_say_total
from mht_cli.reading.margins import StatedMargin, stated_share
from mht_cli.sampling.factor import Factor
from mht_cli.sampling.margins import Margin
from mht_cli.variables.codebook import Codebook
from mht_cli.wording import listed, quoted

_ALWAYS_ROUNDING = 0.0051
"""How far from 1 shares may add up, however many digits they have."""
_COUNTS_DIFFER = 0.01
"""How far apart the totals of two variables' counts may be. Published tables are rounded and perturbed one by one."""
_TOTAL_DIFFERS = 0.05
_IF_NO_ANSWER = "If the level means that there is no answer, name it in --na-values, as COLUMN=LEVEL."
_MERGE = "A level that no respondent has must be merged with another."


@dataclass(frozen=True)
class MatchedMargins:
    margins: tuple[Margin, ...]
    counted: float | None
    """The population size, where the margins are counts."""
    notes: tuple[str, ...]

    def population(self, given: float | None, sampled: float, by_group: bool) -> tuple[float | None, list[str]]:
        """The population size, which an option gives before the margins do; and all the notes."""
        size, notes = given or self.counted, list(self.notes)
        if self.counted and not given and self.counted <= sampled * (1 + _COUNTS_DIFFER):
            # Targets are often scaled to the sample, or given in thousands. A census would have no sampling error.
            size = None
            notes.append(
                f"The margins count {self.counted:,.0f}, no more than the sample, so only their shares were used. For "
                "the population's totals, pass --population-size."
            )
        elif self.counted and not given:
            notes.append(f"The margins are counts, so their sum, {self.counted:,.0f}, is the population size.")
        elif self.counted and given and abs(given / self.counted - 1) > _COUNTS_DIFFER:
            notes.append(f"The margins count {self.counted:,.0f}, and were scaled to --population-size {given:,.0f}.")
        if by_group and (self.margins or size):
            notes.append(f"The {'margins hold' if self.margins else 'population size holds'} for each --by group.")
        return size, notes


def parse_margin(text: str) -> StatedMargin:
    variable, _, rest = text.partition("=")
    level, _, number = rest.rpartition(":")
    share, rounding = stated_share(number)
    if not (variable.strip() and level.strip() and 0 <= share <= 1):
        raise UsageError(
            f"--calibrate {quoted(text)} is not COL=LEVEL:SHARE, with a share from 0 to 1.",
            "write it as in --calibrate sex=female:0.51. Counts go in a file for --margins.",
        )
    return StatedMargin(variable.strip(), level, share, rounding)


def distinct_columns(columns: Iterable[str]) -> tuple[str, ...]:
    """Each column once, as it was first spelled."""
    spelled: dict[str, str] = {}
    for column in columns:
        spelled.setdefault(label_key(column), column)
    return tuple(spelled.values())


def match_margins(
    margins: Sequence[StatedMargin], covariates: Sequence[Factor], codebooks: Mapping[str, Codebook], exact: bool
) -> MatchedMargins:
    matched: list[Margin] = []
    notes: list[str] = []
    counts: dict[str, float] = {}
    for factor in covariates:
        own = [margin for margin in margins if label_key(margin.variable) == label_key(factor.name)]
        stated = _by_level(own, factor, LevelNames(factor.levels, codebooks[factor.name], exact), notes)
        total = math.fsum(margin.amount for margin in stated.values())
        if any(margin.is_count for margin in stated.values()):
            counts[factor.name] = divisor = _count_total(factor, stated, total)
        else:
            divisor = _share_total(factor, stated, total)
            if abs(divisor - 1) > 1e-9:
                notes.append(f"The margins of {factor.name} add up to {total:.6g}, and were scaled to add up to 1.")
        matched += [
            Margin(factor.name, each, stated[each].amount / divisor) for each in factor.levels if each in stated
        ]
    return MatchedMargins(tuple(matched), _population(counts, notes), tuple(notes))


def _by_level(
    margins: Sequence[StatedMargin], factor: Factor, names: LevelNames, notes: list[str]
) -> dict[str, StatedMargin]:
    stated: dict[str, StatedMargin] = {}
    for margin, position in zip(margins, names.find([margin.level for margin in margins]), strict=True):
        if position is None:
            if margin.amount == 0:
                continue
            if _is_total(margin, margins):
                notes.append(f"Skipped the margin {margin}, which is the total of the others.")
                continue
            raise InputError(
                f"no respondent has {factor.name} {quoted(margin.level)}, so the margin {margin} cannot be met. "
                f"The levels are {listed(factor.levels)}.",
                "spell it as the file does; or merge that level with another, in the file and in the margins.",
            )
        earlier = stated.setdefault(factor.levels[position], margin)
        if earlier.amount != margin.amount:
            raise UsageError(f"there are two margins for one level: {earlier} and {margin}.", "keep one.")
    return stated


def _is_total(margin: StatedMargin, margins: Sequence[StatedMargin]) -> bool:
    others = math.fsum(each.amount for each in margins) - margin.amount
    return may_say_total(margin.level) and math.isclose(margin.amount, others, rel_tol=_TOTAL_DIFFERS)


def _share_total(factor: Factor, stated: Mapping[str, StatedMargin], total: float) -> float:
    """What to divide the shares by."""
    complete = len(stated) == len(factor.levels)
    # A spreadsheet writes 0.30 as 0.3, so all are taken to have as many digits as the longest.
    rounding = len(stated) * min((margin.rounding for margin in stated.values()), default=0)
    if complete and total > 0 and abs(total - 1) <= max(_ALWAYS_ROUNDING, rounding + 1e-9):
        return total
    if not complete and 1 - 1e-9 <= total <= 1 + max(_ALWAYS_ROUNDING, rounding + 1e-9):
        absent = listed([level for level in factor.levels if level not in stated])
        raise NoSolutionError(
            f"the margins of {factor.name} cannot be met: they add up to {total:.6g}, which leaves nothing for "
            f"{absent}.",
            f"give a share for every level, or merge levels. {_IF_NO_ANSWER}",
        )
    if complete or total > 1 + 1e-9:
        raise NoSolutionError(
            f"the margins of {factor.name} cannot be met: they add up to {total:.6g}"
            + (", but cover every level that a respondent has, so they must add up to 1." if complete else "."),
            f"correct them. {_MERGE}",
        )
    return 1.0


def _count_total(factor: Factor, stated: Mapping[str, StatedMargin], total: float) -> float:
    if not all(margin.is_count for margin in stated.values()):
        raise UsageError(f"{factor.name} has both counts and shares for its margins.", "give all of one kind.")
    if absent := [level for level in factor.levels if level not in stated]:
        raise InputError(
            f"the margins are counts, but give none for {factor.name} {listed(absent)}, so their sum is not the "
            "population's.",
            f"give a count for every level. {_IF_NO_ANSWER}",
        )
    if not total:
        raise InputError(f"the counts of {factor.name} are all 0.", "correct them.")
    return total


def _population(counts: Mapping[str, float], notes: list[str]) -> float | None:
    if not counts:
        return None
    least, greatest = min(counts, key=counts.__getitem__), max(counts, key=counts.__getitem__)
    totals = f"{counts[least]:,.0f} for {least} and {counts[greatest]:,.0f} for {greatest}"
    if counts[greatest] > counts[least] * (1 + _COUNTS_DIFFER):
        raise NoSolutionError(
            f"the margins cannot be met: their counts add up to {totals}.",
            "give counts of one population; or give shares, and --population-size.",
        )
    if counts[greatest] - counts[least] >= 0.5:
        notes.append(f"The margins' counts add up to {totals}, and were scaled to the mean of the totals.")
    return math.fsum(counts.values()) / len(counts)
