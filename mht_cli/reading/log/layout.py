"""What the caller says about the records of fieldwork."""

from dataclasses import dataclass, field

from mht_cli.reading.columns.times.written import Order
from mht_cli.reading.outcomes import OutcomeCodes


@dataclass(frozen=True)
class LogLayout:
    id: str = "id"
    outcome: str | None = None
    codes: OutcomeCodes = field(default_factory=OutcomeCodes)
    time: tuple[str, ...] = ()
    """One column, or a date and a time of day."""
    keep: tuple[str, ...] = ()
    drop: tuple[str, ...] = ()
    completed: str | None = None
    contacts: tuple[str, ...] = ()
    """Each is a date, or a column of dates."""
    wave: str | None = None
    date_order: Order | None = None

    @property
    def names(self) -> list[str]:
        return [name for name in (self.id, self.outcome, *self.time, *self.keep, self.completed, self.wave) if name]
