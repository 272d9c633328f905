"""What the caller says that a survey's columns mean."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Columns:
    """The role of each column that a survey's tally needs."""

    class_column: str = "class"
    kind: str | None = None
    """Either "attempts" or "panel", or None where no effort is read."""
    effort: str | None = None
    max_effort: int | None = None
    wave_columns: tuple[str, ...] = ()
    responded: str | None = None
    count: str | None = None
    weight: str | None = None
    stratum: str | None = None
    psu: str | None = None
    covariates: tuple[str, ...] = ()
    domains: tuple[str, ...] = ()
    groups: tuple[str, ...] = ()
    over_max: str = "error"
    missing: str = "error"
    rows_as_psus: bool = False
    known_classes: tuple[str, ...] | None = None
    """A model file's classes: the tally takes their spelling, and any other class is refused."""
    known_levels: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """The same for covariates, by their names in `covariates`."""
