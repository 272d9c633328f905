"""What every role of a column shares: its place in the file, its missing values, and where its faults go."""

from typing import ClassVar

import pyarrow as pa

from mht_cli.arrays import Bools
from mht_cli.errors import UsageError
from mht_cli.reading.columns.faults import Fault, Faults
from mht_cli.reading.fields import MissingValues
from mht_cli.reading.files.dataset import Batch, Dataset, Request, Use
from mht_cli.reading.files.header import find_column
from mht_cli.reading.files.options import FileOptions
from mht_cli.wording import quoted


class ColumnSet:
    """The columns wanted from one file. Each `Column` joins it when it is made."""

    def __init__(self, dataset: Dataset, options: FileOptions) -> None:
        self.dataset = dataset
        self.options = options
        self.faults = Faults(dataset.name)
        self.members: list[Column] = []
        self._reserved: dict[int, str] = {}

    @property
    def requests(self) -> list[Request]:
        return [column.request for column in self.members]

    def reserve(self, column: "Column") -> None:
        """Refuse a column that has two roles which exclude each other."""
        if column.position in self._reserved:
            raise UsageError(
                f"the column {quoted(column.name)} is given for {self._reserved[column.position]} and again for "
                f"{column.flag}.",
                "name a different column for each.",
            )
        self._reserved[column.position] = column.flag


class Column:
    """A role says how the file should give the column (`use`), and adds a method that checks its values."""

    use: ClassVar[Use]
    exclusive: ClassVar[bool] = True
    """Whether the column can have no other exclusive role."""
    takes_shared_codes: ClassVar[bool] = True
    """Whether the --na-values that name no column apply to it."""

    def __init__(self, wanted: ColumnSet, name: str, flag: str) -> None:
        self.name = name
        self.flag = flag
        self.position = find_column(wanted.dataset, name, self._if_absent())
        self.missing = MissingValues(wanted.options, name, self.takes_shared_codes)
        self.codebook = wanted.dataset.codebook(self.position)
        self._faults = wanted.faults
        self._array = len(wanted.members)
        wanted.members.append(self)
        if self.exclusive:
            wanted.reserve(self)

    @property
    def request(self) -> Request:
        return Request(self.position, self.use)

    def texts(self, batch: Batch) -> pa.Array:
        return batch.arrays[self._array]

    def refuse(self, batch: Batch, rows: Bools, fault: Fault, held_back: Faults | None = None) -> None:
        """A fault that is `held_back` there is reported only if its holder so decides."""
        (held_back or self._faults).add(batch, self._array, self.name, rows, fault)

    def could_hold(self, code: float) -> bool:
        """Whether a number that means "missing" among the answers could be a real value here."""
        return code > 0

    def _if_absent(self) -> str:
        other = " For a whole questionnaire, give --question to `mht tabulate` or `mht weights`."
        return f"name the right column with {self.flag}." + other * (self.flag == "--class")
