"""Who needs a design weight. Many files have none for nonrespondents, who must stay on the list all the same."""

from collections.abc import Iterator

from mht_cli.arrays import Bools, Floats
from mht_cli.notice import Notice
from mht_cli.reading.columns.column import ColumnSet
from mht_cli.reading.columns.faults import Fault, Faults
from mht_cli.reading.columns.rows import Rows
from mht_cli.reading.columns.weight import WeightColumn
from mht_cli.reading.sample.participation import Responses
from mht_cli.sampling.status import Status
from mht_cli.wording import counted

_SOME_LACK = Fault(
    "though other nonrespondents have a weight",
    "fill it in. With --missing drop these nonrespondents stay on the list, at the respondents' mean weight.",
)


class DesignWeights:
    def __init__(self, wanted: ColumnSet, name: str, tolerant: bool) -> None:
        """Unless `tolerant`, nonrespondents must all have a weight, or all lack one."""
        self.column = WeightColumn(wanted, name, "--weight")
        self._tolerant = tolerant
        self._gaps = Faults(wanted.dataset.name)
        self._assumed = 0.0
        self._some_are_weighted = False

    def lacking(self, rows: Rows, responses: Responses, weights: Floats, missing: Bools) -> Bools:
        """The respondents without a weight. `weights` and `missing` have one value an entry."""
        zero = (rows.units > 0) & (weights == 0) & ~missing & ~responses.ineligible
        rows.refuse(self.column, zero & responses.answered, self.column.zero(responded=True))
        rows.refuse(self.column, zero & ~responses.answered, self.column.zero(responded=False))
        return missing & responses.answered

    def count(self, rows: Rows, responses: Responses, missing: Bools, kept: Bools) -> None:
        """Once it is known which entries stay."""
        absent = kept & ~responses.answered & ~responses.ineligible
        self._some_are_weighted |= bool((absent & ~missing & (responses.status != Status.PARTIAL)).any())
        if (gaps := absent & missing).any():
            self._assumed += rows.units[gaps].sum()
            self.column.refuse(rows.batch, rows.by_row(gaps), _SOME_LACK, self._gaps)

    def check(self) -> None:
        if self._some_are_weighted and not self._tolerant:
            self._gaps.raise_if_any()

    def warnings(self) -> Iterator[Notice]:
        if self._assumed:
            yield Notice(
                "list_weights_assumed",
                f"{self.column.name} is blank for {counted(self._assumed, 'nonrespondent')}. They stay on the list, "
                "and are taken to weigh what respondents do on average. If those with large weights responded less or "
                "more often than the rest, fill in the weights.",
            )
