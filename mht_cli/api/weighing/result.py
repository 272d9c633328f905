"""What `weights` returns."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from mht_cli.api.options import Data
from mht_cli.api.weighing.base import Part, Weighing, copies, csv_chunks, slices
from mht_cli.notice import Notice
from mht_cli.output.datasets.writing import FORMATS, written
from mht_cli.output.files import check_target, write_file
from mht_cli.output.formats import format_of
from mht_cli.output.terminal import Block, as_html, as_text
from mht_cli.output.weight_notes import spread_table
from mht_cli.reading.files.formats.held import HeldDataset

if TYPE_CHECKING:
    import pandas


class WeightedData:
    """A file's rows with their weights. Printed, or shown in a notebook, it describes the weights.

    `result["mht_weight"]` is a column of `to_frame()`.
    """

    def __init__(self, weighing: Weighing, data: Data) -> None:
        self._columns, self._labelled = weighing.columns(), weighing.labelled
        self._width = len(weighing.dataset.header)
        self._frame = None if isinstance(data, str | os.PathLike) else data.copy()
        self._summary, self._spreads = weighing.summary(), weighing.spreads()
        self._recipes = tuple(weighing.replication.notes()) if weighing.replication else ()

    @property
    def warnings(self) -> tuple[Notice, ...]:
        return self._summary.warnings

    @property
    def notes(self) -> tuple[str, ...]:
        return (*self._summary.notes, *self._recipes)

    def to_frame(self) -> "pandas.DataFrame":
        """Every row, with mht_weight and any mht_rep_1 and so on. A data frame keeps its index and its types.

        From SPSS, Stata and SAS, columns that were named as categories hold their value labels, and the others their
        codes. Declared missing codes stay; `attrs` lists them, and all the labels.
        """
        import pandas

        from mht_cli.output.datasets.frame import data_frame

        if self._frame is None:
            return data_frame(self._columns, self._labelled)
        added = data_frame(self._columns[self._width :], ()).set_axis(self._frame.index)
        frame = pandas.concat([self._frame, added], axis=1)
        frame.attrs = self._frame.attrs
        return frame

    def to_dict(self) -> dict[str, Any]:
        """The JSON that the command writes to --summary."""
        return self._summary.to_dict()

    def save(self, path: str | os.PathLike[str], *, escape_formulas: bool = False) -> tuple[str, ...]:
        """Write the rows to a .csv, .sav, .dta, .parquet or .xlsx file, or the summary to .json, atomically.

        Returns notes on whatever the format could not hold as it was.
        """
        target, record = Path(path), self._summary.record
        check_target(target, [record[key]["name"] for key in record if key.endswith(("input", "model"))])
        file_format = format_of(target, [*FORMATS, "json"])
        if file_format == "json":
            self._summary.save(target)
        elif file_format == "csv":
            write_file(target, csv_chunks([each.name for each in self._columns], self._parts(), escape_formulas))
        else:
            with written(self._columns, file_format, self._labelled) as file:
                write_file(target, file.chunks)
                return tuple(file.notes)
        return ()

    def __getitem__(self, column: str) -> "pandas.Series[Any]":
        return self.to_frame()[column]

    def __repr__(self) -> str:
        return as_text(self._blocks())

    def _repr_html_(self) -> str:
        return as_html(self._blocks())

    def _blocks(self) -> Iterator[Block]:
        yield from spread_table(self._spreads)
        yield from (f"Note: {note}" for note in self.notes)
        yield from (f"Warning: {warning.message} [{warning.code}]" for warning in self.warnings)

    def _parts(self) -> Iterator[Part]:
        own, first = HeldDataset(self._columns[: self._width]), 0
        weights = [each.values.to_numpy() for each in self._columns[self._width :]]
        for batch in own.batches(copies(own, self._labelled)):
            for rows in slices(len(batch), len(self._columns)):
                numbers = np.column_stack([each[first:][rows] for each in weights])
                yield [each[rows] for each in batch.arrays], numbers
            first += len(batch)
