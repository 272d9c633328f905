"""Cutting a stream of bytes into blocks of whole lines, which can be parsed side by side."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np

from mht_cli.errors import InputError
from mht_cli.reading.limits import MAX_LINE_BYTES

BLOCK_BYTES = MAX_LINE_BYTES
"""No more than the limit, so that only a line which spans chunks can pass it."""
_LINES_TO_LOOK_BACK = 50
_LINE_END = re.compile(rb"\r\n?|\n")
_END_OF_FILE_MARK = b"\x1a"


@dataclass(frozen=True)
class Block:
    data: bytes
    first_line: int
    lines: int

    def line_at(self, offset: int) -> int:
        return self.first_line + count_lines(self.data[:offset])

    def from_line(self, line: int) -> "Block":
        skipped = min(line - self.first_line, self.lines)
        if skipped <= 0:
            return self
        last_skipped = next(islice(_LINE_END.finditer(self.data), skipped - 1, None))
        return Block(self.data[last_skipped.end() :], self.first_line + skipped, self.lines - skipped)

    def before_line(self, line: int) -> "Block":
        rest = self.from_line(line)
        return Block(self.data[: len(self.data) - len(rest.data)], self.first_line, self.lines - rest.lines)

    def followed_by(self, other: "Block") -> "Block":
        return Block(self.data + other.data, self.first_line, self.lines + other.lines)


def count_lines(data: bytes) -> int:
    """The number of line ends: LF, CR LF or CR."""
    octets = np.frombuffer(data, np.uint8)
    feeds = octets == ord("\n")
    if b"\r" not in data:
        return int(np.count_nonzero(feeds))
    returns = octets == ord("\r")
    return int(np.count_nonzero(feeds | returns) - np.count_nonzero(returns[:-1] & feeds[1:]))


def line_start(data: bytes, before: int) -> int:
    """Where the line that reaches up to this offset starts."""
    feed = data.rfind(b"\n", 0, before)
    return max(feed, data.rfind(b"\r", feed + 1, before)) + 1


def line_blocks(chunks: Iterable[bytes], name: str) -> Iterator[Block]:
    """Every block ends with a line end, the last one too."""
    rest, line = b"", 1
    for chunk in chunks:
        data = rest + chunk
        start = line_start(data, len(rest))
        if len(data) - start > MAX_LINE_BYTES and line_start(data, start + MAX_LINE_BYTES + 1) == start:
            raise InputError(
                f"{name}, line {line + count_lines(data[:start])}: the line is longer than {MAX_LINE_BYTES:,} bytes, "
                "which is the limit.",
                "check that this is a table with one row on each line.",
            )
        end = _block_end(data)
        data, rest = data[:end], data[end:]
        if data:
            block = Block(data, line, count_lines(data))
            line += block.lines
            yield block
    if rest := rest.removesuffix(_END_OF_FILE_MARK):
        rest += b"" if rest.endswith((b"\n", b"\r")) else b"\n"
        yield Block(rest, line, count_lines(rest))


def _block_end(data: bytes) -> int:
    """The last line end, or a little earlier if that seems to be within quotes. Any line end would be correct."""
    # A CR at the very end may be half of a CR LF.
    last = line_start(data, len(data) - data.endswith(b"\r"))
    if b'"' not in data:
        return last
    end, quotes = last, int(np.count_nonzero(np.frombuffer(data, np.uint8, last) == ord('"')))
    for _ in range(_LINES_TO_LOOK_BACK):
        if quotes % 2 == 0 and end:
            return end
        earlier = data.rfind(b"\n", 0, max(end - 1, 0)) + 1
        end, quotes = earlier, quotes - data.count(b'"', earlier, end)
    return last
