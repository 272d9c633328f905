"""Results as CSV that a spreadsheet will not run."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence

FORMULA = r"^([\t\r]|\s*[=+\-@])"
PLAIN_NUMBER = r"^[+-]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][+-]?[0-9]+)?$"


def csv_table(rows: Sequence[Mapping[str, object]]) -> bytes:
    """A key that some rows lack is blank in them."""
    header = list(dict.fromkeys(key for row in rows for key in row))
    return csv_bytes([header, *([row.get(key) for key in header] for row in rows)])


def csv_bytes(rows: Iterable[Sequence[object]], escape_formulas: bool = True) -> bytes:
    lines = []
    for row in rows:
        text = io.StringIO()
        # The writer quotes the characters of its line ending, and a lone carriage return needs quotes too.
        csv.writer(text, lineterminator="\r\n").writerow(map(_as_text, row) if escape_formulas else row)
        lines.append(text.getvalue()[:-2] + "\n")
    return "".join(lines).encode(errors="backslashreplace")


def _as_text(cell: object) -> object:
    is_formula = isinstance(cell, str) and re.match(FORMULA, cell) and not re.fullmatch(PLAIN_NUMBER, cell)
    return f"'{cell}" if is_formula else cell
