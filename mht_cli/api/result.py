"""What the functions that read a survey return."""

import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from mht_cli.deconvolution.results import Summary
from mht_cli.errors import UsageError
from mht_cli.notice import Notice
from mht_cli.output.csv_text import csv_table
from mht_cli.output.files import check_target, write_file
from mht_cli.output.json_text import envelope, json_bytes, plain
from mht_cli.output.survey_rows import rows_of
from mht_cli.output.terminal import Block, as_html, as_text

if TYPE_CHECKING:
    import pandas

Reported = TypeVar("Reported", bound=Summary, covariant=True)


@dataclass(frozen=True)
class Result(Generic[Reported]):
    """One summary for each `by` group. Without `by` there is one, which `summary` gives."""

    command: str
    groups: tuple[Reported, ...]
    input_warnings: tuple[Notice, ...]
    """About the files. Each group has its own warnings about the statistics."""
    notes: tuple[str, ...]
    caveats: tuple[str, ...]
    """What the figures assume, to be shown wherever they are."""
    record: Mapping[str, Any]
    """What is needed to repeat the analysis."""

    @property
    def summary(self) -> Reported:
        if self.groups[0].by:
            raise UsageError("this result has a summary for each group.", "use its `groups`.")
        return self.groups[0]

    @property
    def warnings(self) -> tuple[Notice, ...]:
        """All of them. A group's warning names the group."""
        of_groups = (Notice(each.code, group.place + each.message) for group in self.groups for each in group.warnings)
        return (*self.input_warnings, *of_groups)

    @property
    def inputs(self) -> list[str]:
        """The names of the files that were read."""
        return [self.record[key]["name"] for key in ("input", "model", "margins_input") if key in self.record]

    def __str__(self) -> str:
        return as_text(self._blocks())

    def _repr_html_(self) -> str:
        return as_html(self._blocks())

    def _blocks(self) -> Iterator[Block]:
        """What the command prints, on both of its streams."""
        from mht_cli.output.survey_tables import blocks_of

        yield from blocks_of(self.groups, self.caveats, unicode=True)
        yield from (f"Note: {note}" for note in self.notes)
        yield from (f"Warning: {warning.message} [{warning.code}]" for warning in self.warnings)

    def to_dict(self) -> dict[str, Any]:
        """The JSON that the command prints."""
        groups = []
        for group in map(plain, self.groups):
            details = group.pop("details")
            groups.append(group | details)
        body = {"groups": groups, "warnings": plain(self.input_warnings)}
        if not groups[0]["by"]:
            del groups[0]["by"]
            body = groups[0] | {"warnings": plain(self.warnings)}
        return envelope(self.command, body | plain({"notes": self.notes, "caveats": self.caveats, **self.record}))

    def to_frame(self) -> "pandas.DataFrame":
        """The rows that the command prints as CSV."""
        import pandas

        return pandas.DataFrame(rows_of(self.groups))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write CSV to a .csv file, and otherwise JSON, atomically. The JSON of a `fit` is a model file."""
        target = Path(path)
        check_target(target, self.inputs)
        as_csv = target.suffix.lower() == ".csv"
        write_file(target, [csv_table(rows_of(self.groups)) if as_csv else json_bytes(self.to_dict())])
