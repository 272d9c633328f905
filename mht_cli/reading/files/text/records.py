"""Rows one at a time, each with its line: slow, and so kept for the header, untidy blocks and error messages."""

import csv
import io
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain

from mht_cli.reading.fields import is_blank
from mht_cli.reading.files.text.blocks import Block
from mht_cli.reading.limits import MAX_LINE_BYTES

# The csv module's own limit is lower than ours. It is shared by the whole process, so it is only ever raised.
csv.field_size_limit(max(csv.field_size_limit(), 16 * MAX_LINE_BYTES))


@dataclass(frozen=True, slots=True)
class Record:
    fields: list[str]
    line: int
    lines: list[str]
    is_closed: bool
    """False if the block ends within one of its quotes."""

    @property
    def is_empty(self) -> bool:
        """A lone "" is how a missing value is written in a file of one column."""
        return is_blank("".join(self.fields)) and (len(self.fields) > 1 or '"' not in self.lines[0])


def records(block: Block, delimiter: str, padded_quotes: bool = False) -> Iterator[Record]:
    lines = io.StringIO(block.data.decode(), newline="").readlines()
    # Only a record with an open quote swallows the extra line.
    reader = csv.reader(chain(lines, ["\n"]), delimiter=delimiter, skipinitialspace=padded_quotes)
    start = 0
    for fields in reader:
        if start < len(lines):
            yield Record(
                fields, block.first_line + start, lines[start : reader.line_num], reader.line_num <= len(lines)
            )
        start = reader.line_num


def has_stray_quote(record: Record, delimiter: str, padded_quotes: bool) -> bool:
    """Whether it spans lines only because a quote was left open, and so has swallowed other rows."""
    if len(record.lines) == 1:
        return False
    try:
        list(csv.reader(record.lines, delimiter=delimiter, skipinitialspace=padded_quotes, strict=True))
    except csv.Error:
        return True
    return False
