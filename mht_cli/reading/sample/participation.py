"""Who responded, and with what effort, from whichever columns say so."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mht_cli.arrays import Bools, Ints
from mht_cli.limits import MAX_EFFORT
from mht_cli.reading.columns.column import ColumnSet
from mht_cli.reading.columns.effort import OVER_MAX, EffortColumn, EffortRole
from mht_cli.reading.columns.rows import Rows
from mht_cli.reading.columns.yes_no import YesNoColumn
from mht_cli.reading.sample.columns import SampleColumns
from mht_cli.wording import counted


@dataclass(frozen=True)
class Responses:
    effort: Ints
    """Above 0 for a respondent, and 1 where no effort is read; MISSING_EFFORT for one that lacks it."""
    over_max: Bools
    """Who answered too late, and so counts as a nonrespondent."""
    presence: list[Bools]
    """One for each wave column."""

    @property
    def responded(self) -> Bools:
        return self.effort > 0


class Participation:
    def __init__(self, wanted: ColumnSet, columns: SampleColumns) -> None:
        self.efforts = EffortColumn(wanted, _effort_role(name, columns)) if (name := columns.effort_column) else None
        self.over_max = 0.0
        """The units so far that answered too late."""
        self._counts_waves = bool(columns.wave_columns and columns.kind)
        self._waves = [YesNoColumn(wanted, name, "--wave-columns") for name in columns.wave_columns]
        self._responded = YesNoColumn(wanted, columns.responded, "--responded") if columns.responded else None

    def read(self, rows: Rows, needed: Bools) -> Responses:
        presence = [wave.read(rows, needed) for wave in self._waves]
        answered = needed & presence[-1] if presence else needed
        if self._responded:
            answered = needed & self._responded.read(rows, needed)
        if self.efforts:
            effort = self.efforts.read(rows, answered)
        else:
            effort = np.where(answered, np.sum(presence, axis=0) if self._counts_waves else 1, 0)
        return Responses(effort, answered & (effort == OVER_MAX), presence)

    def count(self, rows: Rows, responses: Responses, kept: Bools) -> None:
        """Once it is known which entries stay."""
        self.over_max += rows.units[kept & responses.over_max].sum()

    def notes(self) -> Iterator[str]:
        if self.over_max:
            yield f"Counted {counted(self.over_max, 'unit')} above --max-attempts as not responding."


def _effort_role(name: str, columns: SampleColumns) -> EffortRole:
    return EffortRole(
        name,
        is_panel=columns.kind == "panel",
        most=columns.max_effort or MAX_EFFORT,
        allows_over_max=columns.over_max == "nonresponse",
        whole_list=columns.whole_list,
    )
