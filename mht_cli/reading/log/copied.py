"""Columns that are passed on to the table of cases, so that they mean there what they meant in their own file."""

from collections.abc import Iterable, Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mht_cli.errors import InputError
from mht_cli.fieldwork.case_table import MADE_COLUMNS, CaseColumn, Findings
from mht_cli.labels import label_key
from mht_cli.notice import Notice
from mht_cli.reading.columns.column import ColumnSet
from mht_cli.reading.columns.number_parser import NumberParser
from mht_cli.reading.fields import MissingValues, is_blank, visible
from mht_cli.reading.files.dataset import Batch, Dataset, Request, Use
from mht_cli.reading.files.options import FileOptions
from mht_cli.reading.log.ids import is_empty, trimmed
from mht_cli.wording import listed, quoted

_NUMBER_OR_NONE = r"^([+\-\x{2212}]?[0-9][0-9.,' \x{a0}\x{202f}]*([eE][+-]?[0-9]+)?|NA|\.|)$"


def copied_columns(dataset: Dataset, positions: Iterable[int]) -> tuple[list[CaseColumn], Findings]:
    """Each with a value for every row. A labelled code becomes its label, and a declared missing value a blank."""
    requests = [Request(position, Use.LABEL_COPY) for position in positions]
    batches: list[Batch] = list(dataset.batches(requests)) if requests else []
    columns, notes, findings = [], [], Findings()
    for number, request in enumerate(requests):
        name = visible(dataset.header[request.position])
        texts = pa.concat_arrays([batch.arrays[number] for batch in batches])
        if not is_blank(name):
            texts, found = with_decimal_points(dataset, request.position, texts)
            columns.append(CaseColumn(name, texts, dataset.name, dataset.codebook(request.position)))
            findings += found
        elif not is_empty(trimmed(texts)).all():
            notes.append(f"Left out column {request.position + 1} of {dataset.name}, which has no name.")
    if any(column.codebook.value_labels for column in columns):
        notes.append(f"Took the labels of {dataset.name} in place of its codes, and its missing values as blanks.")
    return columns, findings + Findings(notes=tuple(notes))


def other_positions(wanted: ColumnSet) -> list[int]:
    used = {column.position for column in wanted.members}
    return [position for position in range(len(wanted.dataset.header)) if position not in used]


def with_decimal_points(dataset: Dataset, position: int, texts: pa.Array) -> tuple[pa.Array, Findings]:
    """Among semicolons 1,250 and 1.250 may mean the reverse of what they would among the commas of the output."""
    if dataset.delimiter == ",":
        return texts, Findings()
    tidy = trimmed(texts)
    has_marks = pc.any(pc.match_substring_regex(tidy, "[0-9][.,][0-9]")).as_py()
    if not has_marks or not pc.all(pc.match_substring_regex(tidy, _NUMBER_OR_NONE)).as_py():
        return texts, Findings()
    name = visible(dataset.header[position])
    parser = NumberParser(dataset, position, name, MissingValues(FileOptions(), name))
    try:
        values, missing = parser.read(texts)
    except InputError as doubt:
        message = f"{doubt.message} It was copied as it is: if you will use it as a number, {doubt.hint}"
        return texts, Findings(warnings=(Notice("decimal_mark_unclear", message),))
    if parser.mark != "," or (np.isnan(values) & ~missing).any():
        return texts, Findings()
    bare = pc.replace_substring_regex(tidy, r"[.' \x{a0}\x{202f}]", "")
    return pc.replace_substring(bare, ",", "."), Findings()


def refuse_clashes(id_name: str, present: Sequence[CaseColumn], new: Sequence[CaseColumn]) -> None:
    """Other commands match names whatever their case, and so do SPSS and SAS."""
    taken = dict.fromkeys(map(label_key, (id_name, *MADE_COLUMNS)), "mht cases writes")
    taken |= {label_key(column.name): f"comes from {column.origin}" for column in present}
    clashes = []
    for column in new:
        if label_key(column.name) in taken:
            clashes.append((column, taken[label_key(column.name)]))
        taken[label_key(column.name)] = "stands further left"
    if clashes:
        column, other = clashes[0]
        more = f" So do {listed([each.name for each, _ in clashes[1:]])}." if len(clashes) > 1 else ""
        raise InputError(
            f"{column.origin}, header line: the column {quoted(column.name)} clashes with one of that name that "
            f"{other}.{more}",
            f"rename it in {column.origin}, or remove it there.",
        )
