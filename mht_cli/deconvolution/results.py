"""What the analyses report. Field names are the JSON keys, but `label` is written as "class"."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from mht_cli.arrays import Floats
from mht_cli.notice import Notice

Range = tuple[float, float]


def range_of(ends: Floats | None, code: int) -> Range | None:
    """One class's row of an array (classes, 2)."""
    return None if ends is None else (float(ends[code, 0]), float(ends[code, 1]))


@dataclass(frozen=True, kw_only=True)
class ClassShare:
    label: str
    respondents: int
    naive: float
    estimate: float
    inflation: float
    """The mean factor on its respondents. Under at-most it leaves out those who would never respond."""
    total: float | None
    """The population size times the share."""
    inflated_count: float
    """Respondents times their inflation, in the unit of the design weights."""


@dataclass(frozen=True, kw_only=True)
class ClassEstimate(ClassShare):
    interval: Range | None
    total_interval: Range | None
    bounds: Range | None
    """The share of the list if none, and if all, of the nonrespondents are of this class."""


@dataclass(frozen=True, kw_only=True)
class ClassError(ClassShare):
    mse: float
    rmse: float
    mse_deconvolution: float | None
    mse_sampling: float | None
    """The two terms. A design-based bootstrap does not tell them apart."""
    bias: float
    standard_error: float
    naive_standard_error: float
    mse_monte_carlo_error: float
    rmse_monte_carlo_error: float
    total_mse: float | None
    total_rmse: float | None
    total_bias: float | None


@dataclass(frozen=True, kw_only=True)
class CellCounts:
    label: str
    covariates: Mapping[str, str]
    observed: tuple[float, ...]
    fitted: tuple[float, ...]


@dataclass(frozen=True, kw_only=True)
class GoodnessOfFit:
    statistic: float
    degrees_of_freedom: float
    p_value: float
    constraints_p_value: float | None
    """Of what the list size and the margins add, on their own degrees of freedom."""
    cells: tuple[CellCounts, ...]


@dataclass(frozen=True, kw_only=True)
class Summary:
    """What every analysis of one group reports."""

    by: Mapping[str, str] = field(default_factory=dict)
    method: str
    solver: str
    respondents: int
    list_size: int | None
    list_constraint: str
    population_size: float | None
    classes: tuple[ClassShare, ...]
    details: Mapping[str, Any]
    """What else the method reports. In JSON these keys stand beside the others."""
    warnings: tuple[Notice, ...]
    fit_test: GoodnessOfFit

    @property
    def place(self) -> str:
        """What a sentence about this group starts with."""
        return "".join(f"{column} {level}: " for column, level in self.by.items())


@dataclass(frozen=True, kw_only=True)
class DomainShare:
    label: str
    respondents: int
    naive: float
    estimate: float
    total: float | None
    interval: Range | None
    total_interval: Range | None


@dataclass(frozen=True, kw_only=True)
class Domain:
    variable: str
    level: str
    respondents: int
    share: float
    """Of the whole population."""
    classes: tuple[DomainShare, ...]


@dataclass(frozen=True, kw_only=True)
class Estimate(Summary):
    classes: tuple[ClassEstimate, ...]
    level: float | None
    domains: tuple[Domain, ...]


@dataclass(frozen=True, kw_only=True)
class Bootstrap(Summary):
    classes: tuple[ClassError, ...]
    resampling: str
    replicates: int
    failed_replicates: int
