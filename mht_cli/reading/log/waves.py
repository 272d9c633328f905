"""A panel with a row for each unit and wave."""

import re
from collections.abc import Sequence

import numpy as np
import pyarrow as pa

from mht_cli.arrays import Floats, Ints
from mht_cli.errors import InputError
from mht_cli.fieldwork.calls import is_respondent
from mht_cli.fieldwork.case_table import CaseColumn, CaseTable, Findings
from mht_cli.labels import label_key
from mht_cli.limits import MAX_EFFORT
from mht_cli.notice import Notice
from mht_cli.reading.buffers import to_numpy
from mht_cli.reading.columns.column import Column, ColumnSet
from mht_cli.reading.columns.faults import Fault
from mht_cli.reading.fields import small_number, visible
from mht_cli.reading.files.dataset import Batch, Dataset, Use
from mht_cli.reading.files.header import find_column
from mht_cli.reading.files.source import Source
from mht_cli.reading.log.call_time import CallTime
from mht_cli.reading.log.copied import copied_columns
from mht_cli.reading.log.ids import IdColumn, is_empty, trimmed
from mht_cli.reading.log.layout import LogLayout
from mht_cli.reading.log.numbering import Numbering
from mht_cli.reading.log.outcome_column import NO, outcome_column, outcome_not_named
from mht_cli.reading.log.rows import checked, place_of, refuse_repeat
from mht_cli.reading.log.wave_order import wave_keys
from mht_cli.sampling.status import Status
from mht_cli.wording import counted, listed, quoted

_NO_WAVE = Fault("", "give the row its wave, or remove the row.")
_NAME_KEPT = "name the right column with --keep."
_ONE_ROW = "with --wave a unit has one row in each wave. Keep the one with its final outcome."


class _WaveColumn(Column):
    use = Use.NUMBER

    def read(self, batch: Batch) -> pa.Array:
        waves = trimmed(self.texts(batch))
        self.refuse(batch, is_empty(waves), _NO_WAVE)
        return waves


def read_waves(source: Source, layout: LogLayout) -> tuple[CaseTable, Findings]:
    dataset = source.dataset(layout.names)
    wanted = ColumnSet(dataset, source.options)
    id_column, wave_column = IdColumn(wanted, layout.id, "--id"), _WaveColumn(wanted, layout.wave or "", "--wave")
    outcome = outcome_column(wanted, layout.outcome, layout.codes, yes_or_no=True) if layout.outcome else None
    time, units = CallTime(wanted, layout), Numbering()

    def read(batch: Batch) -> tuple[Ints, pa.Array, Ints, Floats]:
        stated = outcome.read(batch) if outcome else np.full(len(batch), Status.INTERVIEW)
        unit = units.numbers(id_column.read(batch)).astype(np.int64)
        return unit, wave_column.read(batch), np.where(stated == NO, Status.OTHER, stated), time.read(batch)

    some_units, some_waves, some_stated, some_times = zip(*checked(wanted, read), strict=True)
    unit, stated = np.concatenate(some_units), np.concatenate(some_stated)
    waves, wave, findings = _ordered(dataset, pa.concat_arrays(some_waves), np.concatenate(some_times), layout)
    ids, order = units.in_order()

    def describe(row: int) -> str:
        return f"the id {quoted(units.texts()[unit[row]].as_py())} in wave {quoted(waves[wave[row]])}"

    refuse_repeat(dataset, unit * len(waves) + wave, describe, _ONE_ROW)
    rows = np.full((len(ids), len(waves)), -1)
    rows[unit, wave] = np.arange(len(unit))
    rows = rows[order]
    answered = (rows >= 0) & is_respondent(stated[rows])
    latest = _last(rows, rows >= 0)
    # A unit that became ineligible is not issued again.
    status = np.where((rows[:, -1] >= 0) | (stated[latest] == Status.INELIGIBLE), stated[latest], Status.NONCONTACT)

    headings = ["wave_" + re.sub(r"\W+", "_", name) for name in waves]
    marks = [pa.array(["0", "1"]).take(each.astype(np.int8)) for each in answered.T]
    columns = [CaseColumn(name, texts, dataset.name, filler="0") for name, texts in zip(headings, marks, strict=True)]
    others, found = copied_columns(wanted, layout.drop)
    kept = {visible(dataset.header[find_column(dataset, name, _NAME_KEPT)]) for name in layout.keep}
    copies = [_of_units(column, rows, column.name in kept) for column in others]
    changing = [column.name for column, changes in copies if changes]
    table = CaseTable(
        CaseColumn(visible(dataset.header[id_column.position]), ids, dataset.name),
        status,
        np.zeros(len(ids), dtype=np.int64),
        (rows >= 0).sum(axis=1),
        (*columns, *(column for column, _ in copies)),
    )
    notes = _notes(headings, changing, int((rows < 0).sum()), outcome is not None)
    warnings = () if outcome else outcome_not_named((column.name for column in others), "row")
    return table, findings + time.findings() + found + Findings({"waves": len(waves)}, notes, warnings)


