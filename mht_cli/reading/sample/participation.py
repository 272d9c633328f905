"""Who responded, and with what effort, from whichever columns say so."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mht_cli.arrays import Bools, Ints
from mht_cli.limits import MAX_EFFORT
from mht_cli.reading.columns.column import ColumnSet
from mht_cli.reading.columns.effort import OVER_MAX, EffortColumn, EffortRole
from mht_cli.reading.columns.faults import Fault
from mht_cli.reading.columns.rows import Rows
from mht_cli.reading.columns.status import StatusColumn
from mht_cli.reading.columns.yes_no import YesNoColumn
from mht_cli.reading.sample.columns import SampleColumns
from mht_cli.sampling.status import Status
from mht_cli.wording import counted

_BELIES_WAVE = Fault(
    "but the last of --wave-columns says otherwise", "give the status in the current wave, or leave out --status."
)


@dataclass(frozen=True)
class Responses:
    answered: Bools
    """Who gave an interview, though it may have come too late, or lack its effort."""
    effort: Ints
    """Above 0 for a respondent, and 1 where no effort is read; MISSING_EFFORT for one that lacks it."""
    presence: list[Bools]
    """One for each wave column."""
    status: Ints
    """Values of `Status`. Without a column of them, INTERVIEW or OTHER."""

    @property
    def responded(self) -> Bools:
        return self.effort > 0

    @property
    def over_max(self) -> Bools:
        return np.asarray(self.answered & (self.effort == OVER_MAX))

    @property
    def ineligible(self) -> Bools:
        return np.asarray(self.status == Status.INELIGIBLE)


class Participation:
    def __init__(self, wanted: ColumnSet, columns: SampleColumns) -> None:
        self.efforts = EffortColumn(wanted, _effort_role(name, columns)) if (name := columns.effort_column) else None
        self.over_max = 0.0
        """The units so far that answered too late."""
        self._partials = 0.0
        self._partials_respond = columns.partials == "respondent"
        self._counts_waves = bool(columns.wave_columns and columns.kind)
        self._waves = [YesNoColumn(wanted, name, "--wave-columns") for name in columns.wave_columns]
        self._responded = YesNoColumn(wanted, columns.responded, "--responded") if columns.responded else None
        self._status = StatusColumn(wanted, columns.status, columns.outcomes) if columns.status else None

    def read(self, rows: Rows, needed: Bools) -> Responses:
        if self._status:
            status = self._status.read(rows, needed)
            answered = needed & ((status == Status.INTERVIEW) | ((status == Status.PARTIAL) & self._partials_respond))
            presence = [wave.read(rows, needed & (status != Status.INELIGIBLE)) for wave in self._waves]
            if presence:
                differs = needed & (presence[-1] != answered) & (status != Status.PARTIAL) & ~rows.refused
                rows.refuse(self._status, differs, _BELIES_WAVE)
                presence[-1] = answered
        else:
            presence = [wave.read(rows, needed) for wave in self._waves]
            said = [self._responded.read(rows, needed)] if self._responded else presence
            answered = needed & said[-1] if said else needed
            status = np.where(answered, Status.INTERVIEW, Status.OTHER)
        if self.efforts:
            effort = self.efforts.read(rows, answered)
        else:
            effort = np.where(answered, np.sum(presence, axis=0) if self._counts_waves else 1, 0)
        # Had fieldwork stopped at the most attempts, the late ones would not have been reached.
        return Responses(
            answered, effort, presence, np.where(answered & (effort == OVER_MAX), Status.NONCONTACT, status)
        )

    def count(self, rows: Rows, responses: Responses, kept: Bools) -> None:
        """Once it is known which entries stay."""
        self.over_max += rows.units[kept & responses.over_max].sum()
        self._partials += rows.units[kept & (responses.status == Status.PARTIAL)].sum()

    def notes(self) -> Iterator[str]:
        if self.over_max:
            yield f"Counted {counted(self.over_max, 'unit')} above --max-attempts as not responding."
        if self._partials:
            verdict = "responding" if self._partials_respond else "not responding"
            yield f"Counted {counted(self._partials, 'partial interview')} as {verdict} (see --partials)."


def _effort_role(name: str, columns: SampleColumns) -> EffortRole:
    return EffortRole(
        name,
        is_panel=columns.kind == "panel",
        most=columns.max_effort or MAX_EFFORT,
        allows_over_max=columns.over_max == "nonresponse",
        whole_list=columns.whole_list,
    )
