"""A table of cases as CSV, as typed columns, and in brief."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from mht_cli.fieldwork.case_table import CaseColumn, CaseTable
from mht_cli.output.csv_columns import csv_lines
from mht_cli.output.csv_text import csv_bytes
from mht_cli.variables.codebook import Codebook
from mht_cli.variables.column import Column
from mht_cli.wording import counted

if TYPE_CHECKING:
    from mht_cli.output.terminal import Block

_VALUES_AT_ONCE = 1_000_000


def case_csv(columns: Sequence[CaseColumn], escape_formulas: bool) -> Iterator[bytes]:
    yield csv_bytes([[column.name for column in columns]], escape_formulas)
    step = max(1, _VALUES_AT_ONCE // len(columns))
    for first in range(0, len(columns[0].texts), step):
        texts = [column.texts[first : first + step] for column in columns]
        plain = None if escape_formulas else _unquoted(texts)
        yield plain or csv_lines(texts, np.empty((len(texts[0]), 0)), escape_formulas)


def _unquoted(texts: Sequence[pa.Array]) -> bytes | None:
    """The fast way; None if any text needs quotes."""
    sink, options = pa.BufferOutputStream(), pyarrow.csv.WriteOptions(include_header=False, quoting_style="none")
    try:
        pyarrow.csv.write_csv(pa.Table.from_arrays(texts, list(map(str, range(len(texts))))), sink, options)
    except pa.ArrowInvalid:
        return None
    return bytes(sink.getvalue())


def case_dataset(columns: Sequence[CaseColumn], with_codes: bool) -> list[Column]:
    """For a format with types. Without codes, a labelled column is categorical, and a missing code is blank."""
    ids, *others = columns
    typed = [replace(each.stored, name=each.name) if with_codes and each.stored else _typed(each) for each in others]
    return [Column(ids.name, pa.chunked_array([ids.texts])), *typed]


def _typed(column: CaseColumn) -> Column:
    codebook, texts = column.codebook, column.texts
    order = [text for text in dict.fromkeys([*codebook.value_labels.values(), *codebook.categories]) if text]
    if not order or not set(texts.unique().to_pylist()) <= {"", *order}:
        return Column(column.name, pa.chunked_array([texts]), Codebook(codebook.label), decimal=".")
    categories = pa.DictionaryArray.from_arrays(pc.index_in(texts, pa.array(order)), order)
    return Column(column.name, pa.chunked_array([categories]), Codebook(codebook.label, categories=tuple(order)))


def lost_codes_notes(columns: Sequence[CaseColumn]) -> list[str]:
    files = " and ".join(dict.fromkeys(column.origin for column in columns if column.codebook.value_labels))
    note = (
        f"Wrote the value labels of {files} in place of their codes, and missing codes as blanks. "
        "A .sav, .dta or .parquet file for -o keeps the codes and their order."
    )
    return [note] if files else []


def case_note(table: CaseTable) -> str:
    statuses = ", ".join(f"{count:,} {word}" for word, count in table.statuses.items() if count)
    most = int(table.attempts.max())
    efforts = f" The most attempts: {most} until an interview, {table.calls_made.max()} in all." if most else ""
    return f"{counted(len(table), 'case')}: {statuses}.{efforts}"


def case_blocks(table: CaseTable, columns: Sequence[CaseColumn], remarks: Sequence[str]) -> list["Block"]:
    from mht_cli.output import terminal

    rows = [[word, f"{count:,}", f"{count / len(table):.1%}"] for word, count in table.statuses.items() if count]
    names = ", ".join(column.name for column in columns)
    title = f"{counted(len(table), 'case')}, unweighted"
    return [*terminal.table(title, ["status", "cases", "share"], rows), f"Columns: {names}.", *remarks]
