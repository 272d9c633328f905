"""What `tabulate` returns."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from mht_cli.api.plan import Questionnaire
from mht_cli.errors import UsageError
from mht_cli.output.csv_text import csv_table
from mht_cli.output.files import check_target, write_file
from mht_cli.output.formats import format_of
from mht_cli.output.json_text import json_bytes
from mht_cli.output.questionnaire.content import Content
from mht_cli.output.questionnaire.document import document_of
from mht_cli.output.questionnaire.rows import rows_of
from mht_cli.output.questionnaire.tables import blocks_of, with_messages
from mht_cli.output.questionnaire.workbook import workbook_bytes
from mht_cli.output.terminal import as_html, as_text
from mht_cli.questionnaire.results import Tabulation

if TYPE_CHECKING:
    import pandas


@dataclass(frozen=True, repr=False)
class Tables(Content):
    """A questionnaire's figures. Printed, or shown in a notebook, it is the tables with their warnings."""

    @property
    def summary(self) -> Tabulation:
        if self.groups[0].by:
            raise UsageError("this result has a summary for each group.", "use its `groups`.")
        return self.groups[0]

    def to_dict(self) -> dict[str, Any]:
        """The JSON that the command prints."""
        return document_of(self)

    def to_frame(self) -> "pandas.DataFrame":
        """One row for each figure, as the command prints them in CSV."""
        import pandas

        return pandas.DataFrame(rows_of(self))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a .json, .csv, .xlsx or .txt file, atomically."""
        writers = {
            "json": lambda: json_bytes(self.to_dict()),
            "csv": lambda: csv_table(rows_of(self)),
            "xlsx": lambda: workbook_bytes(self),
            "table": lambda: f"{self}\n".encode(),
        }
        target = Path(path)
        check_target(target, [self.record[key]["name"] for key in self.record if key.endswith("input")])
        write_file(target, [writers[format_of(target, list(writers))]()])

    def __repr__(self) -> str:
        return as_text(with_messages(self, blocks_of(self)))

    def _repr_html_(self) -> str:
        return as_html(with_messages(self, blocks_of(self)))


def tables_of(asked: Questionnaire, groups: Sequence[Tabulation], command: str = "tabulate") -> Tables:
    labels = {name: each.label.strip() for name, each in asked.opened.codebooks.items()}
    return Tables(
        command=command,
        groups=tuple(groups),
        level=asked.plan.level,
        variable_labels={name: label for name, label in labels.items() if label and label != name},
        input_warnings=asked.opened.warnings,
        input_notes=asked.notes,
        record=asked.record(),
    )
