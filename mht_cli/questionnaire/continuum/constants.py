"""What was learned from real surveys. `python -m benchmarks.continuum FOLDER` fits these, and scores them."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Constants:
    """Spreads are in standard deviations of an answer's residual, for a question of scale 1."""

    slope_spread: float = 0.29
    """Of an answer's trend from the easiest to the hardest to reach."""
    first_spread: float = 0.51
    """Of the gap by which the easiest stand apart from that trend."""
    reach: float = 1.35
    """Those whom more effort would reach, over the yield that recent efforts point to."""
    carry_over: float = 0.54
    """The part of a trend that holds for the nonrespondents."""
    frame_carry_over: float = 0.66
    """The bias that raking leaves, over the shift that it makes."""
    refusers_spread: float = 0.22
    """Of the refusers' own gap, with no frame."""


FITTED = Constants()

RESPONSE_RATES = (0.28, 0.905)
"""The range among those surveys."""
STEEPEST_SLOPE = 0.8
"""Of the trends in those surveys, but for one opt-in panel."""
