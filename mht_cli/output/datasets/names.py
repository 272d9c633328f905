"""Names and labels that SPSS and Stata accept."""

import re
from collections.abc import Sequence
from itertools import count

from mht_cli.variables.clocks import System

_RESERVED = {
    "spss": re.compile("all|and|by|eq|ge|gt|le|lt|ne|not|or|to|with", re.IGNORECASE),
    "stata": re.compile(
        "_(all|b|coef|cons|[nN]|pi|pred|rc|se|skip)|byte|double|float|if|in|int|long|str([0-9]+|L)|using|with"
    ),
}
_NAME = {"spss": r"[^\W\d_]([\w.@#$]*[\w@#$])?", "stata": r"[^\W\d]\w*"}
_LONGEST = {"spss": 64, "stata": 32}


def legal_names(names: Sequence[str], system: System) -> list[str]:
    """A name that is legal stays as it is, and no other takes it."""

    def key(name: str) -> str:
        return name.casefold() if system == "spss" else name

    def is_legal(name: str) -> bool:
        fits = len(name.encode()) <= _LONGEST[system]
        return fits and bool(re.fullmatch(_NAME[system], name)) and not _RESERVED[system].fullmatch(name)

    owners: dict[str, int] = {}
    for at, name in enumerate(names):
        if is_legal(name):
            owners.setdefault(key(name), at)
    legal = list(names)
    for at, name in enumerate(names):
        if owners.get(key(name)) == at:
            continue
        stem = re.sub(r"\W+", "_", name).strip("_") or str(at + 1)
        stem = cut_to(stem if stem[0].isalpha() else f"v{stem}", _LONGEST[system] - 4)
        legal[at], number = stem, 1
        while key(legal[at]) in owners or not is_legal(legal[at]):
            number += 1
            legal[at] = f"{cut_to(stem, _LONGEST[system] - 1 - len(str(number)))}_{number}"
        owners[key(legal[at])] = at
    return legal


def cut_to(text: str, most_bytes: int) -> str:
    return text.encode()[:most_bytes].decode(errors="ignore")


def distinct_names(names: Sequence[str]) -> list[str]:
    """For Parquet, whose readers go by name. The second "x" becomes "x_2"."""
    taken, seen, distinct = set(names), set(), []
    for name in names:
        others = (f"{name}_{number}" for number in count(2))
        distinct.append(next(other for other in others if other not in taken) if name in seen else name)
        seen.add(name)
        taken.add(distinct[-1])
    return distinct
