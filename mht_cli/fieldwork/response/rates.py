"""AAPOR's outcome rates, and the two location rates of the R package outcomerate."""

from collections.abc import Mapping
from itertools import product

import numpy as np

from mht_cli.arrays import Floats, Ints
from mht_cli.fieldwork.response.results import Fractions, Rates
from mht_cli.sampling.roster import Roster
from mht_cli.sampling.status import Status

NONRESPONDENT = "nonrespondent"
"""Where no status says why."""

LETTERS = dict(zip(Status, ("I", "P", "R", "NC", "O", "NE", "U"), strict=True))
_KNOWN = "I+P+R+NC+O"
_BASES = (f"{_KNOWN}+U", f"{_KNOWN}+eU", _KNOWN)
FORMULAS = {
    f"{family}{number}": (top, base)
    for family, tops, bases in (
        ("rr", ("I", "I+P"), _BASES),
        ("coop", ("I", "I+P"), ("I+P+R+O", "I+P+R")),
        ("ref", ("R",), _BASES),
        ("con", ("I+P+R+O",), _BASES),
        ("loc", (_KNOWN,), _BASES[:2]),
    )
    for number, (base, top) in enumerate(product(bases, tops), 1)
}
"""Each rate's numerator and denominator, in LETTERS. e is the eligible share of the unknown cases."""


def count_statuses(roster: Roster, amounts: Floats, codes: Ints | None = None, size: int = 1) -> list[dict[str, float]]:
    """The sum of `amounts` in each status, for each of `size` codes."""
    if roster.status is None:
        words, status = [Status.INTERVIEW.word, NONRESPONDENT], np.where(roster.responded, 0, 1)
    else:
        words, status = [each.word for each in Status], roster.status
    cells = status.astype(np.int64) + (0 if codes is None else codes.astype(np.int64) * len(words))
    sums = np.bincount(cells, amounts, size * len(words)).reshape(size, -1)
    return [dict(zip(words, row, strict=True)) for row in sums.tolist()]


def outcome_rates(counts: Mapping[str, float], eligibility: float | None = None) -> Rates:
    """Without `eligibility`, it is the eligible share of the cases whose eligibility is known."""
    known = rate_fractions(counts, eligibility)
    rates = {name: over(*known[name]) if name in known else None for name in (*FORMULAS, "eligibility")}
    return rates if eligibility is None else rates | {"eligibility": eligibility}


def rate_fractions(counts: Mapping[str, float], eligibility: float | None = None) -> Fractions:
    """Where no status says why people did not respond, there are only response rates."""
    amounts = {letter: counts.get(status.word, 0.0) for status, letter in LETTERS.items()}
    if NONRESPONDENT in counts:
        return {name: (amounts["I"], sum(counts.values())) for name in FORMULAS if name.startswith("rr")}

    def total(terms: str) -> float:
        return sum(amounts[letter] for letter in terms.split("+"))

    eligible = total(_KNOWN), total(_KNOWN) + amounts["NE"]
    amounts["eU"] = amounts["U"] * ((over(*eligible) or 0.0) if eligibility is None else eligibility)
    fractions = {name: (total(top), total(base)) for name, (top, base) in FORMULAS.items()}
    return fractions | ({"eligibility": eligible} if eligibility is None else {})


def over(top: float, base: float) -> float | None:
    return top / base if base else None