def _ordered(dataset: Dataset, texts: pa.Array, times: Floats, layout: LogLayout) -> tuple[list[str], Ints, Findings]:
    """The waves in order, and each row's place among them."""
    distinct = texts.dictionary_encode()
    spellings, which = distinct.dictionary.to_pylist(), to_numpy(distinct.indices, np.int32)
    names: dict[float | str, str] = {}
    spelled = [names.setdefault(_wave_key(text), text) for text in spellings]
    waves = list(names.values())
    if len(waves) > MAX_EFFORT:
        raise InputError(
            f"{dataset.name}: {layout.wave} has more than {MAX_EFFORT} different values ({listed(waves[:3])}, ...), "
            "which is the limit for --wave.",
            "name the column that numbers the waves.",
        )
    wave = np.array([waves.index(name) for name in spelled])[which]

    def place(number: int) -> str:
        return f"{dataset.name}, {place_of(dataset, int(np.argmax(wave == number)))}: {layout.wave}"

    keys = None if layout.time else wave_keys(waves, layout.date_order, place)
    is_guess = keys is None and not layout.time and len(waves) > 1
    if keys is None:
        keys = np.array([np.median(times[wave == number]) for number in range(len(waves))])
    order = np.argsort(keys, kind="stable")
    waves = [waves[number] for number in order]
    message = (
        f"The waves' names do not give their order, so it was taken from the file: {listed(waves)}. "
        "If that is wrong, number the waves, or name a column of dates with --time."
    )
    return waves, np.argsort(order)[wave], Findings(warnings=(Notice("wave_order_guessed", message),) * is_guess)


def _wave_key(text: str) -> float | str:
    number = small_number(text)
    return number if number is not None and number.is_integer() else label_key(text)


def _last(rows: Ints, present: np.ndarray) -> Ints:
    """Each unit's row in the last wave in which it is present; -1 if there is none."""
    waves = rows.shape[1] - 1 - np.argmax(present[:, ::-1], axis=1)
    return np.where(present.any(axis=1), rows[np.arange(len(rows)), waves], -1)


def _of_units(column: CaseColumn, rows: Ints, is_kept: bool) -> tuple[CaseColumn, bool]:
    """A column that changes between waves is the last wave's. One that never does is filled in from any wave."""
    tidy = trimmed(column.texts)
    values, filled = to_numpy(tidy.dictionary_encode().indices, np.int32), (rows >= 0) & ~is_empty(tidy)[rows]
    if is_kept:
        return column.take(_last(rows[:, ::-1], filled[:, ::-1])), False
    latest = _last(rows, filled)
    changes = bool((filled & (values[rows] != values[latest][:, None])).any())
    return column.take(rows[:, -1] if changes else latest), changes


def _notes(headings: Sequence[str], changing: Sequence[str], absent: int, has_outcome: bool) -> tuple[str, ...]:
    notes = [f"Other commands read the waves with --status status --wave-columns {','.join(headings)}."]
    if not has_outcome:
        notes.append(
            "Without --outcome every row counts as an interview. To add the units that never responded, --join the "
            "list with --uncalled noncontact."
        )
    elif absent:
        notes.append(f"Counted {counted(absent, 'missing row')} of a unit in a wave as no response.")
    if changing:
        notes.append(
            f"Took {listed(changing)} from the last wave, since the values change between waves. For a design weight "
            "or a frame variable, --keep takes each unit's first value."
        )
    return tuple(notes)
