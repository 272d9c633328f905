"""Columns that are passed on to the table of cases, so that they mean there what they meant in their own file."""

from collections.abc import Sequence

import pyarrow as pa

from mht_cli.errors import InputError
from mht_cli.fieldwork.case_table import MADE_COLUMNS, CaseColumn, Findings
from mht_cli.labels import label_key
from mht_cli.reading.columns.column import ColumnSet
from mht_cli.reading.fields import is_blank, visible
from mht_cli.reading.files.dataset import Batch, Request, Use
from mht_cli.reading.files.header import matching_columns
from mht_cli.reading.log.ids import is_empty, trimmed
from mht_cli.reading.log.respelling import decimal_mark, fit_for_csv
from mht_cli.reading.log.rows import as_argument
from mht_cli.wording import listed, quoted


def copied_columns(wanted: ColumnSet, dropped: Sequence[str]) -> tuple[list[CaseColumn], Findings]:
    """Those that have no role, each with a value for every row. A declared missing value becomes a blank."""
    dataset = wanted.dataset
    unwanted = {position for name in dropped for position in matching_columns(dataset.header, name)}
    requests = [Request(position, Use.LABEL) for position in other_positions(wanted) if position not in unwanted]
    batches: list[Batch] = list(dataset.batches(requests)) if requests else []
    codebooks = [dataset.codebook(request.position) for request in requests]
    has_labels = any(codebook.value_labels for codebook in codebooks)
    whole = dataset.whole_columns() if has_labels else None
    columns, notes, findings = [], [], Findings()
    read = [pa.concat_arrays([batch.arrays[at].cast(pa.string()) for batch in batches]) for at in range(len(requests))]
    mark = decimal_mark(read) if dataset.delimiter != "," else None
    for request, codebook, texts in zip(requests, codebooks, read, strict=True):
        name = visible(dataset.header[request.position])
        if not is_blank(name):
            fitted, found = fit_for_csv(dataset, request.position, texts, mark)
            stored = whole[request.position] if whole else None
            columns.append(CaseColumn(name, fitted, dataset.name, codebook, stored=stored))
            findings += found
        elif not is_empty(trimmed(texts)).all():
            notes.append(f"Left out column {request.position + 1} of {dataset.name}, which has no name.")
    return columns, findings + Findings(notes=tuple(notes))


def other_positions(wanted: ColumnSet) -> list[int]:
    used = {column.position for column in wanted.members}
    return [position for position in range(len(wanted.dataset.header)) if position not in used]


def refuse_clashes(id_name: str, present: Sequence[CaseColumn], new: Sequence[CaseColumn], flag: str) -> None:
    """Other commands match names whatever their case, and so do SPSS and SAS. `flag` leaves a new column out."""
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
        names = ",".join(dict.fromkeys(each.name for each, _ in clashes))
        remedy = f"leave it out with {flag} {as_argument(names)}, or rename it in {column.origin}."
        if flag == "--drop" and label_key(column.name) == "status":
            remedy = f"if it says who responded, pass --outcome {column.name}; otherwise {remedy}"
        raise InputError(
            f"{column.origin}, header line: the column {quoted(column.name)} clashes with one of that name that "
            f"{other}.{more}",
            remedy if flag else f"rename it in {column.origin}, or leave it out of --keep.",
        )
