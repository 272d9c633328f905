"""Labels and values that add up the others in their column."""

import math
import re
from collections.abc import Iterator

import numpy as np

from mht_cli.arrays import Floats, Ints
from mht_cli.errors import InputError
from mht_cli.labels import label_key
from mht_cli.notice import Notice
from mht_cli.reading.fields import visible
from mht_cli.sampling.factor import Factor
from mht_cli.wording import quoted

REMOVE_TOTALS = "remove the rows of totals and subtotals, which count the other rows again."

# What spreadsheets and statistical packages write, in the languages that they are most used in.
_WORDS = (
    "(grand |sub-?)?totals?|total g[eé]n[eé]ral|total geral|sous-total|totale( complessivo)?|(eind)?totaal|totalt|"
    "totalsumma|i alt|gesamt(ergebnis|summe)?|insgesamt|(zwischen)?summe|summa|suma( końcowa)?|razem|ogółem|celkem|"
    "összesen|yhteensä|(genel )?toplam|(общий )?итого?|всего|[合总總総小][计計]|[합총]계"
)
_TOTAL = re.compile(f"({_WORDS}):?")
_LIKE_A_TOTAL = re.compile(rf"\(?(all|overall|sum|ensemble|somme)\)?:?|.* ({_WORDS}|ergebnis)|({_WORDS})[ :].*")
_FEWEST_SUMMED = 10


def says_total(text: str) -> bool:
    return len(text) < 40 and bool(_TOTAL.fullmatch(label_key(visible(text))))


def may_say_total(text: str) -> bool:
    """In a table of counts, "All" and "North Total" do too. Among answers they are ordinary."""
    return says_total(text) or (len(text) < 200 and bool(_LIKE_A_TOTAL.fullmatch(label_key(visible(text)))))


def summing_levels(file_name: str, factor: Factor, units: Floats, effort: Ints) -> Iterator[Notice]:
    """In a table of counts, a level with as many units as all the others is refused if its name says total.

    Under any other name it is warned of, if that holds at each of several efforts.
    """
    if len(factor.levels) < 3:
        return
    recorded = factor.codes >= 0
    codes, units, effort = factor.codes[recorded], units[recorded], effort[recorded]
    sizes = np.bincount(codes, units)
    level = int(np.argmax(sizes))
    if 2 * sizes[level] != sizes.sum():
        return
    found = f"{quoted(factor.levels[level])} has as many units as all the others together"
    if may_say_total(factor.levels[level]):
        raise InputError(f"{file_name}: in {factor.name}, {found}, so it looks like their total.", REMOVE_TOTALS)
    if len(np.unique(effort)) > 2 and not np.bincount(effort, np.where(codes == level, units, -units)).any():
        yield Notice(
            "label_looks_total", f"In {factor.name}, {found}, at each effort. If it is their total, remove it."
        )


def refuse_sum_at_end(file_name: str, name: str, values: Floats) -> None:
    others = values[:-1][~np.isnan(values[:-1])]
    is_greatest = np.count_nonzero(others) >= _FEWEST_SUMMED and abs(values[-1]) > np.abs(others).max()
    if is_greatest and math.isclose(values[-1], others.sum(), rel_tol=1e-7):
        raise InputError(
            f"{file_name}: in the last row, {name} is {values[-1]:,.10g}, the sum of all the other rows, so it looks "
            "like a row of totals.",
            REMOVE_TOTALS,
        )
