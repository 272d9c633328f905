"""The rows that a web survey's export puts between its column names and its data: question texts, and identifiers."""

import re
from collections.abc import Sequence

from mht_cli.errors import UsageError
from mht_cli.reading.fields import is_blank, is_top_code, small_number
from mht_cli.wording import counted, quoted

Row = Sequence[str]

MAX_HEADER_ROWS = 20
_MOST_GUESSED = 3
_ENOUGH_ROWS = 5
_IDENTIFIER = re.compile(r'\s*\{\s*["\']ImportId["\']')
_ANSWER_KINDS = {"Response", "Open-Ended Response"}
_DATE = re.compile(r"\s*[0-9]{1,4}[-/.][0-9]{1,2}[-/.][0-9]{1,4}")
_NO_VALUE = re.compile(r"\W*(n\W?a[nt]?|null|none|missing|unknown|refus\w*|d\W?k|don.?t know|no answer|\w?)\W*", re.I)


def check_header_rows(given: object) -> None:
    if given is not None and not (type(given) is int and 1 <= given <= MAX_HEADER_ROWS):
        raise UsageError(
            f"--header-rows is {given!r}.", f"give a number from 1 to {MAX_HEADER_ROWS}; the row of names counts as 1."
        )


def extra_header_rows(header: Row, rows: Sequence[Row], given: int | None) -> int:
    """How many of the rows under the names belong to the header. Skipping a unit is worse than refusing a file."""
    if given is not None:
        return min(given - 1, len(rows))
    for at, row in enumerate(rows[:_MOST_GUESSED]):
        if 2 * sum(bool(_IDENTIFIER.match(cell)) for cell in row) > len(row):
            return at + 1
    data = rows[_MOST_GUESSED:] if len(rows) >= _MOST_GUESSED + _ENOUGH_ROWS else rows[1:]
    extra = 0
    while extra < min(_MOST_GUESSED, len(rows) - len(data)) and _describes(header, rows[extra], data):
        extra += 1
    return extra


def question_texts(header: Row, extra: Sequence[Row]) -> tuple[str, ...]:
    """A label for each column, from the first extra row."""
    texts = [*(extra[0] if extra else ()), *[""] * len(header)]
    return tuple(
        "" if _IDENTIFIER.match(text) or text in (*_ANSWER_KINDS, heading) else " ".join(text.split())
        for heading, text in zip(header, texts, strict=False)
    )


def skipped_note(name: str, extra: Sequence[Row], guessed: bool) -> str:
    example = max(extra[0], key=len)
    undo = " If that is data, pass --header-rows 1." if guessed else ""
    return (
        f"Skipped {counted(len(extra), 'row')} under the header of {name}, with text such as {quoted(example)}.{undo}"
    )


def _describes(header: Row, row: Row, data: Sequence[Row]) -> bool:
    """It has no value that a unit could have, and something that shows it to be about the columns."""
    filled = [at for at, cell in enumerate(row[: len(header)]) if not is_blank(cell)]
    if not filled or any(_is_value(row[at]) for at in filled):
        return False
    signs = 0
    for at in filled:
        cell = row[at].strip()
        column = [each[at].strip() for each in data if at < len(each) and not is_blank(each[at])]
        if cell in _ANSWER_KINDS and len(filled) > 1 and cell not in column:
            signs += 2
        elif cell in column:
            # A box to tick is headed by its own answer.
            if set(column) != {cell} or _ANSWER_KINDS.isdisjoint(row):
                return False
        elif len(column) >= _ENOUGH_ROWS:
            signs += _sign_in(cell, header[at].strip(), column)
    return signs >= 2


def _sign_in(cell: str, heading: str, column: list[str]) -> int:
    """2 settles it, and 1 needs another column to agree."""
    is_numeric = sum(map(_is_value, column)) >= 0.9 * len(column)
    is_categorical = 2 * len(set(column)) <= len(column)
    if not (is_numeric or is_categorical) or _NO_VALUE.fullmatch(cell) or is_top_code(cell):
        return 0
    if cell.casefold() == heading.casefold() or cell.endswith(("?", "\N{FULLWIDTH QUESTION MARK}")):
        return 2
    return int(is_numeric or len(cell) > max(map(len, column)))


def _is_value(cell: str) -> bool:
    return small_number(cell) is not None or bool(_DATE.match(cell))
