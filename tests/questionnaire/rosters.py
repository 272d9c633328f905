"""Synthetic lists from a population with strata, PSUs, refusers and people who are hard to reach."""

from dataclasses import replace

import numpy as np

from mht_cli.parallel.runner import Runner
from mht_cli.questionnaire.plan import Plan
from mht_cli.questionnaire.tabulation import tabulate_roster
from mht_cli.sampling.factor import Factor
from mht_cli.sampling.roster import Efforts, Measure, Ratio, Roster


def factor(name, codes, levels=None):
    codes = np.asarray(codes, dtype=np.int64)
    return Factor(name, levels or tuple(map(str, range(codes.max() + 1))), codes)


def people(rng, psus=40, each=30):
    psu = np.repeat(np.arange(psus), each)
    size, wealth = len(psu), rng.normal(size=psus)[psu]
    age, sex, ease = rng.integers(3, size=size), rng.integers(2, size=size), rng.normal(size=size)
    work = np.searchsorted([0.3, 0.55], 0.25 * ease + 0.3 * (age - 1) - 0.2 * wealth + rng.normal(size=size))
    income = np.exp(10 + 0.15 * wealth + 0.4 * (work == 0) + 0.1 * age + 0.5 * rng.normal(size=size))
    taste = (0.3 * wealth + rng.normal(size=size) > 0).astype(int)
    return {"psu": psu, "age": age, "sex": sex, "ease": ease, "work": work, "income": income, "taste": taste}


def roster_of(rng, persons, everybody=False):
    """`work` is employed, unemployed or inactive. With `everybody`, nobody fails to respond."""
    size, psu, age = len(persons["psu"]), persons["psu"], persons["age"]
    attempts = rng.geometric(1 / (1 + np.exp(0.5 - 0.6 * persons["ease"] - 0.3 * (age - 1))))
    responded = everybody | ((attempts <= 6) & (rng.random(size) > 0.28 - 0.06 * age))
    work, income = np.where(responded, persons["work"], -1), np.where(responded, persons["income"], np.nan)
    unemployed, active = (np.where(responded, each, np.nan) for each in (work == 1, work <= 1))
    return Roster(
        row=np.arange(size),
        responded=responded,
        units=np.ones(size),
        weight=50.0 + 25 * (psu % 4),
        whole_list=True,
        weighted=True,
        efforts=Efforts("attempts", 6, np.minimum(attempts, 6) * responded),
        questions=(factor("work", work), factor("taste", np.where(responded, persons["taste"], -1))),
        numbers=(Measure("income", income),),
        ratios=(Ratio("rate", Measure("unemployed", unemployed), Measure("active", active)),),
        frame=(factor("age", age), factor("sex", persons["sex"])),
        domains=(factor("sex", persons["sex"]),),
        strata=factor("stratum", psu % 4),
        psus=factor("psu", psu),
    )


def survey(seed, everybody=False, **changes):
    rng = np.random.default_rng(seed)
    return replace(roster_of(rng, people(rng), everybody), **changes)


def two_rounds(rng, tie):
    """The same people asked twice, with nothing changed. `tie` is "psus", "ids", or None for two fresh samples."""
    first = people(rng)
    second = first if tie else people(rng)
    both = {name: np.concatenate([first[name], second[name]]) for name in first}
    size = len(first["psu"])
    if tie is None:
        both["psu"][size:] += 40
    roster = replace(roster_of(rng, both), groups=(factor("round", np.arange(2 * size) // size),))
    return replace(roster, strata=None, psus=None, ids=np.arange(2 * size) % size) if tie == "ids" else roster


def tabulated(roster, **plan):
    found = tabulate_roster(roster, Plan(**plan), Runner())
    return found if roster.groups else found[0]


def figures_of(found):
    """Every figure but the totals, by name, over all the respondents and within each domain."""
    figures = {}
    for prefix, base in [("", found), *((f"{each.variable} {each.level}: ", each) for each in found.domains)]:
        for question in base.questions:
            figures |= {f"{prefix}{question.question} {each.label}": each.figure for each in question.classes}
        for number in base.numbers:
            figures[f"{prefix}{number.variable} mean"] = number.mean
            figures |= {f"{prefix}{number.variable} quantile {at}": each for at, each in number.quantiles.items()}
        figures |= {f"{prefix}{each.ratio}": each.figure for each in base.ratios}
    return figures


def counted(counts, kind="attempts"):
    """Respondents only, from their (classes, efforts) counts."""
    classes, efforts = np.nonzero(counts)
    size = len(classes)
    return Roster(
        row=np.arange(size),
        responded=np.ones(size, dtype=bool),
        units=np.asarray(counts, dtype=float)[classes, efforts],
        weight=np.ones(size),
        efforts=Efforts(kind, np.shape(counts)[1], efforts + 1),
        questions=(factor("class", classes, tuple(map(str, range(len(counts))))),),
    )
