"""Adding the columns of other files, such as the interviews and the frame, by id."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mht_cli.arrays import Bools, Ints
from mht_cli.errors import InputError
from mht_cli.fieldwork.calls import is_respondent
from mht_cli.fieldwork.case_table import CaseColumn, CaseTable, Findings
from mht_cli.notice import Notice
from mht_cli.reading.buffers import to_numpy
from mht_cli.reading.columns.column import ColumnSet
from mht_cli.reading.files.dataset import Dataset
from mht_cli.reading.files.source import Source
from mht_cli.reading.log.copied import copied_columns, refuse_clashes
from mht_cli.reading.log.ids import IdColumn
from mht_cli.reading.log.rows import checked, examples, place_of, refuse_repeat
from mht_cli.sampling.status import Status
from mht_cli.wording import counted, quoted

_ONE_ROW = "a joined file has one row for each case. Remove the copy, or correct the id."


@dataclass(frozen=True)
class JoinedFile:
    dataset: Dataset
    ids: pa.Array
    columns: Sequence[CaseColumn]
    findings: Findings


def read_joined(source: Source, id_name: str, dropped: Sequence[str]) -> JoinedFile:
    dataset = source.dataset([id_name])
    wanted = ColumnSet(dataset, source.options)
    ids = pa.concat_arrays(list(checked(wanted, IdColumn(wanted, id_name, "--join-id").read)))
    refuse_repeat(dataset, ids, lambda row: f"the id {quoted(ids[row].as_py())}", _ONE_ROW)
    columns, findings = copied_columns(wanted, dropped)
    return JoinedFile(dataset, ids, columns, Findings({}, dataset.notes(), dataset.warnings()) + findings)


def join(table: CaseTable, files: Sequence[JoinedFile], uncalled: Status | None) -> tuple[CaseTable, Findings]:
    """Ids that only the joined files have are added with the status `uncalled`, or else left out with a warning."""
    findings = Findings()
    logged = table
    for file in files:
        row_of_case = _rows(logged.ids.texts, file.ids)
        extra = np.setdiff1d(np.arange(len(file.ids)), row_of_case)
        alike = _check_spelling(logged, file, np.flatnonzero(row_of_case < 0), extra)
        of_interviews = _holds_interviews(row_of_case >= 0, is_respondent(logged.status))
        findings += file.findings + _lacking(logged, file, row_of_case >= 0, of_interviews)
        # Where the log has only respondents, it is the list that --uncalled completes.
        completes_list = uncalled is not None and is_respondent(logged.status).all()
        findings += _with_no_call(file, extra, of_interviews and not completes_list, uncalled, alike)
        if uncalled is not None:
            table = table.with_uncalled(file.ids.filter(pa.array(_rows(file.ids, table.ids.texts) < 0)), uncalled)
    for file in files:
        refuse_clashes(table.ids.name, table.columns, file.columns, "--join-drop")
        rows = _rows(table.ids.texts, file.ids)
        table = replace(table, columns=(*table.columns, *(column.take(rows) for column in file.columns)))
    return table, findings


def _rows(ids: pa.Array, among: pa.Array) -> Ints:
    """-1 for an id that is not there."""
    return to_numpy(pc.index_in(ids, among).fill_null(-1), np.int32).astype(np.int64)


def _holds_interviews(present: Bools, responded: Bools) -> bool:
    """Whether the file is of the respondents and not of the whole list. It decides only what is worth a warning."""
    if responded.all() or not responded.any():
        return bool(responded.any())
    return bool(present[responded].mean() - present[~responded].mean() > 0.4)


def _check_spelling(table: CaseTable, file: JoinedFile, lacking: Ints, extra: Ints) -> str:
    """Refuse ids that are spelled another way throughout. Returns a sentence on any that merely look alike."""
    ours, theirs = table.ids.texts, file.ids
    twins = _rows(_loosely(theirs.take(extra)), _loosely(ours.take(lacking)))
    if (twins >= 0).any():
        at = int(np.argmax(twins >= 0))
        row, here, there = int(extra[at]), theirs[extra[at]].as_py(), ours[lacking[twins[at]]].as_py()
        if len(extra) == len(theirs) or _has_padding(ours) != _has_padding(theirs):
            raise InputError(
                f"{file.dataset.name}, {place_of(file.dataset, row)}: the id {quoted(here)} is written {quoted(there)} "
                f"in {table.ids.origin} ({counted((twins >= 0).sum(), 'such id')}).",
                "ids are text, so write them alike in both files. A spreadsheet drops leading zeros unless the column "
                "is text.",
            )
        return f" Ids are text, so {quoted(here)} is not the log's {quoted(there)}."
    if len(extra) == len(theirs):
        raise InputError(
            f"{file.dataset.name}, {place_of(file.dataset, 0)}: no id is in {table.ids.origin} too. The first here is "
            f"{quoted(theirs[0].as_py())}, and the first there {quoted(ours[0].as_py())}.",
            "check that this is the right file, and name its column of ids with --join-id.",
        )
    return ""


def _loosely(ids: pa.Array) -> pa.Array:
    return pc.replace_substring_regex(pc.utf8_ltrim(pc.utf8_lower(ids), "0'"), r"\.0+$", "")


def _has_padding(ids: pa.Array) -> bool:
    return bool(pc.any(pc.match_substring_regex(ids, "^0[0-9]")).as_py())


def _lacking(table: CaseTable, file: JoinedFile, present: Bools, of_interviews: bool) -> Findings:
    responded, name, ids = is_respondent(table.status), file.dataset.name, table.ids.texts
    lacking = np.flatnonzero(~present & (responded if of_interviews else table.status != Status.INELIGIBLE))
    unexpected = np.flatnonzero(present & ~responded & of_interviews)
    warnings = []
    if len(lacking):
        message = (
            f"{name} has no row for {counted(len(lacking), 'respondent' if of_interviews else 'case')} "
            f"({examples(ids, lacking)}), whose columns from it are blank. Add the rows, or check the ids."
        )
        warnings.append(Notice("case_not_joined", message))
    if len(unexpected):
        message = (
            f"{name} has a row for {counted(len(unexpected), 'case')} with no interview in the log "
            f"({examples(ids, unexpected)}). The log's status stands, which is right for a break-off; otherwise add "
            "the interview to the log."
        )
        warnings.append(Notice("interview_not_in_log", message))
    return Findings({"cases_not_joined": len(lacking), "interviews_not_in_log": len(unexpected)}, (), tuple(warnings))


def _with_no_call(file: JoinedFile, extra: Ints, of_interviews: bool, uncalled: Status | None, alike: str) -> Findings:
    counts = {
        "interviews_with_no_call": len(extra) * of_interviews,
        "listed_with_no_call": len(extra) * (not of_interviews),
    }
    if not len(extra):
        return Findings(counts)
    what = counted(len(extra), "row")
    found = f"{file.dataset.name} has {what} with no call in the log ({examples(file.ids, extra)})"
    if uncalled is not None and not alike and not of_interviews:
        return Findings(counts, (f"{found}, which got the status {uncalled.word}.",))
    done = "left out" if uncalled is None else f"given the status {uncalled.word}"
    message = (
        f"{found}, {done}; the first is at {place_of(file.dataset, int(extra[0]))}.{alike} "
        "If they are interviews, add their calls to the log."
    )
    if uncalled is None:
        message += " If they were issued and did not respond, pass --uncalled unknown."
    return Findings(counts, warnings=(Notice("no_call", message),))
