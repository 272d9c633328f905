"""The chi-square of a whole survey, as a function of its cells' expected respondents M and list counts theta.

    sum over cells of [(m - M)^2 / M + (m / M) * curve(theta / M)]  +  (r - R)^2 / R,

with m and r the observed respondents and nonrespondents, R = sum(theta - M) plus any never-responders, each square
divided by its dispersion, and theta held to the margins. That is convex.
"""

from dataclasses import dataclass, replace

import numpy as np

from mht_cli.arrays import Floats
from mht_cli.deconvolution.profile.curve import Polyline


@dataclass(frozen=True)
class Counts:
    """Weighted counts, and each one's variance over its mean."""

    totals: Floats
    dispersion: Floats

    def divided(self, divisor: float) -> "Counts":
        return Counts(self.totals, self.dispersion * divisor)


@dataclass(frozen=True)
class Part(Counts):
    """Some of a survey's respondents, whose classes' shares are wanted of the whole."""

    rest: Counts


@dataclass(frozen=True)
class Bottom:
    """Where the surface is lowest."""

    cost: float
    inflations: Floats
    prices: Floats
    """The slope of each cell's curve there: how hard the constraints pull on its inflation."""
    multipliers: Floats | None = None
    """The margins' prices, then the list's, where the bottom was found through them."""


@dataclass(frozen=True)
class Surface:
    respondents: Counts
    curves: list[Polyline]
    margin_rows: Floats
    nonrespondents: Counts | None = None
    never_responders: bool = False
    own_curves: bool = True
    """False where the curves are another survey's, so that what they cost does not depend on M."""

    @property
    def is_coupled(self) -> bool:
        return self.nonrespondents is not None or len(self.margin_rows) > 0

    @property
    def free_bottom(self) -> Bottom:
        """With no constraint."""
        inflations = np.array([curve.means[curve.costs.argmin()] for curve in self.curves])
        return Bottom(0.0, inflations, np.zeros(len(inflations)), np.zeros(1))

    def divided(self, divisor: float) -> "Surface":
        """The same shape, as from a smaller survey. A chi-square in the millions is beyond the solver's precision."""
        return replace(
            self,
            respondents=self.respondents.divided(divisor),
            curves=[Polyline(curve.means, curve.costs / divisor) for curve in self.curves],
            nonrespondents=self.nonrespondents and self.nonrespondents.divided(divisor),
        )
