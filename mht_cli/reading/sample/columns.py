"""What the caller says that the columns about the sample and its fieldwork mean."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from mht_cli.limits import MAX_GROUPS
from mht_cli.reading.columns.label_role import LabelRole
from mht_cli.reading.limits import MAX_PSUS
from mht_cli.reading.outcomes import OutcomeCodes


@dataclass(frozen=True, kw_only=True)
class SampleColumns:
    kind: str | None = None
    """Either "attempts" or "panel", or None where no effort is read."""
    effort: str | None = None
    max_effort: int | None = None
    wave_columns: tuple[str, ...] = ()
    responded: str | None = None
    status: str | None = None
    outcomes: OutcomeCodes = field(default_factory=OutcomeCodes)
    eligibility: float | None = None
    """None for the eligible share of the cases whose eligibility is known."""
    partials: str = "respondent"
    count: str | None = None
    weight: str | None = None
    stratum: str | None = None
    psu: str | None = None
    covariates: tuple[str, ...] = ()
    domains: tuple[str, ...] = ()
    groups: tuple[str, ...] = ()
    over_max: str = "error"
    missing: str = "error"

    @property
    def whole_list(self) -> bool:
        return bool(self.responded or self.status or self.wave_columns)

    @property
    def effort_column(self) -> str | None:
        return self.effort if self.kind and not self.wave_columns else None

    def design_roles(self) -> Iterator[LabelRole]:
        """The labels that nonrespondents need too."""
        yield from (LabelRole(name, "--by", MAX_GROUPS, False) for name in self.groups)
        for name, flag in ((self.stratum, "--stratum"), (self.psu, "--psu")):
            if name:
                yield LabelRole(name, flag, MAX_PSUS, False)

    def names(self) -> list[str]:
        labels = (*self.covariates, *self.domains, *self.groups, self.stratum, self.psu)
        others = (self.effort_column, *self.wave_columns, self.responded, self.status, self.count, self.weight)
        return [name for name in (*labels, *others) if name]
