"""How much a case adds to the list, where its eligibility or its weight is not known."""

from collections.abc import Sequence

import numpy as np

from mht_cli.arrays import Bools, Floats, Ints
from mht_cli.reading.columns.distinct_rows import group_rows
from mht_cli.sampling.factor import Factor
from mht_cli.sampling.status import Status
from mht_cli.wording import counted


def group_numbers(groups: Sequence[Factor], entries: int) -> Ints:
    return (
        group_rows([factor.codes.astype(np.int64) for factor in groups])[0] if groups else np.zeros(entries, np.int64)
    )


def largest_list(groups: Sequence[Factor], units: Floats) -> float:
    return float(np.bincount(group_numbers(groups, len(units)), units).max())


def group_means(sums: Floats, units: Floats, among: Bools, group: Ints) -> Floats:
    """For each entry, the mean for one unit `among` those of its group; the whole file's if the group has none."""
    totals, sizes = (np.bincount(group, values * among) for values in (sums, units))
    overall = np.full(len(sizes), totals.sum() / sizes.sum())
    return np.asarray(np.divide(totals, sizes, out=overall, where=sizes > 0)[group])


def eligible_shares(status: Ints, units: Floats, group: Ints, given: float | None) -> Floats:
    """For each entry, what is given, or else the eligible share of its group's cases whose eligibility is known."""
    if given is not None:
        return np.full(len(units), float(given))
    return group_means(units * (status != Status.INELIGIBLE), units, status != Status.UNKNOWN, group)


def eligibility_notes(status: Ints, units: Floats, shares: Floats, given: bool) -> list[str]:
    """`shares` has the eligibility that applies to each entry."""
    notes, unknown = [], status == Status.UNKNOWN
    if ineligible := units[status == Status.INELIGIBLE].sum():
        notes.append(f"Took {counted(ineligible, 'ineligible case')} off the list.")
    if unknown.any():
        least, greatest = f"{shares[unknown].min():.1%}", f"{shares[unknown].max():.1%}"
        rate = least if least == greatest else f"{least} to {greatest}, by group"
        source = "as --eligibility says" if given else "the eligible share of the other cases"
        notes.append(f"Counted {counted(units[unknown].sum(), 'case')} of unknown eligibility at {rate}, {source}.")
    return notes
