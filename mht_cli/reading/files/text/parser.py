"""From a block of lines to columns. Arrow parses; a block that it cannot vouch for is checked and tidied first."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import pyarrow as pa
import pyarrow.csv

from mht_cli.errors import InputError
from mht_cli.reading.buffers import text_array, text_bytes
from mht_cli.reading.fields import is_blank
from mht_cli.reading.files.dataset import Request
from mht_cli.reading.files.text.blocks import Block, count_lines, line_start
from mht_cli.reading.files.text.layout import Layout, backslash_fault, open_quote
from mht_cli.reading.files.text.records import Record, has_stray_quote, records
from mht_cli.reading.files.text.unquoted import coded_columns
from mht_cli.reading.limits import MAX_LINE_BYTES
from mht_cli.wording import counted, quoted

_REPEATING = pa.dictionary(pa.int32(), pa.string())
_FIRST_BYTES = 2**16
_BLANK = "[ \t\v\f\x1c-\x1f]++|\xc2[\x85\xa0\xad]|\xe1\x9a\x80|\xe2[\x80\x81][\x80-\xaf]|\xe3\x80\x80|\xef\xbb\xbf"
"""The bytes, in UTF-8, of every character that a blank field may hold, and of a few more."""
_FEW_COLUMNS = 4
_MISSES_ALLOWED = 3


@dataclass(frozen=True)
class Parsed:
    arrays: list[pa.Array]
    """One for each request; none if there are no rows."""
    unfinished: Block | None = None
    """A last row whose quote is still open."""
    empty_rows: int = 0
    joined_at: int | None = None
    """The first line on which a quote may have joined several rows into one."""


class BlockParser:
    def __init__(self, name: str, layout: Layout, requests: Sequence[Request]) -> None:
        self._name = name
        self._layout = layout
        self._requests = requests
        self._trailing = [str(position) for position in range(len(layout.header), layout.width)]
        self._types = {str(request.position): _REPEATING for request in requests}
        self._types |= {str(request.position): pa.string() for request in requests if not request.use.repeats}
        self._types |= dict.fromkeys(self._trailing, pa.string())
        is_simple = len(requests) <= _FEW_COLUMNS and all(request.use.repeats for request in requests)
        self._shortcuts_left = _MISSES_ALLOWED if is_simple and len(layout.header) == layout.width > 1 else 0
        self._names = [str(position) for position in range(layout.width)]
        self._with_quotes = pyarrow.csv.ParseOptions(delimiter=layout.delimiter, newlines_in_values=True)
        self._without_quotes = pyarrow.csv.ParseOptions(delimiter=layout.delimiter, quote_char=False)
        self._convert_options = pyarrow.csv.ConvertOptions(
            column_types=self._types, include_columns=list(self._types), check_utf8=False
        )
        delimiter = f"\\x{ord(layout.delimiter):02x}"
        blank = f"(?:(?!{delimiter})[ \t]|\xc2\xa0)*+"
        empty = f'(?:"")?{blank}'
        # Runs of whole lines are tried first, which is several times faster.
        row = f"[{delimiter}\r\n]*[\r\n]|{blank}[\r\n]|{empty}(?:{delimiter}{empty})++[\r\n]"
        self._empty_rows = re.compile(f"([\r\n])((?:{row})++)".encode("latin-1"))
        self._maybe_empty_row = re.compile(f'[\r\n](?:["{delimiter}]++|{_BLANK})++[\r\n]'.encode("latin-1"))
        field = f'(?:"(?:[^"]|"")*"|[^"\r\n{delimiter}][^\r\n{delimiter}]*|)'
        self._well_quoted = f"\\A(?:{field}[\r\n{delimiter}])*\\z"

    def parse_tidy(self, block: Block) -> Parsed | None:
        """The fast way, safe to call from several threads. It is right only if the block starts outside quotes."""
        if self._layout.padded_quotes and b'"' in block.data:
            return None
        if not self._maybe_empty_row.match(b"\n" + block.data[:_FIRST_BYTES]) and (parsed := self._parse_full(block)):
            return parsed
        rest, empty_rows = self._without_empty_rows(block)
        # What looks like an empty row may be a line within quotes.
        parsed = self._parse_full(rest, one_line_each=True) if rest.data else Parsed([])
        return parsed and replace(parsed, empty_rows=empty_rows)

    def _without_empty_rows(self, block: Block) -> tuple[Block, int]:
        """With how many of them had the header's width."""
        parts = self._empty_rows.split(b"\n" + block.data.replace(b"\r\n", b"\n"))
        removed = b"".join(parts[2::3]).replace(b"\r", b"\n")
        del parts[2::3]
        rest, mark = b"".join(parts)[1:], self._layout.delimiter.encode()
        bare = removed.translate(None, b' \t"\xc2\xa0'.replace(mark, b""))
        full = mark * (self._layout.width - 1) + b"\n"
        empty_rows = bare.count(full) - bare.count(mark + full) if self._layout.width > 1 else 0
        return Block(rest, block.first_line, count_lines(rest)), empty_rows

    def _parse_full(self, block: Block, one_line_each: bool = False) -> Parsed | None:
        has_quotes = b'"' in block.data
        if not has_quotes and (arrays := self._by_shortcut(block)):
            return None if self._may_have_empty_rows(block, arrays) else Parsed(arrays)
        try:
            parsed = self._arrow_table(block.data)
        except pa.ArrowInvalid:
            return None
        if one_line_each and parsed.num_rows != block.lines:
            return None
        if has_quotes and not self._quotes_are_sound(block, parsed.num_rows):
            return None
        if parsed.num_rows and (
            self._may_have_empty_rows(block, list(map(_whole, parsed.columns)))
            or any(text_bytes(_whole(parsed[name])) for name in self._trailing)
        ):
            return None
        return Parsed(self._arrays(parsed))

    def _by_shortcut(self, block: Block) -> list[pa.Array] | None:
        """It is given up where it often fails, as it does on long labels or many levels."""
        if self._shortcuts_left <= 0:
            return None
        positions = [request.position for request in self._requests]
        arrays = coded_columns(block, self._layout.delimiter, self._layout.width, positions)
        self._shortcuts_left = self._shortcuts_left - 1 if arrays is None else _MISSES_ALLOWED
        return arrays

    def parse_untidy(self, block: Block) -> Parsed:
        tidy = io.StringIO()
        writer = csv.writer(tidy, delimiter=self._layout.delimiter, quoting=csv.QUOTE_ALL)
        unfinished, empty_rows, joined_at = None, 0, None
        for record in self.records(block):
            if not record.is_closed:
                unfinished = block.from_line(record.line)
                if len(unfinished.data) > MAX_LINE_BYTES:
                    raise open_quote(self._name, record)
            elif record.is_empty:
                empty_rows += len(record.fields) == self._layout.width > 1
            else:
                self._check(record)
                writer.writerow(record.fields)
                if joined_at is None and 1 < len(record.lines) == self._full_lines(record.lines):
                    joined_at = record.line
        arrays = self._arrays(self._arrow_table(tidy.getvalue().encode() + b"\n"))
        return Parsed(arrays, unfinished, empty_rows, joined_at)

    def records(self, block: Block) -> Iterator[Record]:
        return records(block, self._layout.delimiter, self._layout.padded_quotes)

    def _arrow_table(self, data: bytes) -> pa.Table:
        options = pyarrow.csv.ReadOptions(column_names=self._names, use_threads=False, block_size=len(data) + 1)
        dialect = self._with_quotes if b'"' in data else self._without_quotes
        return pyarrow.csv.read_csv(pa.BufferReader(data), options, dialect, self._convert_options)

    def _arrays(self, parsed: pa.Table) -> list[pa.Array]:
        if not parsed.num_rows:
            return []
        arrays = [_whole(parsed[str(request.position)]) for request in self._requests]
        return [
            array.dictionary_encode() if request.use.repeats and array.type != _REPEATING else array
            for request, array in zip(self._requests, arrays, strict=True)
        ]

    def _quotes_are_sound(self, block: Block, rows: int) -> bool:
        """Arrow lets an open quote swallow later rows, or run to the end, without a word."""
        if rows == block.lines:
            last = block.data[line_start(block.data, len(block.data) - 1 - block.data.endswith(b"\r\n")) :]
            return all(record.is_closed for record in self.records(Block(last, 1, 1)))
        text = block.data.decode()
        if self._full_lines(text.splitlines()) > rows:
            return False
        import pyarrow.compute as pc

        return bool(pc.match_substring_regex(text_array([text]), self._well_quoted)[0].as_py())

    def _full_lines(self, lines: Sequence[str]) -> int:
        """How many would be whole rows if quotes meant nothing."""
        delimiter, needed = self._layout.delimiter, self._layout.width - 1
        return sum(line.count(delimiter) == needed for line in lines) if needed else 0

    def _may_have_empty_rows(self, block: Block, columns: Sequence[pa.Array]) -> bool:
        for column in columns:
            if column.type == _REPEATING and not any(map(is_blank, column.dictionary.to_pylist())):
                return False
        return bool(self._maybe_empty_row.search(b"\n" + block.data))

    def _check(self, record: Record) -> None:
        layout = self._layout
        if has_stray_quote(record, layout.delimiter, layout.padded_quotes):
            raise open_quote(self._name, record)
        fields, headings = len(record.fields), len(layout.header)
        if fields == layout.width and is_blank("".join(record.fields[headings:])):
            return
        if fields > headings:
            hint = f"put quotes around a value that holds {quoted(layout.delimiter)}, or remove the extra field."
        else:
            hint = "complete the row, or remove it if it is a footnote; if the file was cut off, export it again."
        expected = f"the header has {headings}"
        if layout.width not in (headings, fields):
            expected = f"the other rows have {layout.width}"
        raise backslash_fault(self._name, record) or InputError(
            f"{self._name}, line {record.line}: the row {quoted(record.lines[0].rstrip())} has "
            f"{counted(fields, 'field')}, but {expected}.",
            hint,
        )


def _whole(column: pa.ChunkedArray) -> pa.Array:
    return column.chunk(0) if column.num_chunks == 1 else column.combine_chunks()
