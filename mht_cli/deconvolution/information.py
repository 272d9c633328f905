"""Whether the efforts can tell the classes apart."""

from collections.abc import Callable

import numpy as np

from mht_cli.arrays import Floats
from mht_cli.deconvolution.counts import EffortCounts
from mht_cli.deconvolution.tails import chi_square_above

EVIDENCE_LEVEL = 0.05
_LEAST_IN_A_BIN = 5
_NEARLY_ALL = 0.99

PValue = Callable[[float, float], float]
"""From a chi-square and its degrees of freedom."""


def common_effort(observed: EffortCounts) -> int | None:
    """The effort that every respondent has, or all but a stray few who do not set any class apart."""
    by_effort = observed.counts.sum(axis=0)
    effort = int(by_effort.argmax())
    strays = np.delete(by_effort, effort).sum()
    if strays > 0 and (strays > min(2 * _LEAST_IN_A_BIN, (1 - _NEARLY_ALL) * by_effort.sum()) or _differ(observed)):
        return None
    return effort + 1


def cells_are_alike(observed: EffortCounts) -> bool:
    """Whether nothing in the efforts is a reason to inflate one cell more than another."""
    frequencies = observed.counts / observed.totals[:, None]
    return common_effort(observed) is not None or bool(np.ptp(frequencies, axis=0).max() < 1e-12)


def difference_p_value(observed: EffortCounts, design_effect: float, p_value: PValue) -> float:
    """Of two tests together, that the classes' efforts are alike."""
    counts = observed.cells.by_class(observed.counts.T).T
    dispersion = observed.cells.by_class(observed.totals * observed.dispersion)
    present, efforts = counts.any(axis=1), counts.any(axis=0)
    if present.sum() < 2 or efforts.sum() < 2:
        return 1.0
    counts = counts[present][:, efforts]
    effective = counts * (counts.sum(axis=1) / dispersion[present] / design_effect)[:, None]
    return min(2 * min(p_value(*_rank_test(effective)), p_value(*_homogeneity_test(effective))), 1)


def _differ(observed: EffortCounts) -> bool:
    def p_value(statistic: float, degrees: float) -> float:
        return chi_square_above(statistic, max(degrees, 1))

    return difference_p_value(observed, 1, p_value) < EVIDENCE_LEVEL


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
