"""A table of cases as CSV, as a data frame, and in brief."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from mht_cli.fieldwork.case_table import CaseTable
from mht_cli.output.csv_columns import csv_lines
from mht_cli.output.csv_text import csv_bytes
from mht_cli.wording import counted

if TYPE_CHECKING:
    import pandas

    from mht_cli.output.terminal import Block

_VALUES_AT_ONCE = 1_000_000
_WHOLE = r"^(0|-?[1-9][0-9]{0,17})$"
_DECIMAL = r"^-?(0|[1-9][0-9]{0,14})(\.[0-9]+)?([eE][+-]?[0-9]{1,2})?$"


def case_csv(table: CaseTable, escape_formulas: bool = False) -> Iterator[bytes]:
    columns = table.all_columns()
    yield csv_bytes([[column.name for column in columns]], escape_formulas)
    step = max(1, _VALUES_AT_ONCE // len(columns))
    for first in range(0, len(table), step):
        texts = [column.texts[first : first + step] for column in columns]
        plain = None if escape_formulas else _unquoted(texts)
        yield plain or csv_lines(texts, np.empty((len(texts[0]), 0)), escape_formulas)


def _unquoted(texts: Sequence[pa.Array]) -> bytes | None:
    """The fast way; None if any text needs quotes."""
    sink, options = pa.BufferOutputStream(), pyarrow.csv.WriteOptions(include_header=False, quoting_style="none")
    try:
        pyarrow.csv.write_csv(pa.table(list(texts), list(map(str, range(len(texts))))), sink, options)
    except pa.ArrowInvalid:
        return None
    return bytes(sink.getvalue())


def case_frame(table: CaseTable) -> "pandas.DataFrame":
    import pandas

    ids, *others = table.all_columns()
    arrays = [ids.texts, *(_typed(column.texts) for column in others)]
    names = [column.name for column in (ids, *others)]
    frame: pandas.DataFrame = pa.table(arrays, names).to_pandas(types_mapper={pa.int64(): pandas.Int64Dtype()}.get)
    return frame


def _typed(texts: pa.Array) -> pa.Array:
    """Numbers where nothing is lost by it: 007 stays text, and so do 1.1 and 1.10 in one column."""
    texts = pc.if_else(pc.equal(texts, ""), None, texts)
    distinct = texts.drop_null().unique()
    for pattern, kind in ((_WHOLE, pa.int64()), (_DECIMAL, pa.float64())):
        fits = pc.all(pc.match_substring_regex(distinct, pattern), min_count=0).as_py()
        if fits and len(distinct.cast(kind).unique()) == len(distinct):
            return texts.cast(kind)
    return texts


def case_note(table: CaseTable) -> str:
    statuses = ", ".join(f"{count:,} {word}" for word, count in table.statuses.items() if count)
    most = int(table.attempts.max())
    efforts = f" The most attempts: {most} until an interview, {table.calls_made.max()} in all." if most else ""
    return f"{counted(len(table), 'case')}: {statuses}.{efforts}"


def case_blocks(table: CaseTable, remarks: Sequence[str]) -> list["Block"]:
    from mht_cli.output import terminal

    rows = [[word, f"{count:,}", f"{count / len(table):.1%}"] for word, count in table.statuses.items() if count]
    names = ", ".join(column.name for column in table.all_columns())
    title = f"{counted(len(table), 'case')}, unweighted"
    return [*terminal.table(title, ["status", "cases", "share"], rows), f"Columns: {names}.", *remarks]
