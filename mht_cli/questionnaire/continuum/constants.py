"""What was learned from real surveys. `python -m benchmarks.continuum FOLDER` fits these, and scores them."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Constants:
    """Spreads are in standard deviations of an answer's residual, for a question of scale 1."""

    slope_spread: float
    """Of an answer's trend from the easiest to the hardest to reach."""
    first_spread: float
    """Of the gap by which the easiest stand apart from that trend."""
    reach: float
    """Those whom more effort would reach, over the yield that recent efforts point to."""
    carry_over: float
    """The part of a trend that holds for the nonrespondents."""
    frame_carry_over: float
    """The bias that raking leaves, over the shift that it makes."""
    refusers_spread: float
    """Of the refusers' own gap, with no frame."""


FITTED = Constants(
    slope_spread=0.29, first_spread=0.47, reach=1.46, carry_over=0.43, frame_carry_over=0.64, refusers_spread=0.24
)

RESPONSE_RATES = (0.28, 0.905)
"""The range among those surveys."""
STEEPEST_SLOPE = 0.8
"""Of the trends in those surveys, but for one opt-in panel."""
