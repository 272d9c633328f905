"""Columns that are passed on to the table of cases, so that they mean there what they meant in their own file."""

from collections.abc import Mapping, Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mht_cli.errors import InputError
from mht_cli.fieldwork.case_table import MADE_COLUMNS, CaseColumn, Findings
from mht_cli.labels import label_key
from mht_cli.notice import Notice
from mht_cli.reading.columns.column import ColumnSet
from mht_cli.reading.columns.number_parser import NumberParser
from mht_cli.reading.fields import MissingValues, is_blank, is_top_code, says_no_answer, small_number, visible
from mht_cli.reading.files.dataset import Batch, Dataset, Request, Use
from mht_cli.reading.files.header import matching_columns
from mht_cli.reading.files.options import FileOptions
from mht_cli.reading.log.ids import is_empty, trimmed
from mht_cli.reading.log.rows import as_argument
from mht_cli.wording import listed, quoted

_NUMBER_OR_NONE = r"^([+\-\x{2212}]?[0-9][0-9.,' \x{a0}\x{202f}]*([eE][+-]?[0-9]+)?|NA|\.|)$"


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
    for number, request in enumerate(requests):
        name = visible(dataset.header[request.position])
        texts = pa.concat_arrays([batch.arrays[number].cast(pa.string()) for batch in batches])
        if not is_blank(name):
            texts, found = fit_for_csv(dataset, request.position, texts)
            stored = whole[request.position] if whole else None
            columns.append(CaseColumn(name, texts, dataset.name, codebooks[number], stored=stored))
            findings += found
        elif not is_empty(trimmed(texts)).all():
            notes.append(f"Left out column {request.position + 1} of {dataset.name}, which has no name.")
    return columns, findings + Findings(notes=tuple(notes))


def other_positions(wanted: ColumnSet) -> list[int]:
    used = {column.position for column in wanted.members}
    return [position for position in range(len(wanted.dataset.header)) if position not in used]


def fit_for_csv(dataset: Dataset, position: int, texts: pa.Array) -> tuple[pa.Array, Findings]:
    if labels := dataset.codebook(position).value_labels:
        return _with_scale_as_numbers(texts, labels), Findings()
    return _with_decimal_points(dataset, position, texts)


def _with_scale_as_numbers(texts: pa.Array, labels: Mapping[str, str]) -> pa.Array:
    """Where most values are bare numbers, so are a labelled end of the scale and a top code. "Refused" stays a word."""
    distinct = texts.dictionary_encode()
    spellings, code_of = distinct.dictionary.to_pylist(), {label: code for code, label in labels.items()}
    bare = [number for text in spellings if text not in code_of and (number := small_number(text)) is not None]
    if len(bare) <= len(code_of.keys() & spellings) or len(code_of) < len(labels):
        return texts
    least, most = min(bare), max(bare)

    def shown(text: str) -> str:
        number = small_number(code_of.get(text, ""))
        if number is None or says_no_answer(text) or number < min(least, 0):
            return text
        return code_of[text] if least - 1 <= number <= most + 1 or is_top_code(text) else text

    return pa.array([shown(text) if text in code_of else text for text in spellings]).take(distinct.indices)


def _with_decimal_points(dataset: Dataset, position: int, texts: pa.Array) -> tuple[pa.Array, Findings]:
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
