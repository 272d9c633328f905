"""What this package needs of the correction, which is made elsewhere and handed in."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from mht_cli.fieldwork.response.results import Interval
from mht_cli.sampling.margins import Margin
from mht_cli.sampling.roster import Roster


@dataclass(frozen=True)
class Corrected:
    calibrated: float | None = None
    estimate: float | None = None
    standard_error: float | None = None
    interval: Interval | None = None


FigureName = tuple[str, str | None]
"""The variable and the class. A mean or a ratio has no class."""

Corrections = Mapping[FigureName, Corrected]
EligibilityBy = Literal["file", "group", "level"]

Correct = Callable[[Roster, Sequence[Margin]], Corrections]
"""For one group's roster, without intervals. It raises MhtError where no weight can be found."""


@dataclass(frozen=True)
class Request:
    """What the analyst knows beyond the file, and asks for."""

    correct: Correct
    margins: tuple[Margin, ...] = ()
    list_size: float | None = None
    """Where the roster holds the respondents only."""
    eligibility: float | None = None
    eligibility_by: EligibilityBy = "group"
    """The smallest part of the file whose rates estimate their own eligibility."""
    benchmarks: Mapping[FigureName, tuple[float, float]] = field(default_factory=dict)
    """Another source's values, with their standard errors. Nothing is calibrated to them."""
    move: float = 0.01
    """For the what-if: of a share, or as a part of a mean's or a ratio's own size."""
    moves: Mapping[str, float] = field(default_factory=dict)
    """For single variables, in their own units."""
    multiples: tuple[float, ...] = (0.5, 0.75, 0.9, 1.1, 1.25, 1.5)
    stepwise: bool = False
