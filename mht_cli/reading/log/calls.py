"""A call log: a row for each call, in any order."""

import re
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pyarrow as pa

from mht_cli.fieldwork.calls import CallHistories, Calls, is_respondent, settle_calls
from mht_cli.fieldwork.case_table import CaseColumn, CaseTable, Findings
from mht_cli.notice import Notice
from mht_cli.reading.columns.column import ColumnSet
from mht_cli.reading.fields import is_blank, visible
from mht_cli.reading.files.dataset import Batch
from mht_cli.reading.files.source import Source
from mht_cli.reading.log.call_time import CallTime
from mht_cli.reading.log.copied import other_positions
from mht_cli.reading.log.ids import IdColumn
from mht_cli.reading.log.kept import KeptColumn
from mht_cli.reading.log.layout import LogLayout
from mht_cli.reading.log.numbering import Numbering
from mht_cli.reading.log.outcome_column import outcome_column
from mht_cli.reading.log.rows import checked, examples
from mht_cli.reading.log.spool import open_spool
from mht_cli.wording import counted, listed

_SHARE_CALLED_AGAIN = 0.25
_LIKELY_TIME = re.compile("time|date|day|when|attempt|call", re.IGNORECASE)


def read_calls(source: Source, layout: LogLayout) -> tuple[CaseTable, Findings]:
    dataset = source.dataset(layout.names)
    wanted = ColumnSet(dataset, source.options)
    ids = IdColumn(wanted, layout.id, "--id")
    outcome = outcome_column(wanted, layout.outcome or "outcome", layout.codes)
    time = CallTime(wanted, layout)
    kept = [KeptColumn(wanted, name) for name in layout.keep]
    cases = Numbering()

    def read(batch: Batch) -> Calls:
        case = beside.submit(cases.numbers, ids.read(batch))
        status, when = outcome.read(batch), time.read(batch)
        for column in kept:
            column.add(batch, case.result())
        return Calls(case.result(), status, when)

    with open_spool() as spool, ThreadPoolExecutor(1) as beside:
        for calls in checked(wanted, read):
            spool.add(calls)
        sorting = beside.submit(cases.in_order)
        histories = settle_calls(spool.calls, len(cases))

    names, order = sorting.result()
    histories = histories.take(order)
    copies = [column.column(order) for column in kept]
    table = CaseTable(
        CaseColumn(visible(dataset.header[ids.position]), names, dataset.name),
        histories.status,
        histories.attempts,
        histories.calls_made,
        tuple(column for column, _ in copies),
    )
    findings = time.findings() + _oddities(histories, names, _doubt(layout, time)) + _left_out(wanted, layout)
    return table, sum((found for _, found in copies), findings)


def _doubt(layout: LogLayout, time: CallTime) -> str:
    """What many calls after an interview would suggest."""
    if not layout.time:
        return "it may not be in the order of time. If so, attempts are too low: pass --time."
    named = f"{layout.time[0]} may not give the order of time. If so, attempts are too low: name the calls' dates."
    return "" if time.has_dates else named


def _left_out(wanted: ColumnSet, layout: LogLayout) -> Findings:
    headings = (wanted.dataset.header[position] for position in other_positions(wanted))
    if not (names := [visible(heading) for heading in headings if not is_blank(heading)]):
        return Findings()
    note = f"Left out {listed(names)} of the log. --keep takes those that describe the case."
    if not layout.time and any(map(_LIKELY_TIME.search, names)):
        note += " Calls were taken in the file's order; --time takes a column that gives theirs."
    return Findings(notes=(note,))


def _oddities(histories: CallHistories, ids: pa.Array, doubt: str) -> Findings:
    responded = is_respondent(histories.status)
    called_again, tied = np.flatnonzero(histories.calls_after), np.flatnonzero(histories.calls_tied)
    repeated, doubtful = (
        np.flatnonzero(histories.repeated),
        np.flatnonzero(responded & histories.ever_ineligible),
    )
    counts = {
        "calls": int(histories.calls_made.sum()),
        "calls_after_interview": int(histories.calls_after.sum()),
        "calls_at_time_of_interview": int(histories.calls_tied.sum()),
        "converted_refusals": int((responded & histories.ever_refused).sum()),
        "repeated_interviews": len(repeated),
        "interviewed_but_ineligible": len(doubtful),
    }
    notes, warnings = [], []
    after = f"{counted(counts['calls_after_interview'], 'call')} after an interview"
    if doubt and len(called_again) > max(_SHARE_CALLED_AGAIN * (responded & (histories.calls_made > 1)).sum(), 4):
        warnings.append(Notice("calls_out_of_order", f"The file has {after}, so {doubt}"))
    elif len(called_again):
        notes.append(f"Counted {after} in calls_made, but not in attempts ({examples(ids, called_again)}).")
    if len(tied):
        calls = counted(counts["calls_at_time_of_interview"], "call")
        notes.append(
            f"Counted {calls} with the same time as the interview as coming before it ({examples(ids, tied)})."
        )
    if len(repeated):
        message = (
            f"There is more than one complete interview for {counted(len(repeated), 'case')} "
            f"({examples(ids, repeated)}), and the first was used. If the log repeats rows, remove the copies, which "
            "make attempts too high."
        )
        warnings.append(Notice("repeated_interview", message))
    if len(doubtful):
        message = (
            f"There is both an interview and an ineligible outcome for {counted(len(doubtful), 'case')} "
            f"({examples(ids, doubtful)}), and the interview counts. If it was withdrawn, change its outcome."
        )
        warnings.append(Notice("interviewed_but_ineligible", message))
    return Findings(counts, tuple(notes), tuple(warnings))
