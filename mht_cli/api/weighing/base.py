"""What the two ways of weighing share: the file's rows, with the weights beside them."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias, TypeVar

import numpy as np
import pyarrow as pa

from mht_cli.arrays import Floats
from mht_cli.errors import InputError, UsageError
from mht_cli.labels import label_key
from mht_cli.notice import Notice
from mht_cli.output.csv_columns import csv_lines
from mht_cli.output.csv_text import csv_bytes
from mht_cli.output.weight_notes import REPLICATE_PREFIX, WEIGHT_COLUMN, Replication, Spread
from mht_cli.reading.files.dataset import Dataset, Request, Use
from mht_cli.reading.files.header import matching_columns
from mht_cli.reading.files.options import FileOptions
from mht_cli.variables.codebook import Codebook
from mht_cli.variables.column import Column

if TYPE_CHECKING:
    from mht_cli.api.result import Result
    from mht_cli.api.tables import Tables
    from mht_cli.deconvolution.weighting.weights import WeightSummary

Summary: TypeAlias = "Result[WeightSummary] | Tables"
Summarised = TypeVar("Summarised", "Result[WeightSummary]", "Tables")
Part = tuple[Sequence[pa.Array], Floats]
"""Some rows: the text of each column, and the weights as (rows, 1 + replicates)."""

MOST_WEIGHTS_HELD = 100_000_000
_VALUES_AT_ONCE = 1_000_000


class Weighing(ABC):
    replication: Replication | None = None

    def __init__(self, dataset: Dataset, options: FileOptions, rows: int, categories: Iterable[str]) -> None:
        self.dataset, self.rows, self._decimal = dataset, rows, options.decimal
        self.labelled = {at for name in categories for at in matching_columns(dataset.header, name)}
        """The columns that show their value labels, where a format cannot hold both these and the codes."""

    @abstractmethod
    def parts(self) -> Iterator[Part]:
        """Every row, in order. One that stands for several units gets the sum of their weights."""

    @abstractmethod
    def summary(self) -> Summary:
        """Complete once the rows have been written."""

    @abstractmethod
    def spreads(self) -> list[Spread]:
        """One for each group. Complete once the rows have been written."""

    @property
    def names(self) -> list[str]:
        return [WEIGHT_COLUMN, *(self.replication.names if self.replication else ())]

    def check_room(self, replicates: int, held: bool) -> None:
        """Before any fit. `held` says whether all the rows will be in memory at once."""
        for heading in map(label_key, self.dataset.header):
            if heading == WEIGHT_COLUMN or (replicates and heading.startswith(REPLICATE_PREFIX)):
                raise InputError(f"{self.dataset.name} already has a column {heading}.", "rename or remove it.")
        if held and self.rows * (1 + replicates) > MOST_WEIGHTS_HELD:
            raise UsageError(
                f"{self.rows:,} rows with {replicates:,} replicates make more than {MOST_WEIGHTS_HELD:,} weights, "
                "which is the limit for a data frame and for every format but CSV.",
                "write CSV with `mht weights`, or ask for fewer --replicates.",
            )

    def csv(self, escape_formulas: bool) -> Iterator[bytes]:
        return csv_chunks([*self.dataset.header, *self.names], self.parts(), escape_formulas)

    def matrix(self) -> Floats:
        """(rows, 1 + replicates), column by column in memory."""
        weights, first = np.empty((self.rows, len(self.names)), order="F"), 0
        for _, part in self.parts():
            weights[first : first + len(part)] = part
            first += len(part)
        return weights

    def columns(self) -> list[Column]:
        """The file's own, whole, and then the weights."""
        labels = ["Weight, adjusted for nonresponse", *(f"Replicate weight {at}" for at in range(1, len(self.names)))]
        own, weights = self.dataset.whole_columns(self._decimal), self.matrix()
        added = zip(self.names, weights.T, labels, strict=True)
        return [*own, *(Column(name, pa.chunked_array([values]), Codebook(label)) for name, values, label in added)]

    def save_summary(self, path: Path) -> None:
        self.summary().save(path)

    def completed(self, summary: Summarised) -> Summarised:
        """With the replicates' record, and any warning about the columns that were only copied."""
        known = {warning.code for warning in summary.input_warnings}
        late: list[Notice] = [warning for warning in self.dataset.warnings() if warning.code not in known]
        record = {"replicate_weights": self.replication and self.replication.record(), **summary.record}
        return replace(summary, input_warnings=(*summary.input_warnings, *late), record=record)


def copies(dataset: Dataset, labelled: Collection[int]) -> list[Request]:
    return [Request(at, Use.LABEL_COPY if at in labelled else Use.COPY) for at in range(len(dataset.header))]


def slices(rows: int, width: int) -> Iterator[slice]:
    """So few rows at a time that thousands of replicates take little memory."""
    step = max(1, _VALUES_AT_ONCE // width)
    return (slice(first, min(first + step, rows)) for first in range(0, rows, step))


def csv_chunks(header: Sequence[str], parts: Iterable[Part], escape_formulas: bool) -> Iterator[bytes]:
    yield csv_bytes([header], escape_formulas)
    for texts, weights in parts:
        yield csv_lines(texts, weights, escape_formulas)
