"""What is said beside a file of weights."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from mht_cli.output.terminal import Block, table

WEIGHT_COLUMN = "mht_weight"
REPLICATE_PREFIX = "mht_rep_"
_MOST_SCALES_SHOWN = 200


@dataclass(frozen=True)
class Spread:
    """One group's weights, over its respondents."""

    place: str
    """What a sentence about the group starts with."""
    respondents: float
    total: float
    weights: tuple[float, float]
    adjustments: tuple[float, float]
    """The least and the greatest."""
    design_effect: float
    effective_size: float

    def note(self) -> str:
        return (
            f"{self.place}Weights run from {self.weights[0]:,.6g} to {self.weights[1]:,.6g} and add up to "
            f"{self.total:,.1f}; adjustments from {self.adjustments[0]:.3f} to {self.adjustments[1]:.3f}. Kish's "
            f"design effect is {self.design_effect:.3f}, and the effective sample size {self.effective_size:,.0f} of "
            f"{self.respondents:,.0f}."
        )


def spread_table(spreads: Sequence[Spread]) -> list[Block]:
    headings = ("group", "respondents", "sum", "least", "greatest", "design effect", "effective size")
    rows = [
        (
            each.place.removesuffix(": ") or "all",
            f"{each.respondents:,.0f}",
            f"{each.total:,.1f}",
            *(f"{weight:,.6g}" for weight in each.weights),
            f"{each.design_effect:.3f}",
            f"{each.effective_size:,.0f}",
        )
        for each in spreads
    ]
    return table(f"The weights in {WEIGHT_COLUMN}", headings, rows)


@dataclass(frozen=True)
class Replication:
    """A figure's variance is the sum of scale * (replicate's figure - figure)^2."""

    scales: tuple[float, ...]
    degrees_of_freedom: float
    seed: int | None
    """None where they are the file's own replicates, adjusted."""

    @property
    def names(self) -> list[str]:
        return [f"{REPLICATE_PREFIX}{number}" for number in range(1, len(self.scales) + 1)]

    def record(self) -> dict[str, Any]:
        """`scale` and `rscales` are the arguments of R's svrepdesign."""
        scale, rscales = (self.scales[0], 1) if self._are_equal else (1, list(self.scales))
        written = {"prefix": REPLICATE_PREFIX, "count": len(self.scales), "scale": scale, "rscales": rscales}
        return written | {"degrees_of_freedom": self._freedom}

    def notes(self) -> Iterator[str]:
        count = len(self.scales)
        scaled = f"scale {self._scale_text}" if self._are_equal else "a scale for each"
        origin = "" if self.seed is None else f" --seed {self.seed} repeats them."
        yield f"There are {count:,} replicate weights, with {scaled} and {self._freedom} degrees of freedom.{origin}"
        if self._are_equal or count <= _MOST_SCALES_SHOWN:
            yield f"In R: {self.r_recipe()}"
            yield f"In Stata: {self.stata_recipe()}"
        else:
            yield "For R's rscales and Stata's multiplier(), take the scales from replicate_weights in the --summary."

    def r_recipe(self) -> str:
        """Taking a subset of a design resets its degf, so the rows are chosen first."""
        scales = f"scale = {self._scale_text}, rscales = 1"
        if not self._are_equal:
            runs = [(f"{scale:.12g}", str(len(list(run)))) for scale, run in groupby(self.scales)]
            values, lengths = (", ".join(each) for each in zip(*runs, strict=True))
            scales = f"scale = 1, rscales = rep(c({values}), c({lengths}))"
        return (
            f"design <- svrepdesign(data = subset(rows, {WEIGHT_COLUMN} > 0), weights = ~{WEIGHT_COLUMN}, "
            f'repweights = "^{REPLICATE_PREFIX}[0-9]+$", type = "other", {scales}, combined.weights = TRUE, '
            f"mse = TRUE); design$degf <- {self._freedom}"
        )

    def stata_recipe(self) -> str:
        """The jackknife's formula is the only one of Stata's that takes any scales."""
        if self._is_mean:
            method = f"bsrweight({REPLICATE_PREFIX}*) vce(bootstrap) bsn(1)"
        else:
            scales = " ".join(f"{scale:.12g}" for scale in self.scales[: 1 if self._are_equal else None])
            method = f"jkrweight({REPLICATE_PREFIX}*, multiplier({scales})) vce(jackknife)"
        return f"svyset [pweight={WEIGHT_COLUMN}], {method} mse dof({self._freedom})"

    @property
    def _freedom(self) -> int:
        return max(int(self.degrees_of_freedom), 1)

    @property
    def _are_equal(self) -> bool:
        return len(set(self.scales)) == 1

    @property
    def _is_mean(self) -> bool:
        return self._are_equal and math.isclose(self.scales[0] * len(self.scales), 1)

    @property
    def _scale_text(self) -> str:
        return f"1/{len(self.scales)}" if self._is_mean else f"{self.scales[0]:.12g}"
