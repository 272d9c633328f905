"""Fit text and tables to a width. Labels and headings wrap; a number is never cut, since it would be a wrong number.

rich's own tables cut what does not fit, and are slow on a questionnaire's thousands of rows.
"""

from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import NamedTuple

from rich.cells import cell_len, chop_cells

_GAP = "  "
_HANGING = "  "
"""Before a label's later lines, so that each row's start stands out."""
_NARROWEST_LABEL = 15
_WIDEST_WORD = 16
"""A longer word in a label or a heading may be broken."""


class Line(NamedTuple):
    text: str
    is_heading: bool = False


def wrapped(text: str, width: int, break_words: bool = False) -> list[str]:
    """Lines that end between words. Chinese and Japanese have no spaces, so their runs are always broken."""
    if _length(text) <= width:
        return [text]
    lines: list[str] = []
    for word in text.split():
        if lines and _length(lines[-1]) + 1 + _length(word) <= width:
            lines[-1] += " " + word
        else:
            lines += chop_cells(word, width) if break_words or _length(word) > len(word) else [word]
    return lines or [""]


def table_lines(
    headings: Sequence[str], rows: Sequence[Sequence[str]], labels: int, width: int, rule: str
) -> Iterator[Line]:
    """Columns of numbers that do not fit go to further parts, each of which repeats the labels."""
    columns = list(zip(headings, *rows, strict=True))
    natural = [max(map(_length, column)) for column in columns]
    least = [
        min(natural[at], _least_label(column) if at < labels else _least_number(column))
        for at, column in enumerate(columns)
    ]
    for number, part in enumerate(_parts(least, labels, width)):
        if number:
            yield Line("")
        widths = _widths([least[at] for at in part], [natural[at] for at in part], width)
        yield from (Line(text, True) for text in _row([headings[at] for at in part], widths, labels, at_foot=True))
        yield Line(rule * _spanned(widths))
        for row in rows:
            yield from map(Line, _row([row[at] for at in part], widths, labels))


def _length(text: str) -> int:
    return len(text) if text.isascii() else cell_len(text)


def _spanned(widths: Sequence[int]) -> int:
    return sum(widths) + len(_GAP) * (len(widths) - 1)


def _longest_word(texts: Sequence[str]) -> int:
    return min(_WIDEST_WORD, max((_length(word) for text in texts for word in text.split()), default=0))


def _least_label(column: Sequence[str]) -> int:
    return max(_NARROWEST_LABEL, _longest_word(column) + len(_HANGING))


def _least_number(column: Sequence[str]) -> int:
    return max([1, _longest_word(column[:1]), *map(_length, column[1:])])


def _parts(least: Sequence[int], labels: int, width: int) -> list[list[int]]:
    parts = [list(range(labels))]
    for at in range(labels, len(least)):
        if len(parts[-1]) > labels and _spanned([least[each] for each in (*parts[-1], at)]) > width:
            parts.append(list(range(labels)))
        parts[-1].append(at)
    return parts


def _widths(least: Sequence[int], natural: Sequence[int], width: int) -> list[int]:
    """The room to spare goes first to the columns that need least of it, in equal shares."""
    widths, spare = list(least), max(0, width - _spanned(least))
    order = sorted(range(len(least)), key=lambda at: natural[at] - least[at])
    for done, at in enumerate(order):
        given = min(natural[at] - least[at], spare // (len(order) - done))
        widths[at] += given
        spare -= given
    return widths


def _hanging(label: str, width: int) -> list[str]:
    first, *more = wrapped(label, width, break_words=True)
    if not more:
        return [first]
    rest = " ".join(label.split()).removeprefix(first).lstrip()
    return [first, *(_HANGING + line for line in wrapped(rest, width - len(_HANGING), break_words=True))]


def _row(cells: Sequence[str], widths: Sequence[int], labels: int, at_foot: bool = False) -> Iterator[str]:
    stacks = [
        _hanging(cell, width) if at < labels else wrapped(cell, width, break_words=True)
        for at, (cell, width) in enumerate(zip(cells, widths, strict=True))
    ]
    if at_foot:
        height = max(map(len, stacks))
        stacks = [[""] * (height - len(stack)) + stack for stack in stacks]
    for texts in zip_longest(*stacks, fillvalue=""):
        room = (" " * (width - _length(text)) for text, width in zip(texts, widths, strict=True))
        pairs = enumerate(zip(texts, room, strict=True))
        yield _GAP.join(text + pad if at < labels else pad + text for at, (text, pad) in pairs).rstrip()
