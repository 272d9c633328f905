"""Tests that allow for the design.

Rao and Scott's second-order test divides a chi-square statistic by the sum of its design effects, the eigenvalues of
(covariance under simple random sampling)^-1 (covariance under the design), and refers it to an F distribution.
"""

import numpy as np
from scipy.special import fdtrc, stdtr

from mht_cli.arrays import Floats
from mht_cli.fieldwork.response.quantities import Quantity
from mht_cli.fieldwork.response.results import FTest, Gap
from mht_cli.fieldwork.response.sample import Sample

_ROUNDING = 1e-12


def gaps(sample: Sample, differences: Floats, influence: Floats, scale: Floats | float = 1.0) -> list[Gap]:
    """An error that is mere rounding beside `scale`, the size of the figures, gives no test."""
    errors = sample.errors(influence)
    errors[errors <= _ROUNDING * np.abs(scale)] = 0
    return [gap(sample, *pair) for pair in zip(differences.tolist(), errors.tolist(), strict=True)]


def gap(sample: Sample, difference: float, error: float) -> Gap:
    return Gap(difference, error, t_test(difference, error, sample.degrees_of_freedom))


def t_test(difference: float, error: float, degrees_of_freedom: float) -> float | None:
    return float(2 * stdtr(degrees_of_freedom, -abs(difference) / error)) if error > 0 else None


def rao_scott(chi_square: float, effects: Floats, degrees_of_freedom: float, per_effect: bool) -> FTest | None:
    """As in R's survey package, a table's test has the design's degrees of freedom for each effect; a model's, once."""
    total = float(effects.sum())
    if total <= 0:
        return None
    top, statistic = total**2 / float(effects @ effects), max(chi_square, 0.0) / total
    bottom = degrees_of_freedom * (top if per_effect else 1)
    return FTest(statistic, (top, bottom), float(fdtrc(top, bottom, statistic)))


def design_effects(simple: Floats, actual: Floats) -> Floats:
    return np.asarray(np.maximum(np.linalg.eigvals(np.linalg.solve(simple, actual)).real, 0.0))


def independence(sample: Sample, levels: Quantity) -> FTest | None:
    """Of response and a variable's levels, on the list. The contrasts are the table's log odds ratios."""
    sides = np.column_stack([sample.responding, sample.listed - sample.responding]) / sample.listed.sum()
    members = levels.tops[:, sample.listed @ levels.tops > 0]
    cells = members.T @ sides
    if len(cells) < 2 or not cells.sum(axis=0).all():
        return None
    expected = np.outer(cells.sum(axis=1), cells.sum(axis=0))
    inverse = np.divide(1, cells, out=np.zeros_like(cells), where=cells > 0)
    # An empty cell drops out of its level's log odds, which then depends on the list's total.
    log_odds = members * (sides @ (inverse * [1, -1]).T) - np.outer(sides.sum(axis=1), (cells > 0) @ [1, -1])
    contrasts = np.vstack([np.eye(len(cells) - 1), -np.ones(len(cells) - 1)])
    effects = design_effects(
        contrasts.T @ (contrasts * inverse.sum(axis=1)[:, None]),
        contrasts.T @ sample.covariance(log_odds, sample.listed) @ contrasts,
    )
    return _of_table(sample, cells, expected, effects)


def goodness_of_fit(sample: Sample, shares: Floats, influence: Floats, known: Floats) -> FTest | None:
    """Of some levels' shares against known ones. Whatever those leave is one more level."""
    if (rest := 1 - known.sum()) > 1e-9:
        shares, known = np.append(shares, 1 - shares.sum()), np.append(known, rest)
        influence = np.column_stack([influence, -influence.sum(axis=1)])
    if len(known) < 2 or not known.all():
        return None
    simple = np.diag(known) - np.outer(known, known)
    return _of_table(sample, shares, known, design_effects(simple[1:, 1:], sample.covariance(influence[:, 1:])))


def _of_table(sample: Sample, observed: Floats, expected: Floats, effects: Floats) -> FTest | None:
    """The sample's size is left out of both Pearson's statistic and the effects, since it cancels."""
    if effects.sum() < _ROUNDING**2:
        return None
    return rao_scott(
        float(((observed - expected) ** 2 / expected).sum()), effects, sample.degrees_of_freedom, per_effect=True
    )
