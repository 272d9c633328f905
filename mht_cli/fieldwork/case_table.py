"""One row a case, and what was found on the way to it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from mht_cli.arrays import Ints
from mht_cli.notice import Notice
from mht_cli.sampling.status import Status
from mht_cli.variables.codebook import Codebook
from mht_cli.variables.column import Column

MADE_COLUMNS = ("status", "attempts", "calls_made")


@dataclass(frozen=True)
class Findings:
    counts: Mapping[str, int] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    warnings: tuple[Notice, ...] = ()

    def __add__(self, other: "Findings") -> "Findings":
        counts = {key: self.counts.get(key, 0) + other.counts.get(key, 0) for key in (*self.counts, *other.counts)}
        return Findings(counts, self.notes + other.notes, self.warnings + other.warnings)


@dataclass(frozen=True)
class CaseColumn:
    name: str
    texts: pa.Array
    """A labelled code is given as its label, and a missing value is empty."""
    origin: str
    """The file that it came from."""
    codebook: Codebook = field(default_factory=Codebook)
    filler: str = ""
    """Its value for a case that its file lacks."""
    stored: Column | None = None
    """With its codes and its declared missing values, if it is from a file that has labels."""

    def take(self, rows: Ints) -> "CaseColumn":
        """A row of -1 is one that the file lacks."""
        wanted, stored = pa.array(rows, mask=rows < 0), self.stored
        if stored:
            values = stored.values.take(wanted)
            if stored.storage:
                values = values.fill_null("" if stored.storage.kind == "string" else np.nan)
            stored = replace(stored, name=self.name, values=values)
        return replace(self, texts=self.texts.take(wanted).fill_null(self.filler), stored=stored)


@dataclass(frozen=True)
class CaseTable:
    ids: CaseColumn
    status: NDArray[np.integer]
    attempts: NDArray[np.integer]
    """0 for a case that has none to report."""
    calls_made: NDArray[np.integer]
    columns: tuple[CaseColumn, ...] = ()
    contacts_to_all: int = 0
    """The calls made to a case that has no record of its own."""

    def __len__(self) -> int:
        return len(self.status)

    @property
    def statuses(self) -> dict[str, int]:
        return dict(zip((each.word for each in Status), np.bincount(self.status, minlength=7).tolist(), strict=True))

    def with_uncalled(self, ids: pa.Array, status: Status) -> "CaseTable":
        rows = np.concatenate([np.arange(len(self)), np.full(len(ids), -1)])
        return CaseTable(
            replace(self.ids, texts=pa.concat_arrays([self.ids.texts, ids])),
            np.pad(self.status, (0, len(ids)), constant_values=status),
            np.pad(self.attempts, (0, len(ids))),
            np.pad(self.calls_made, (0, len(ids)), constant_values=self.contacts_to_all),
            tuple(column.take(rows) for column in self.columns),
            self.contacts_to_all,
        )
