"""One row a case, with its status and attempts, from the records of fieldwork."""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack

from mht_cli.api.case_options import JOIN_OVERRIDES, CaseOptions, Join, check_case_options
from mht_cli.api.checks import flag, names
from mht_cli.api.options import Data
from mht_cli.errors import MhtError, UsageError
from mht_cli.fieldwork.case_table import CaseTable, Findings
from mht_cli.notice import Notice
from mht_cli.output.case_rows import case_blocks, case_csv, case_dataset, case_note, lost_codes_notes
from mht_cli.output.datasets.writing import FORMATS, Written, written
from mht_cli.output.files import check_target, write_file
from mht_cli.output.formats import format_of
from mht_cli.output.json_text import envelope, json_bytes, plain
from mht_cli.reading.files.dataset import Dataset
from mht_cli.reading.files.header import matching_columns
from mht_cli.reading.files.options import FileOptions
from mht_cli.reading.files.source import Source, open_source
from mht_cli.reading.log.calls import read_calls
from mht_cli.reading.log.completions import read_completions
from mht_cli.reading.log.copied import refuse_clashes
from mht_cli.reading.log.joined import JoinedFile, join, read_joined
from mht_cli.reading.log.layout import LogLayout
from mht_cli.reading.log.made_columns import all_columns
from mht_cli.reading.log.waves import read_waves
from mht_cli.reading.outcomes import OutcomeCodes, read_outcomes
from mht_cli.sampling.status import Status
from mht_cli.wording import quoted

if TYPE_CHECKING:
    import pandas

    from mht_cli.output.terminal import Block

_READING_FLAG = re.compile("|".join(map(flag, JOIN_OVERRIDES)))


@dataclass(frozen=True, repr=False)
class Cases:
    table: CaseTable
    counts: Mapping[str, int]
    """Of the calls, and of each kind of oddity."""
    warnings: tuple[Notice, ...]
    notes: tuple[str, ...]
    inputs: tuple[Mapping[str, str], ...]
    """What was read: the log, then the other files."""

    def to_frame(self) -> "pandas.DataFrame":
        """The rows that the command writes, which every other function takes as its data. Ids stay text."""
        from mht_cli.output.datasets.frame import data_frame

        return data_frame(case_dataset(all_columns(self.table), with_codes=False), ())

    def to_dict(self) -> dict[str, Any]:
        """The JSON that --summary writes."""
        body = {"cases": len(self.table), "statuses": self.table.statuses, **self.counts}
        record = {"warnings": self.warnings, "notes": self.notes, "input": self.inputs[0], "others": self.inputs[1:]}
        return envelope("cases", body | plain(record))

    @contextmanager
    def content(self, file_format: str, escape_formulas: bool = False) -> Iterator[Written]:
        if file_format == "json":
            yield Written(iter([json_bytes(self.to_dict())]), [])
            return
        columns, with_codes = all_columns(self.table), file_format not in ("csv", "xlsx")
        notes = [] if with_codes else lost_codes_notes(columns)
        if file_format == "csv":
            yield Written(case_csv(columns, escape_formulas), notes)
        else:
            with written(case_dataset(columns, with_codes), file_format) as file:
                yield Written(file.chunks, notes + file.notes)

    def save(self, path: str | os.PathLike[str], *, escape_formulas: bool = False) -> tuple[str, ...]:
        """Write the rows to a .csv, .sav, .dta, .parquet or .xlsx file, or the summary to .json, atomically.

        Returns notes on whatever the format could not hold as it was.
        """
        target = Path(path)
        check_target(target, [each["name"] for each in self.inputs])
        with self.content(format_of(target, (*FORMATS, "json")), escape_formulas) as file:
            write_file(target, file.chunks)
        return tuple(file.notes)

    def __repr__(self) -> str:
        from mht_cli.output.terminal import as_text

        return as_text(self._blocks())

    def _repr_html_(self) -> str:
        from mht_cli.output.terminal import as_html

        return as_html(self._blocks())

    def _blocks(self) -> list["Block"]:
        remarks = [*self.notes[1:], *(f"Warning: {each.message}" for each in self.warnings)]
        return case_blocks(self.table, all_columns(self.table), remarks)


def cases(log: Data, **options: Unpack[CaseOptions]) -> Cases:
    """From a call log, a web or mail survey's completions (`completed`, `contacts`), or a long panel (`wave`).

    `outcomes` may be a dict from code to status. `join` is a file or a data frame, or a list of them.
    """
    given = check_case_options(log, options)
    overrides = {name: given[name] for name in JOIN_OVERRIDES if name in given}
    read = read_completions if "completed" in given else read_waves if "wave" in given else read_calls
    with ExitStack() as stack:
        codes, findings, sources = _outcome_codes(given.get("outcomes"), stack)
        joined = [_read_joined(each, stack) for each in given["join"]]
        source = stack.enter_context(
            open_source(log, FileOptions(na_values=names(given.get("na_values")), **overrides))
        )
        layout = LogLayout(codes=codes, **{name: given[name] for name in given.keys() & LogLayout.__annotations__})
        table, found = read(source, layout)
        refuse_clashes(table.ids.name, (), table.columns, "" if read is read_calls else "--drop")
        dataset = source.dataset(layout.names)
        _check_dropped("--drop", layout.drop, [dataset])
        _check_dropped(
            "--join-drop", [name for each in given["join"] for name in each.drop], [f.dataset for _, f in joined]
        )
        uncalled = Status[given["uncalled"].upper()] if "uncalled" in given else None
        table, on_joining = join(table, [file for _, file in joined], uncalled)
        findings += Findings({}, dataset.notes(), dataset.warnings()) + found + on_joining
        inputs = tuple(each.provenance() for each in (source, *sources, *(each for each, _ in joined)))
    return Cases(table, findings.counts, findings.warnings, (case_note(table), *findings.notes), inputs)


def _check_dropped(name: str, columns: Sequence[str], datasets: Sequence[Dataset]) -> None:
    for column in columns:
        if not any(matching_columns(dataset.header, column) for dataset in datasets):
            files = " or ".join(dataset.name for dataset in datasets)
            raise UsageError(f"{name} names {quoted(column)}, which is no column of {files}.", "check its spelling.")


def _outcome_codes(given: Any, stack: ExitStack) -> tuple[OutcomeCodes, Findings, list[Source]]:
    if given is None:
        return OutcomeCodes(), Findings(), []
    if isinstance(given, Mapping):
        import pandas

        given = pandas.DataFrame({"code": list(map(str, given)), "status": list(map(str, given.values()))})
    source = stack.enter_context(open_source(given, FileOptions()))
    read = read_outcomes(source)
    return read.codes, Findings({}, read.notes, read.warnings), [source]


def _read_joined(asked: Join, stack: ExitStack) -> tuple[Source, JoinedFile]:
    with _naming_join_flags():
        source = stack.enter_context(open_source(asked.data, asked.options))
        file = read_joined(source, asked.id, asked.drop)
    warnings = tuple(replace(each, message=_for_join(each.message)) for each in file.findings.warnings)
    notes = tuple(map(_for_join, file.findings.notes))
    return source, replace(file, findings=replace(file.findings, notes=notes, warnings=warnings))


def _for_join(text: str) -> str:
    """A remedy such as --sheet would apply to the log."""
    return _READING_FLAG.sub(lambda match: "--join" + match[0][1:], text)


@contextmanager
def _naming_join_flags() -> Iterator[None]:
    try:
        yield
    except MhtError as error:
        raise type(error)(_for_join(error.message), error.hint and _for_join(error.hint)) from error
