"""Whether the efforts say anything about how the classes differ."""

from collections.abc import Iterator

import numpy as np

from mht_cli.arrays import Floats
from mht_cli.deconvolution.fitting import FittedModel
from mht_cli.deconvolution.profile import Profile
from mht_cli.notice import Notice

_LEVEL = 0.05
_LEAST_IN_A_BIN = 5


def lack_of_evidence(model: FittedModel, profile: Profile) -> Iterator[Notice]:
    observed = model.problem.observed
    counts = observed.cells.by_class(observed.counts.T).T
    efforts = np.flatnonzero(counts.sum(axis=0))
    if len(efforts) == 1:
        yield Notice(
            "no_information",
            f"Every respondent has the same effort, {efforts[0] + 1}, so the efforts say nothing about who is "
            "missing, and any correction comes from the constraints alone. Check the effort column; in a panel, "
            "this happens when dropouts never return. Publish the naive shares, or calibrate to known margins.",
        )
        return
    if len(counts) == 1:
        return
    dispersion = observed.cells.by_class(observed.totals * observed.dispersion) / counts.sum(axis=1)
    effective = counts[:, efforts] / (dispersion[:, None] * profile.design.efforts)
    p_value = 2 * min(profile.p_value(*_rank_test(effective)), profile.p_value(*_homogeneity_test(effective)))
    if p_value > _LEVEL:
        advice = (
            "The estimate stays near the naive one. That does not show that there is no bias."
            if model.method == "pooled"
            else "Prefer the naive shares, or --method pooled, which stays near them unless the data say otherwise."
        )
        yield Notice(
            "weak_evidence",
            f"The classes' efforts do not differ detectably (p = {min(p_value, 1):.3g}), so the correction from them "
            f"is mostly noise. {advice}",
        )


def _rank_test(counts: Floats) -> tuple[float, float]:
    """Kruskal and Wallis's statistic with ties, and its degrees of freedom: is some class reached later?"""
    by_effort, sizes = counts.sum(axis=0), counts.sum(axis=1)
    ranks = (np.cumsum(by_effort) - by_effort / 2) / by_effort.sum() - 0.5
    return float(((counts @ ranks) ** 2 / sizes).sum() / np.average(ranks**2, weights=by_effort)), len(counts) - 1


def _homogeneity_test(counts: Floats) -> tuple[float, float]:
    """Pearson's statistic, with rare efforts binned, and its degrees of freedom: do the classes differ in shape?"""
    needed = _LEAST_IN_A_BIN * counts.sum() / np.median(counts.sum(axis=1))
    starts, filled = [0], 0.0
    for effort, count in enumerate(counts.sum(axis=0)):
        if filled >= needed and counts[:, effort:].sum() >= needed:
            starts, filled = [*starts, effort], 0.0
        filled += count
    binned = np.add.reduceat(counts, starts, axis=1)
    expected = np.outer(binned.sum(axis=1), binned.sum(axis=0)) / binned.sum()
    return float(((binned - expected) ** 2 / expected).sum()), (len(counts) - 1) * (len(starts) - 1)
