"""A column of efforts: the attempts until the interview, or the waves answered."""

from dataclasses import dataclass

import numpy as np

from mht_cli.arrays import Bools, Ints
from mht_cli.reading.columns.column import Column, ColumnSet
from mht_cli.reading.columns.faults import IF_A_CODE, Fault
from mht_cli.reading.columns.rows import Rows
from mht_cli.reading.fields import is_missing_code, is_top_code, least_of_top_code, small_number
from mht_cli.reading.files.dataset import Request, Use

MISSING_EFFORT = -1
OVER_MAX = 0
IF_NONRESPONDENTS = (
    "if these rows are nonrespondents, name the column that says so with --responded or --status, or remove "
    "them and give the whole list's size with --list-size. If the file has a row for each call, first make "
    "one for each case with `mht cases`."
)


@dataclass(frozen=True)
class EffortRole:
    name: str
    is_panel: bool
    most: int
    allows_over_max: bool
    """Whether more attempts than the most make a nonrespondent, and not a fault."""
    whole_list: bool
    """Whether another column says who responded."""


class EffortColumn(Column):
    use = Use.EFFORT

    def __init__(self, wanted: ColumnSet, role: EffortRole) -> None:
        self._role = role
        super().__init__(wanted, role.name, "--responses" if role.is_panel else "--attempts")

    @property
    def request(self) -> Request:
        return Request(self.position, self.use, self._role.most)

    def read(self, rows: Rows, answered: Bools) -> Ints:
        """The effort, MISSING_EFFORT or OVER_MAX of each entry that answered; 0 for the others."""
        texts, which = rows.texts(self)
        verdicts = [self._effort(text) for text in texts]
        for fault in dict.fromkeys(verdict for verdict in verdicts if isinstance(verdict, Fault)):
            rows.refuse(self, answered & np.array([verdict == fault for verdict in verdicts])[which], fault)
        efforts = np.array([0 if isinstance(verdict, Fault) else verdict for verdict in verdicts])
        return np.where(answered, efforts[which], 0)

    def could_hold(self, code: float) -> bool:
        return 0 < code <= self._role.most

    def _effort(self, text: str) -> int | Fault:
        if self.missing.has_number(text):
            return MISSING_EFFORT
        number, most = small_number(text), self._role.most
        if number is None and (least := least_of_top_code(text) or 0) >= most + (not self._role.is_panel):
            # Nobody answers more waves than there were, and all attempts above the most count alike.
            number = float(least)
        if number is None:
            return self._not_a_number(text)
        if number < 1:
            return self._too_small(number)
        if not number.is_integer():
            return Fault("not a whole number", "efforts are counts; check that this is the right column.")
        return int(number) if number <= most else self._too_large(number, text)

    def _too_large(self, number: float, text: str) -> int | Fault:
        most = self._role.most
        if self._role.is_panel:
            return Fault(
                f"above --waves {most}", f"nobody can answer more waves than there were: raise --waves or, {IF_A_CODE}"
            )
        if self._role.allows_over_max:
            return OVER_MAX
        hint = "pass --over-max nonresponse to count them as nonrespondents."
        if is_top_code(text):
            return Fault(f"a top code above --max-attempts {most}", hint)
        hint = f"raise --max-attempts, or {hint}"
        if is_missing_code(code := f"{number:.0f}"):
            hint = f"if it is a code for a missing value, pass --na-values {self.name}={code}. Otherwise {hint}"
        return Fault(f"above --max-attempts {most}", hint)

    def _not_a_number(self, text: str) -> Fault:
        if is_top_code(text):
            hint = "give the exact number."
            if not self._role.is_panel and (least := least_of_top_code(text) or 0) > 1:
                hint += f" If it is lost, pass --max-attempts {least - 1} --over-max nonresponse."
            return Fault("a top code and not an exact number", hint)
        if text.strip().casefold() == self.name.casefold():
            return Fault("the header again", "remove the header rows that came with joining several files.")
        return Fault("not a number", f"write a whole number or, {IF_A_CODE}")

    def _too_small(self, number: float) -> Fault:
        if number < 0:
            return Fault("below zero", f"correct it or, {IF_A_CODE}")
        unit = "the current wave" if self._role.is_panel else "the attempt that succeeded"
        hint = f"the count includes {unit}; add 1 if yours starts at 0."
        return Fault(
            "but a respondent's is at least 1",
            hint if self._role.whole_list else f"{IF_NONRESPONDENTS} Otherwise, {hint}",
        )

    def _if_absent(self) -> str:
        rows = "each unit and wave" if self._role.is_panel else "each call"
        return f"{super()._if_absent()} If the file has a row for {rows}, `mht cases` makes the efforts from it."
