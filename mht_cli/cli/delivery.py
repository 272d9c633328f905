"""Where a result goes and in which format, and what is said about it."""

import shutil
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import typer

from mht_cli.cli.messages import is_terminal, say
from mht_cli.errors import UsageError
from mht_cli.notice import Notice
from mht_cli.output.files import check_target, write_file, write_standard_output

if TYPE_CHECKING:
    from mht_cli.api.result import Result
    from mht_cli.deconvolution.results import Summary
    from mht_cli.output.terminal import Block

_WARNING_UNDER_STRICT = 5
_FORMAT_OF_SUFFIX = {".json": "json", ".csv": "csv", ".txt": "table"}
_TELLING_SUFFIXES = (".json", ".csv", ".html", ".xlsx", ".xls", ".parquet", ".sav", ".dta", ".pdf", ".tsv", ".gz")
_INPUT_OPTIONS = ("model", "margins", "scenario_file", "from_model")


@dataclass(frozen=True)
class Views:
    """A result in each format. Only the one that is asked for is made."""

    json: Callable[[], Mapping[str, Any]]
    csv: Callable[[], Sequence[Mapping[str, object]]]
    table: Callable[[], Iterable["Block"]]


@dataclass(frozen=True)
class Delivery:
    format: str
    path: Path | None
    quiet: bool
    strict: bool

    @classmethod
    def take(cls, options: dict[str, Any], file: str | None = None, formats: Sequence[str] = ()) -> "Delivery":
        """Remove the output options from `options`, and check them before any work is done.

        `file` is the input. `formats` is given by a command that has only its own.
        """
        asked, output = options.pop("format", None), options.pop("output", None)
        path = None if output in (None, "-") else Path(output)
        if path is not None:
            check_target(path, [file, *(options.get(name) for name in _INPUT_OPTIONS)])
        allowed = formats or ("json", "csv", "table")
        if asked is not None and asked not in allowed:
            raise UsageError(f"--format is {asked!r}.", f"choose from {', '.join(allowed)}.")
        if path is not None and asked is None and "html" not in formats:
            _check_suffix(path, allowed)
        if formats:
            default = formats[0]
        elif path is not None:
            default = _FORMAT_OF_SUFFIX.get(path.suffix.lower(), "json")
        else:
            default = "table" if is_terminal(sys.stdout) else "json"
        return cls(asked or default, path, options.pop("quiet", False), options.pop("strict", False))

    @property
    def encoding(self) -> str:
        """That of a table. JSON is ASCII, and CSV is always UTF-8."""
        return "utf-8" if self.path or sys.stdout is None else sys.stdout.encoding

    def write(self, chunks: Iterable[bytes]) -> None:
        if self.path is None:
            write_standard_output(chunks)
        else:
            write_file(self.path, chunks)

    def show(self, views: Views) -> None:
        if self.format == "json":
            from mht_cli.output.json_text import json_bytes

            content = json_bytes(views.json())
        elif self.format == "csv":
            from mht_cli.output.csv_text import csv_table

            content = csv_table(views.csv())
        else:
            from mht_cli.output.terminal import render

            watched = self.path is None and is_terminal(sys.stdout)
            width = min(shutil.get_terminal_size().columns, 100) if watched else 100
            content = render(views.table(), width, watched, self.encoding)
        self.write([content])

    def finish(self, warnings: Sequence[Notice] = (), notes: Sequence[str] = ()) -> None:
        """Warnings come last, where they are seen, and --quiet does not hide them."""
        for note in () if self.quiet else notes:
            say("note", note)
        for warning in warnings:
            say("warning", f"{warning.message} [{warning.code}]")
        if warnings and self.strict:
            raise typer.Exit(_WARNING_UNDER_STRICT)

    def deliver(self, result: "Result[Summary]") -> None:
        from mht_cli.output.survey_rows import rows_of

        def tables() -> Iterable["Block"]:
            from mht_cli.output.survey_tables import blocks_of

            return blocks_of(result.groups, result.caveats, self.encoding.lower().startswith("utf"))

        self.show(Views(result.to_dict, lambda: rows_of(result.groups), tables))
        notes = [*result.notes, *(result.caveats if self.format == "csv" else ())]
        self.finish(result.warnings, notes + seed_notes(result.record["seed"], recorded=self.format == "json"))


def seed_notes(seed: int | None, recorded: bool) -> list[str]:
    return [] if seed is None or recorded else [f"--seed {seed} repeats this result."]


def _check_suffix(path: Path, formats: Sequence[str]) -> None:
    """A name that promises some other format must not get one of these."""
    suffixes = [suffix for suffix, name in _FORMAT_OF_SUFFIX.items() if name in formats]
    if (suffix := path.suffix.lower()) in _TELLING_SUFFIXES and suffix not in suffixes:
        raise UsageError(f"cannot write a {suffix} file.", f"name a file that ends in {' or '.join(suffixes)}.")
