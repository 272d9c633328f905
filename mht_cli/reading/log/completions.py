"""A web or mail survey: a row for each case, with the time of its completion, if any."""

from collections.abc import Sequence
from contextlib import closing
from dataclasses import fields

import numpy as np
import pyarrow as pa

from mht_cli.arrays import Bools, Ints
from mht_cli.errors import InputError
from mht_cli.fieldwork.calls import is_respondent
from mht_cli.fieldwork.case_table import CaseColumn, CaseTable, Findings
from mht_cli.fieldwork.moments import Moments
from mht_cli.notice import Notice
from mht_cli.reading.columns.column import ColumnSet
from mht_cli.reading.columns.faults import Fault
from mht_cli.reading.columns.times.column import DateOrder, TimeColumn, are_numbers, sample_of
from mht_cli.reading.fields import small_number, visible
from mht_cli.reading.files.dataset import Batch, Request
from mht_cli.reading.files.header import matching_columns
from mht_cli.reading.files.source import Source
from mht_cli.reading.log.contacts import are_dates, given_contacts
from mht_cli.reading.log.copied import copied_columns
from mht_cli.reading.log.ids import IdColumn
from mht_cli.reading.log.layout import LogLayout
from mht_cli.reading.log.outcome_column import BLANK, NO, outcome_column, outcome_not_named
from mht_cli.reading.log.rows import checked, examples, place_of, refuse_repeat
from mht_cli.sampling.status import Status
from mht_cli.wording import counted, quoted

_FEW_COMPLETIONS = 5
_NO_TIME = Fault("but the outcome is an interview", "give it its time, without which its attempts are unknown.")
_ONE_ROW = "with --completed a case has one row. Keep its first completion, and remove the others."


class _CompletionColumn(TimeColumn):
    def _if_absent(self) -> str:
        return (
            "name the right column with --completed. If it is in a file of responses, give that file first, and "
            "--join the list with --uncalled unknown."
        )


def read_completions(source: Source, layout: LogLayout) -> tuple[CaseTable, Findings]:
    dataset = source.dataset(layout.names)
    wanted, order = ColumnSet(dataset, source.options), DateOrder(dataset, layout.date_order)
    id_column = IdColumn(wanted, layout.id, "--id")
    outcome = outcome_column(wanted, layout.outcome, layout.codes, yes_or_no=True) if layout.outcome else None
    dates = [contact for contact in layout.contacts if not matching_columns(dataset.header, contact)]
    times: list[TimeColumn] = [_CompletionColumn(wanted, layout.completed or "", "--completed", order)]
    times += [TimeColumn(wanted, name, "--contacts", order) for name in layout.contacts if name not in dates]
    as_numbers = _are_numbers(wanted, times, dates)
    for column in times:
        column.as_numbers, column.as_clock = as_numbers, False

    def read(batch: Batch) -> tuple[pa.Array, Ints, list[Moments]]:
        moments = [column.read(batch) for column in times]
        stated = outcome.read(batch, needed=False) if outcome else np.full(len(batch), BLANK)
        times[0].refuse(batch, (stated >= 0) & is_respondent(stated) & ~moments[0].known, _NO_TIME)
        return id_column.read(batch), stated.astype(np.int64), moments

    some_ids, some_stated, some_moments = zip(*checked(wanted, read), strict=True)
    ids, stated = pa.concat_arrays(some_ids), np.concatenate(some_stated)
    refuse_repeat(dataset, ids, lambda row: f"the id {quoted(ids[row].as_py())}", _ONE_ROW)
    completed, *own = (_joined(parts) for parts in zip(*some_moments, strict=True))
    shared = given_contacts(dates, as_numbers, layout.date_order, order, dataset)

    # A web survey's export stamps the unfinished responses too, and AAPOR counts a break-off as a refusal.
    stated = np.where(stated == NO, np.where(completed.known, Status.REFUSAL, BLANK), stated)
    # A completion disproves a noncontact, but a break-off or a case that was screened out has a time too.
    is_open = np.isin(stated, (BLANK, Status.NONCONTACT, Status.UNKNOWN))
    status = np.where(completed.known & is_open, Status.INTERVIEW, np.where(stated == BLANK, Status.UNKNOWN, stated))
    responded = is_respondent(status)
    received = sum((contact.at_or_before(completed) for contact in (*own, *shared)), np.zeros(len(ids), np.int64))
    # Reminders on given dates go to those who have not yet responded.
    sent = sum((~responded | contact.at_or_before(completed) for contact in shared), np.zeros(len(ids), np.int64))
    sent += sum(contact.known for contact in own)
    early = np.flatnonzero(responded & (received == 0))
    if len(early) == responded.sum() > 1:
        raise InputError(
            f"{dataset.name}, {place_of(dataset, int(early[0]))}: this completion and all the others come before the "
            "first contact.",
            "check the dates in --contacts, which begin with the invitation.",
        )

    columns, findings = copied_columns(wanted, layout.drop)
    attempts = np.where(responded, np.maximum(received, 1), 0)
    named = CaseColumn(visible(dataset.header[id_column.position]), ids, dataset.name)
    findings += Findings(notes=order.notes(), warnings=tuple(each for column in times for each in column.warnings()))
    findings += _oddities(ids, early, np.flatnonzero(completed.known & ~responded), int((~responded).sum()))
    if len(layout.contacts) > 1:
        findings += _all_late(received[responded] == len(layout.contacts))
    if outcome is None:
        findings += Findings(warnings=outcome_not_named((column.name for column in columns), "time of completion"))
    return CaseTable(named, status, attempts, np.maximum(sent, attempts), tuple(columns), len(shared)), findings


def _are_numbers(wanted: ColumnSet, times: Sequence[TimeColumn], dates: Sequence[str]) -> bool:
    """As when everything is in days from the start of fieldwork."""
    sample: list[str] = []
    with closing(wanted.dataset.batches([Request(column.position, column.use) for column in times])) as batches:
        for batch in batches:
            if sample := [text for texts in batch.arrays for text in sample_of(texts)]:
                break
    sample += dates
    numbers = [text for text in sample if small_number(text) is not None]
    return are_numbers(sample) and not any(are_dates([text]) for text in numbers[:3] + numbers[-3:])


def _joined(parts: Sequence[Moments]) -> Moments:
    return Moments(*(np.concatenate([getattr(part, field.name) for part in parts]) for field in fields(Moments)))


def _all_late(after_all: Bools) -> Findings:
    if len(after_all) < _FEW_COMPLETIONS or not after_all.all():
        return Findings()
    message = "Every completion comes after the last contact, so all have the same attempts. Check --contacts."
    return Findings(warnings=(Notice("completed_after_contacts", message),))


def _oddities(ids: pa.Array, early: Ints, overruled: Ints, nonrespondents: int) -> Findings:
    notes, warnings = [], []
    if len(early):
        message = (
            f"Found {counted(len(early), 'completion')} before the first contact ({examples(ids, early)}), and gave "
            "each 1 attempt. Remove any that were tests; if a date stands for no completion, name it in --na-values."
        )
        warnings.append(Notice("completed_before_contact", message))
    if len(overruled):
        notes.append(
            f"The outcome stands for {counted(len(overruled), 'case')} with a time of completion but no interview "
            f"({examples(ids, overruled)})."
        )
    if not nonrespondents:
        notes.append(
            "Every case in the file responded. To add those who did not, --join the list with --uncalled unknown."
        )
    return Findings({"completions_before_first_contact": len(early)}, tuple(notes), tuple(warnings))
