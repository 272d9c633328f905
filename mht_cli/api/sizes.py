"""Sizes that are each within their own limit, and too much together. They are refused before any fitting."""

from collections.abc import Sequence

import numpy as np

from mht_cli.arrays import Bools, Ints
from mht_cli.errors import InputError
from mht_cli.limits import (
    MAX_DOMAIN_SHARES,
    MAX_ERROR_WORK,
    MAX_FIGURES,
    MAX_FIT_ENTRIES,
    MAX_GRID_WORK,
    MAX_TIED_DOMAIN_WORK,
    MAX_TIED_WORK,
)
from mht_cli.reading.columns.distinct_rows import group_rows
from mht_cli.reading.sample.listing import group_numbers
from mht_cli.sampling.factor import Factor
from mht_cli.sampling.roster import Roster
from mht_cli.sampling.tally import Tally
from mht_cli.wording import counted


def check_fit_size(tally: Tally, efforts: int, points: int, method: str, margins: int, binds_list: bool) -> None:
    """Groups are fitted one by one, so the largest decides."""
    cells = int(_combinations([tally.classes, *tally.covariates], tally.groups, tally.responded).max())
    # Reweighting holds a square of the efforts for each cell.
    reweights = method.startswith("mle")
    entries = cells * (efforts + margins) * (points + efforts * reweights)
    tied = cells * points * efforts * min(efforts, points) * bool(binds_list or margins)
    excess = max(entries / MAX_FIT_ENTRIES, cells * points**2 / MAX_GRID_WORK, tied / MAX_TIED_WORK)
    if excess > 1:
        sizes = f"{efforts} attempts or waves" + (f", {counted(margins, 'margin')}" if margins else "")
        raise InputError(
            f"{counted(cells, 'cell')} (classes by the levels of --split and the margins) are too many for --method "
            f"{method} with {sizes} and {points:,} grid points: the limit is then {int(cells / excess):,}.",
            "merge classes or levels, take a coarser --grid, or lower --max-attempts with --over-max nonresponse. "
            "For many margins, use `mht tabulate`.",
        )


def check_domain_size(tally: Tally) -> None:
    classes = _combinations([tally.classes], tally.groups, tally.responded)
    shares = sum(int(classes @ _combinations([domain], tally.groups, tally.responded)) for domain in tally.domains)
    if shares > MAX_DOMAIN_SHARES:
        raise InputError(
            f"the classes within the domains' levels make {shares:,} shares, and the limit is {MAX_DOMAIN_SHARES:,}.",
            "merge classes or levels, or name fewer domains.",
        )


def check_tied_domains(tally: Tally) -> None:
    """Under a list size or margins, each domain share's interval refits every cell."""
    classes = _combinations([tally.classes], tally.groups, tally.responded)
    cells = _combinations([tally.classes, *tally.covariates], tally.groups, tally.responded)
    levels = sum(_combinations([domain], tally.groups, tally.responded) for domain in tally.domains)
    if (work := int((classes * cells * levels).max())) > MAX_TIED_DOMAIN_WORK:
        raise InputError(
            f"under a list size or margins, the domains' intervals are too much work: classes by domain levels by "
            f"cells is {work:,}, and the limit is {MAX_TIED_DOMAIN_WORK:,}.",
            "pass --no-interval, name fewer domains in each run, or use `mht tabulate`.",
        )


def check_figures(roster: Roster, with_intervals: bool) -> None:
    answers = sum(len(each.levels) for each in roster.questions) + 3 * len(roster.numbers) + len(roster.ratios)
    parts = 1 + sum(len(domain.levels) for domain in roster.domains)
    groups = int(group_numbers(roster.groups, len(roster)).max()) + 1
    if (figures := answers * parts * groups) > MAX_FIGURES:
        raise InputError(
            f"the tables would hold {figures:,} figures ({answers:,} for each of {counted(groups, 'group')}, times "
            f"{parts:,} for the whole and the domains' levels), and the limit is {MAX_FIGURES:,}.",
            "name fewer questions or domains, or split the file by its groups.",
        )
    # Through the one weight, every respondent adds to the error of every figure.
    if with_intervals and (work := answers * parts * int(roster.responded.sum())) > MAX_ERROR_WORK:
        raise InputError(
            f"the intervals of {answers * parts:,} figures over {roster.responded.sum():,} respondents are too much "
            f"work: the product is {work:,}, and the limit is {MAX_ERROR_WORK:,}.",
            "name fewer domains in each run, which leaves the weight as it is; or pass --no-interval.",
        )


def _combinations(factors: Sequence[Factor], groups: Sequence[Factor], among: Bools) -> Ints:
    """For each group, how many combinations of the factors' levels occur."""
    group = group_numbers(groups, len(among))[among]
    _, examples = group_rows([group, *(factor.codes[among] for factor in factors)])
    return np.bincount(group[examples])
