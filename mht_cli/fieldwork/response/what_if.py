"""How far off a figure would be, were the nonrespondents to differ. With response rate r,

    the list's figure = r (respondents' figure) + (1 - r) (nonrespondents' figure).

For a ratio this takes the nonrespondents to add as much, each, to its base.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from mht_cli.fieldwork.response.results import Kind, Scenario, WhatIf

PERCENTILES = (0.25, 0.5, 0.75)


@dataclass(frozen=True)
class Standing:
    kind: Kind
    naive: float
    corrected: float | None
    missing: float
    """1 - r."""
    predicted: float | None
    """The nonrespondents' figure, going by the frame."""
    percentiles: Sequence[float]
    """Of a number among respondents, at PERCENTILES."""


def what_if(figure: Standing, move: float, multiples: Sequence[float]) -> WhatIf:
    naive, missing, is_share = figure.naive, figure.missing, figure.kind == "share"

    def possible(value: float) -> float:
        return min(max(value, 0.0), 1.0) if is_share else value

    def scenario(multiple: float | None, percentile: float | None, theirs: float) -> Scenario:
        value, within = naive + missing * (theirs - naive), None
        if multiple is not None and figure.predicted is not None:
            within = missing * (figure.predicted - possible(multiple * figure.predicted))
        corrected_bias = None if figure.corrected is None else figure.corrected - value
        return Scenario(multiple, percentile, value, naive - value, corrected_bias, within)

    gap = move / missing
    lower, higher = (value if possible(value) == value else None for value in (naive - gap, naive + gap))
    return WhatIf(
        move=move,
        gap=gap,
        to_lower=lower,
        to_raise=higher,
        corrected_gap=None if figure.corrected is None else (figure.corrected - naive) / missing,
        bounds=((1 - missing) * naive, (1 - missing) * naive + missing) if is_share else None,
        scenarios=(
            *(scenario(multiple, None, possible(multiple * naive)) for multiple in multiples),
            *(scenario(None, level, value) for level, value in zip(PERCENTILES, figure.percentiles, strict=False)),
        ),
    )
