"""What the list alone says of the shares, and where an estimate goes beyond that."""

from dataclasses import dataclass

import numpy as np

from mht_cli.arrays import Floats
from mht_cli.deconvolution.analysis import Analysis
from mht_cli.deconvolution.finite_population import counted_range

_ROUNDING = 5e-5


@dataclass(frozen=True)
class Breach:
    """A class's share that lies beyond a limit."""

    label: str
    share: float
    limit: float
    holder: str
    """What the limit is a share of: "the list" or "the population"."""

    @property
    def rule(self) -> str:
        side = "most" if self.share > self.limit else "least"
        return f"whoever the nonrespondents are, its share of {self.holder} is at {side} {self.limit:.2%}"


def share_bounds(analysis: Analysis) -> Floats | None:
    """(classes, 2): each share of the list if none, and if all, of the nonrespondents and dropped units are of it."""
    if analysis.listed is None:
        return None
    response_rate = min(float(analysis.totals.sum()) / (analysis.listed.weighted + analysis.dropped), 1)
    low = analysis.cells.shares(analysis.totals) * response_rate
    return np.column_stack([low, np.minimum(low + (1 - response_rate), 1)])


def possible_shares(analysis: Analysis) -> Floats | None:
    """(classes, 2): the population's shares that its size and the respondents' numbers allow."""
    if analysis.population_size is None:
        return None
    respondents = analysis.class_respondents
    return counted_range(respondents, float(respondents.sum()), analysis.population_size)


def breaches(analysis: Analysis, shares: Floats) -> list[Breach]:
    """The share furthest beyond the list's bounds, if any is; then the same for the population."""
    found = []
    for limits, holder in ((share_bounds(analysis), "the list"), (possible_shares(analysis), "the population")):
        nearest = shares if limits is None else np.clip(shares, *limits.T)
        code = int(np.abs(shares - nearest).argmax())
        if abs(shares[code] - nearest[code]) > _ROUNDING:
            found.append(Breach(analysis.cells.classes.levels[code], float(shares[code]), float(nearest[code]), holder))
    return found
