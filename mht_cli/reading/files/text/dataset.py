"""Delimited text as a dataset, streamed, with a few blocks being parsed ahead on other cores."""

import os
from collections import deque
from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from itertools import islice

from mht_cli.notice import Notice
from mht_cli.parallel.progress import stage
from mht_cli.reading.files.compression import Content
from mht_cli.reading.files.dataset import Batch, Dataset, Request
from mht_cli.reading.files.options import FileOptions
from mht_cli.reading.files.text.backslashes import Unescaper
from mht_cli.reading.files.text.blocks import Block
from mht_cli.reading.files.text.encoding import Decoder
from mht_cli.reading.files.text.layout import find_layout, given_delimiter, open_quote
from mht_cli.reading.files.text.parser import BlockParser, Parsed
from mht_cli.reading.limits import MAX_LINE_BYTES, MAX_ROWS_TO_HEADER
from mht_cli.wording import counted

_PARSERS = min(os.cpu_count() or 1, 4)
_Attempt = tuple[Block, Block, Future[Parsed | None]]
"""A block as it was written, the same with plain quotes, and what the fast parser makes of that."""


class TextDataset(Dataset):
    def __init__(self, content: Content, options: FileOptions, wanted: Sequence[str]) -> None:
        super().__init__(content.name)
        delimiter = None if options.delimiter is None else given_delimiter(options.delimiter)
        self._decoder = Decoder(content, options.encoding)
        is_plain = not content.compression and self._decoder.encoding == "utf-8"
        self._size = content.path.stat().st_size if is_plain else None
        start = Unescaper(delimiter)(self._start())
        self._layout = find_layout(start, self.name, delimiter, wanted, options.header_rows)
        self._unescaped = Unescaper(self._layout.delimiter)
        self.question_texts = self._layout.question_texts
        self._empty_rows = 0
        self._joined_at: int | None = None
        self.header = self._layout.header
        self.delimiter = self._layout.delimiter
        self.decimal = self._layout.decimal

    def details(self) -> dict[str, str]:
        return {"format": "text", "encoding": self._decoder.encoding, "delimiter": self.delimiter}

    def warnings(self) -> tuple[Notice, ...]:
        if self._joined_at is None:
            return self._decoder.warnings()
        message = (
            f"{self.name}, line {self._joined_at}: a quoted field runs over lines that each look like a whole row, "
            "and they were read as one row. If they are separate rows, remove the stray quotes."
        )
        return (*self._decoder.warnings(), Notice("quote_joins_rows", message))

    def notes(self) -> tuple[str, ...]:
        skipped = f"Skipped {counted(self._empty_rows, 'row')} of {self.name} with every field empty."
        return self._layout.notes + ((skipped,) if self._empty_rows else ())

    def batches(self, requests: Sequence[Request]) -> Generator[Batch, None, None]:
        parser = BlockParser(self.name, self._layout, requests)
        unfinished, empty_rows = None, 0
        with ThreadPoolExecutor(_PARSERS) as pool, stage("Reading", self._size) as shown:
            for written, block, attempt in self._parsed_ahead(parser, pool):
                shown.done += len(written.data)
                if unfinished:
                    written = unfinished.followed_by(written)
                    block = self._unescaped(written)
                parsed = (None if unfinished else attempt.result()) or parser.parse_untidy(block)
                unfinished = parsed.unfinished and written.from_line(parsed.unfinished.first_line)
                empty_rows += parsed.empty_rows
                self._joined_at = self._joined_at or parsed.joined_at
                if parsed.arrays:
                    yield Batch(parsed.arrays, partial(_place, parser, block))
        if unfinished:
            raise open_quote(self.name, next(parser.records(unfinished)))
        self._empty_rows = empty_rows

    def _start(self) -> Block:
        start = Block(b"", 1, 0)
        for block in self._decoder.blocks():
            start = start.followed_by(block)
            if start.lines > 10 * MAX_ROWS_TO_HEADER or len(start.data) > 2 * MAX_LINE_BYTES:
                break
        return start.before_line(10 * MAX_ROWS_TO_HEADER)

    def _parsed_ahead(self, parser: BlockParser, pool: ThreadPoolExecutor) -> Iterator[_Attempt]:
        ahead: deque[_Attempt] = deque()
        for whole in self._decoder.blocks():
            written = whole.from_line(self._layout.first_data_line)
            if written.data:
                block = self._unescaped(written)
                ahead.append((written, block, pool.submit(parser.parse_tidy, block)))
            if len(ahead) > 2 * _PARSERS:
                yield ahead.popleft()
        yield from ahead


def _place(parser: BlockParser, block: Block, row: int) -> str:
    filled = (record for record in parser.records(block) if not record.is_empty)
    return f"line {next(islice(filled, row, None)).line}"
