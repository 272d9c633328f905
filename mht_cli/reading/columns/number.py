"""A column of numbers, whose values may all differ."""

from typing import ClassVar

from mht_cli.arrays import Bools, Floats
from mht_cli.reading.columns.column import Column, ColumnSet
from mht_cli.reading.columns.faults import IF_A_CODE, Fault
from mht_cli.reading.fields import NumberKind
from mht_cli.reading.files.dataset import Batch, Use

NOT_A_NUMBER = Fault("not a finite number", f"write a number, with one decimal mark throughout or, {IF_A_CODE}")


class NumberColumn(Column):
    use = Use.NUMBER
    kind: ClassVar[NumberKind] = "any"

    def __init__(self, wanted: ColumnSet, name: str, flag: str) -> None:
        # The parser loads pyarrow.compute, which a survey without numbers can do without.
        from mht_cli.reading.columns.number_parser import NumberParser

        super().__init__(wanted, name, flag)
        self._parser = NumberParser(
            wanted.dataset, self.position, name, self.missing, self.kind, wanted.options.decimal
        )

    @property
    def decimal_mark(self) -> str | None:
        return self._parser.mark

    def parse(self, batch: Batch) -> tuple[Floats, Bools]:
        """The values, NaN where there is no number, and which of the rows hold a missing value."""
        return self._parser.read(self.texts(batch))
