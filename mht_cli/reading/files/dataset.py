"""What every format looks like to the rest of the reader: a header, and batches of columns of text."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass
from enum import Enum, auto

import pyarrow as pa

from mht_cli.notice import Notice
from mht_cli.variables.codebook import Codebook
from mht_cli.variables.column import Column


class Use(Enum):
    """What a column is wanted for. Formats with value labels choose between the code and the label by it."""

    LABEL = auto()
    EFFORT = auto()
    STATUS = auto()
    NUMBER = auto()
    COPY = auto()
    """Everything is kept, declared missing codes too."""
    LABEL_COPY = auto()
    """The same, with value labels in place of their codes."""

    @property
    def repeats(self) -> bool:
        """Whether the column has few distinct values, and so comes as a dictionary array."""
        return self in (Use.LABEL, Use.EFFORT, Use.STATUS)


@dataclass(frozen=True)
class Request:
    position: int
    use: Use
    most: int | None = None
    """For an effort, the greatest that counts. It does no harm if a code above that is a top code."""


@dataclass(frozen=True)
class Batch:
    """Some rows. There is one array for each request, without nulls: a missing value is an empty string."""

    arrays: Sequence[pa.Array]
    place: Callable[[int], str]
    """Where a row of the batch is, as in "line 214". It may be slow."""

    def __len__(self) -> int:
        return len(self.arrays[0])


class Dataset(ABC):
    """A file whose header has been found."""

    delimiter = ","
    decimal = "."
    header: tuple[str, ...]
    question_texts: tuple[str, ...] = ()
    """From a row under the names."""

    def __init__(self, name: str) -> None:
        self.name = name

    @abstractmethod
    def batches(self, requests: Sequence[Request]) -> Generator[Batch, None, None]:
        """All data rows in order, in batches that are never empty. Each call starts again from the first row."""

    @abstractmethod
    def details(self) -> dict[str, str]:
        """The format and how it was read, for the record. Like the warnings and notes, complete after a full pass."""

    def codebook(self, position: int) -> Codebook:
        return Codebook(self.question_texts[position] if self.question_texts else "")

    def whole_columns(self, decimal: str | None = None) -> list[Column]:
        """Every column with all its rows, in the format's own types where it has any. `decimal` is the user's mark."""
        mark, is_doubtful = decimal or self.decimal, not decimal and self.delimiter != ","
        if self.details()["format"] == "excel":
            # A cell that holds a number is spelled with a point, whatever mark the cells of text have.
            mark, is_doubtful = ".", mark != "."
        positions = range(len(self.header))
        batches = [batch.arrays for batch in self.batches([Request(at, Use.COPY) for at in positions])]
        values = [pa.chunked_array([arrays[at] for arrays in batches], pa.string()) for at in positions]
        return [Column(self.header[at], values[at], self.codebook(at), None, mark, is_doubtful) for at in positions]

    def warnings(self) -> tuple[Notice, ...]:
        return ()

    def notes(self) -> tuple[str, ...]:
        return ()
