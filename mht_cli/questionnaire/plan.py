"""What the analyst knows beyond the file, and asks for."""

from dataclasses import dataclass
from typing import Literal

from mht_cli.questionnaire.continuum.constants import FITTED, Constants
from mht_cli.sampling.design import SinglePsu
from mht_cli.sampling.margins import Margin

Method = Literal["continuum", "calibration"]


@dataclass(frozen=True)
class Plan:
    method: Method = "continuum"
    margins: tuple[Margin, ...] = ()
    """Spelled as the roster's covariates spell them. They hold in each group."""
    list_size: float | None = None
    """In units, where the roster holds the respondents only."""
    population_size: float | None = None
    single_psu: SinglePsu = "error"
    cap: float | None = None
    """The largest factor on a design weight."""
    quantiles: tuple[float, ...] = (0.5,)
    level: float | None = 0.95
    """None leaves out the standard errors and the intervals."""
    changes: bool = False
    replicates: int | None = None
    """Bootstrap replicates. Without them or the file's own, standard errors are linearised."""
    seed: int = 0
    constants: Constants = FITTED
    """Others only to score a fit on surveys that it left out."""
