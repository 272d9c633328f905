"""Numbers that are copied into a table of cases must still be the same numbers there."""

from collections.abc import Mapping, Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mht_cli.errors import InputError
from mht_cli.fieldwork.case_table import Findings
from mht_cli.notice import Notice
from mht_cli.reading.columns.number_parser import NumberParser
from mht_cli.reading.fields import MissingValues, is_top_code, says_no_answer, small_number, visible
from mht_cli.reading.files.dataset import Dataset
from mht_cli.reading.files.options import FileOptions
from mht_cli.reading.log.ids import trimmed
from mht_cli.wording import quoted

_NUMBER_OR_NONE = r"^([+\-\x{2212}]?[0-9][0-9.,' \x{a0}\x{202f}]*([eE][+-]?[0-9]+)?|NA|\.|)$"
_EITHER_WAY = r"^([+\-\x{2212}]?([0-9]+|[1-9][0-9]{0,2}[.,][0-9]{3})|NA|\.|)$"
_EVIDENT = r"^ *-?(0[#][0-9]+|[0-9]+[#]([0-9]{1,2}|[0-9]{4,})) *$"
_ROWS_OF_EVIDENCE = 1000
_NOT_A_DIGIT_OR_COMMA = r"[.' \x{a0}\x{202f}]"


def decimal_mark(columns: Sequence[pa.Array]) -> str | None:
    """The one that a file's first rows show, if they show only one."""
    starts = [texts[:_ROWS_OF_EVIDENCE] for texts in columns]
    shown = [
        mark
        for mark in ".,"
        if any(pc.any(pc.match_substring_regex(texts, _EVIDENT.replace("#", mark))).as_py() for texts in starts)
    ]
    return shown[0] if len(shown) == 1 else None


def fit_for_csv(dataset: Dataset, position: int, texts: pa.Array, mark: str | None = None) -> tuple[pa.Array, Findings]:
    """`mark` is the decimal mark of the file's other columns."""
    if labels := dataset.codebook(position).value_labels:
        return _with_scale_as_numbers(texts, labels), Findings()
    return _with_decimal_points(dataset, position, texts, mark)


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


def _with_decimal_points(
    dataset: Dataset, position: int, texts: pa.Array, mark: str | None
) -> tuple[pa.Array, Findings]:
    """Among semicolons 1,250 and 1.250 may mean the reverse of what they would among the commas of the output."""
    if dataset.delimiter == ",":
        return texts, Findings()
    tidy = trimmed(texts)
    has_marks = pc.any(pc.match_substring_regex(tidy, "[0-9][.,][0-9]")).as_py()
    if not has_marks or not pc.all(pc.match_substring_regex(tidy, _NUMBER_OR_NONE)).as_py():
        return texts, Findings()
    name = visible(dataset.header[position])
    if pc.all(pc.match_substring_regex(tidy, _EITHER_WAY)).as_py():
        points = tidy.filter(pc.match_substring_regex(tidy, "[0-9][.]"))
        if mark == "." or (mark is None and dataset.delimiter != ";"):
            return texts, Findings()
        if mark is None and len(points):
            message = (
                f"In {dataset.name}, {name} has {quoted(points[0].as_py())}, and nothing shows whether that point "
                "separates decimals or thousands. It was taken for a decimal point. If that is wrong, save the column "
                "without thousands separators."
            )
            return texts, Findings(warnings=(Notice("decimal_mark_unclear", message),))
    else:
        parser = NumberParser(dataset, position, name, MissingValues(FileOptions(), name))
        try:
            values, missing = parser.read(texts)
        except InputError:
            return texts, Findings()  # Whatever reads it as a number will say why it cannot.
        if parser.mark != "," or (np.isnan(values) & ~missing).any():
            return texts, Findings()
    return pc.replace_substring(pc.replace_substring_regex(tidy, _NOT_A_DIGIT_OR_COMMA, ""), ",", "."), Findings()
