"""Labels that are probably not the categories that they were counted as."""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence

from mht_cli.labels import plain_punctuation
from mht_cli.notice import Notice
from mht_cli.reading.columns.label_role import LabelRole
from mht_cli.reading.columns.level_names import codes_of
from mht_cli.reading.columns.totals import says_total
from mht_cli.reading.fields import is_missing_code, leading_code, says_no_answer, small_number
from mht_cli.variables.codebook import Codebook
from mht_cli.wording import listed, quoted

_MISSING_WORD = re.compile(r"na|n/a|n\.a\.|#n/a|<na>|nan|nat|null|\\n|none|missing|\.[a-z]?|-+|\?+|#[a-z/0]+[!?]")
_FEW_LEVELS = 30
_ACCENTS = dict.fromkeys(range(0x300, 0x330))


def label_warnings(
    role: LabelRole, levels: Sequence[str], merged: Mapping[str, list[str]], codebook: Codebook, exact: bool
) -> Iterator[Notice]:
    """`merged` has the spellings of each level that had several."""
    name = role.name
    if merged:
        examples = "; ".join(f"{listed(merged[level], 5)} as {quoted(level)}" for level in sorted(merged)[:3])
        more = f" (and {len(merged) - 3:,} more)" if len(merged) > 3 else ""
        yield Notice(
            "labels_merged",
            f"In {name}, labels that differ only in case or spacing were counted as one: {examples}{more}. "
            "Pass --exact-labels to keep them apart.",
        )
    if suspects := _missing_suspects(role, levels, codebook):
        values = ",".join(f"{name}={code}" for code in list(suspects.values())[:10])
        then = "" if role.may_be_blank else " --missing drop"
        yield Notice(
            "label_looks_missing",
            f"In {name}, {listed(list(suspects))} may mean a missing value, but was counted as a category of its own. "
            f'If it does, leave it out with --na-values "{values}"{then}.',
        )
    if role.of_respondents and (totals := [level for level in levels if says_total(level)]):
        yield Notice(
            "label_looks_total",
            f"In {name}, {listed(totals)} was counted as a category of its own. If those rows add up other rows, "
            "their units were counted twice: remove them.",
        )
    if not exact and (twins := _first_twins(levels)):
        yield Notice(
            "labels_alike",
            f"In {name}, {listed(twins)} look like one label written in two ways, but were kept apart. "
            "If they are one category, write them the same; if not, pass --exact-labels.",
        )


def _missing_suspects(role: LabelRole, levels: Sequence[str], codebook: Codebook) -> dict[str, str]:
    """Each level that looks missing, with what names it in --na-values."""
    codes = [leading_code(code) for code in codes_of(levels, codebook)]
    # Among many numbered levels, or numbered strata, 99 is only the one after 98.
    is_category = role.of_respondents and len(levels) <= _FEW_LEVELS
    scale = _scale(codes)

    def looks_missing(level: str, code: str) -> bool:
        if _MISSING_WORD.fullmatch(level.casefold()) and (code == level or level.casefold() != "none"):
            return True
        if not (role.of_respondents and is_missing_code(code)):
            return False
        if code != level and says_no_answer(level):
            return True
        return small_number(code) not in scale and (is_category or (code != level and code.startswith("-")))

    return {level: code for level, code in zip(levels, codes, strict=True) if looks_missing(level, code)}


def _scale(codes: Sequence[str]) -> range:
    """The run of codes from -k to k, as in a scale of agreement, where a negative code is an answer."""
    numbers = set(map(small_number, codes))
    reach = 0
    while {reach + 1, -reach - 1} <= numbers:
        reach += 1
    # In -1, 0, 1, 2, 3 the first is no answer.
    return range(-reach, reach + 1) if reach > 1 and 0 in numbers and reach + 1 not in numbers else range(0)


def _first_twins(levels: Sequence[str]) -> list[str]:
    seen: dict[str, str] = {}
    for level in levels:
        if (twin := seen.setdefault(_plain_form(level), level)) != level:
            return [twin, level]
    return []


def _plain_form(label: str) -> str:
    """The same for 1, 01 and 1.0, but not for 1.1 and 1.10, which are often different codes."""
    number = small_number(label)
    if number is not None:
        return str(int(number)) if number.is_integer() and abs(number) < 2**53 else label
    return unicodedata.normalize("NFKD", plain_punctuation(label)).translate(_ACCENTS).casefold().removesuffix(".")
