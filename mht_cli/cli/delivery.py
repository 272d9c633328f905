"""Where a result goes and in which format, and what is said about it."""

import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import typer

from mht_cli.cli.messages import is_terminal, line_width, say
from mht_cli.cli.parameters import USAGE_WARNINGS
from mht_cli.errors import UsageError
from mht_cli.notice import Notice, unknown_codes
from mht_cli.output.files import check_target, write_file, write_standard_output
from mht_cli.output.formats import BINARY, format_of

if TYPE_CHECKING:
    from mht_cli.api.result import Result
    from mht_cli.deconvolution.results import Summary
    from mht_cli.output.terminal import Block

_WARNING_UNDER_STRICT = 5
_USUAL_FORMATS = ("json", "csv", "table")
_WIDEST_TABLE = 100
_INPUT_OPTIONS = ("model", "margins", "scenario_file", "from_model", "outcomes", "join", "joins")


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
    allowed: tuple[str, ...] = ()
    """The codes of the warnings that pass --strict."""
    usage_warnings: tuple[Notice, ...] = ()

    @classmethod
    def take(
        cls, options: dict[str, Any], file: str | None = None, formats: Sequence[str] = _USUAL_FORMATS
    ) -> "Delivery":
        """Remove the output options from `options`, and check them before any work is done.

        `file` is the input. The first of `formats` is the default, but a terminal gets a table if there is one.
        """
        asked, output = options.pop("format", None), options.pop("output", None)
        path = None if output in (None, "-") else Path(output)
        if path is not None:
            check_target(path, inputs_of(file, options))
        if asked is not None and asked not in formats:
            raise UsageError(f"--format is {asked!r}.", f"choose from {', '.join(formats)}.")
        watched = path is None and is_terminal(sys.stdout)
        if asked is None:
            asked = format_of(path, formats) if path else "table" if watched and "table" in formats else formats[0]
        if watched and asked in (*BINARY, "html"):
            example = "report.html" if asked == "html" else f"result.{asked}"
            raise UsageError(f"a terminal cannot show a .{asked} file.", f"pass -o {example}.")
        allowed = tuple(code.strip("[] ") for codes in options.pop("allow", None) or () for code in codes.split(","))
        quiet, strict = options.pop("quiet", False), options.pop("strict", False)
        return cls(asked, path, quiet, strict, allowed, options.pop(USAGE_WARNINGS, ()))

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
            from mht_cli.output.json_text import json_bytes, plain

            document = views.json()
            # A fit's JSON is a model file, whose warnings come back wherever it is used.
            if self.usage_warnings and document["command"] != "fit":
                document = {**document, "warnings": [*plain(self.usage_warnings), *document.get("warnings", ())]}
            self.write([json_bytes(document)])
        elif self.format == "csv":
            from mht_cli.output.csv_text import csv_table

            self.write([csv_table(views.csv())])
        else:
            from mht_cli.output import terminal

            if self.path is None and is_terminal(sys.stdout):
                terminal.show(views.table(), min(line_width(sys.stdout), _WIDEST_TABLE))
            else:
                self.write([(terminal.as_text(views.table(), encoding=self.encoding) + "\n").encode(self.encoding)])

    def finish(self, warnings: Sequence[Notice] = (), notes: Sequence[str] = ()) -> None:
        """Warnings come last, where they are seen, and --quiet does not hide them."""
        for note in () if self.quiet else notes:
            say("note", note)
        warnings = [*self.usage_warnings, *warnings]
        warnings += unknown_codes(self.allowed, warnings)
        for warning in warnings:
            say("warning", f"{warning.message} [{warning.code}]")
        if self.strict and any(warning.code not in self.allowed for warning in warnings):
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


def inputs_of(file: str | None, options: Mapping[str, Any]) -> list[str | None]:
    """Every file that a command reads, none of which its output may replace."""
    named = [options.get(name) for name in _INPUT_OPTIONS]
    return [file, *(each for value in named for each in (value if isinstance(value, list) else [value]))]
