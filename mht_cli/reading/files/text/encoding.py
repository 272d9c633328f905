"""From a file's bytes to blocks of UTF-8."""

import codecs
import re
from collections.abc import Iterator
from dataclasses import replace

from mht_cli.errors import InputError, UsageError
from mht_cli.notice import Notice
from mht_cli.reading.files.compression import Content
from mht_cli.reading.files.text import blocks
from mht_cli.reading.files.text.blocks import Block, count_lines, line_blocks
from mht_cli.reading.files.text.code_pages import WESTERN, guess_code_page, guess_warning, holds_utf8, odd_words
from mht_cli.wording import quoted

_UTF8 = "utf-8"
# UTF-32 comes first, because its little-endian mark begins with UTF-16's.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: _UTF8,
}
_RESAVE = "save the file as UTF-8, or name its encoding with --encoding (cp1252 for Western European Windows)."


class Decoder:
    """Where nothing declares the encoding, the first block that is not ASCII settles it, however late it comes."""

    def __init__(self, content: Content, encoding: str | None) -> None:
        self._content = content
        self._declared = _declared_encoding(content, encoding)
        self._detected: str | None = None
        self._examples: list[str] = []

    @property
    def encoding(self) -> str:
        return self._declared or self._detected or _UTF8

    def warnings(self) -> tuple[Notice, ...]:
        if self._detected in (None, _UTF8):
            return ()
        return (guess_warning(self._content.name, self.encoding, self._examples),)

    def blocks(self) -> Iterator[Block]:
        chunks: Iterator[bytes] = self._content.chunks(blocks.BLOCK_BYTES)
        if self._declared not in (None, _UTF8):
            chunks = self._transcoded(chunks)
        for block in line_blocks(chunks, self._content.name):
            if (nul := block.data.find(b"\0")) >= 0:
                raise InputError(
                    f"{self._content.name}, line {block.line_at(nul)}: there is a zero byte, so this is not text.",
                    "the file is damaged, or in a format that mht does not read; export it again as CSV.",
                )
            if block.data.isascii():
                yield block
            else:
                yield replace(block, data=_without_marks(self._as_utf8(block)))

    def _transcoded(self, chunks: Iterator[bytes]) -> Iterator[bytes]:
        decoder = codecs.getincrementaldecoder(self.encoding)()
        lines, chunk = 0, b"start"
        while chunk:
            chunk, state = next(chunks, b""), decoder.getstate()
            try:
                data = decoder.decode(chunk, final=not chunk).encode()
            except UnicodeError as error:
                decoder.setstate(state)
                decoder.errors = "replace"
                before = decoder.decode(chunk).partition("\N{REPLACEMENT CHARACTER}")[0]
                raise InputError(
                    f"{self._content.name}, line {lines + count_lines(before.encode(errors='replace')) + 1}: "
                    f"the text is not valid {self.encoding}, or is cut off.",
                    _RESAVE,
                ) from error
            lines += data.count(b"\n")
            for start in range(0, len(data), blocks.BLOCK_BYTES):
                yield data[start : start + blocks.BLOCK_BYTES]

    def _as_utf8(self, block: Block) -> bytes:
        if not (self._declared or self._detected):
            self._detect(block.data)
        encoding = _UTF8 if self._declared else self.encoding
        try:
            if encoding == _UTF8:
                block.data.decode()
                return block.data
            if encoding == WESTERN and holds_utf8(block.data):
                raise InputError(
                    f"{self._content.name}, line {block.line_at(_first_utf8(block.data))}: the text is UTF-8 here, "
                    "but in another encoding elsewhere.",
                    "if several files were joined, save each as UTF-8 first; otherwise pass --encoding.",
                )
            return block.data.decode(encoding).encode()
        except UnicodeDecodeError as error:
            around = block.data[blocks.line_start(block.data, error.start) :].splitlines()[0]
            raise InputError(
                f"{self._content.name}, line {block.line_at(error.start)}: the byte 0x{block.data[error.start]:02X} "
                f"in {quoted(around.decode(encoding, 'replace'))} is not valid {encoding}.",
                _RESAVE,
            ) from error

    def _detect(self, data: bytes) -> None:
        try:
            data.decode()
        except UnicodeDecodeError:
            words = odd_words(data)
            self._detected = guess_code_page(words) or _UTF8
            self._examples = [word.decode(self._detected, "replace") for word in words[:3]]
        else:
            self._detected = _UTF8


def whole_text(content: Content, given: str | None, claimed: str | None) -> tuple[str, str, tuple[Notice, ...]]:
    """A file's text, however long its lines, with its encoding and any warning. `claimed` is what the text says."""
    data = b"".join(content.chunks(blocks.BLOCK_BYTES))
    encoding, warnings = _declared_encoding(content, given), list[Notice]()
    if encoding is None:
        try:
            return data.decode(), _UTF8, ()
        except UnicodeDecodeError:
            words = odd_words(data.replace(b"<", b",").replace(b">", b","))
        try:
            # Browsers take Latin-1 to mean the Windows code page.
            encoding = WESTERN if (named := codec_name(claimed or "")) == "iso8859-1" else named
        except UsageError:
            encoding = guess_code_page(words) or _UTF8
            warnings.append(guess_warning(content.name, encoding, [w.decode(encoding, "replace") for w in words[:3]]))
    try:
        return data.decode(encoding), encoding, tuple(warnings)
    except UnicodeError as error:
        raise InputError(f"{content.name}: the text is not valid {encoding}, or is cut off.", _RESAVE) from error


def _without_marks(data: bytes) -> bytes:
    """Files that were joined have a byte-order mark at the start of later lines too, where it would hide a quote."""
    if codecs.BOM_UTF8 not in data:
        return data
    # One that is alone on its line stays, since a CR before it and an LF after it would become one line end.
    return re.sub(rb"(?<![^\r\n])(?:\xef\xbb\xbf)++(?![\r\n])", b"", data)


def _first_utf8(data: bytes) -> int:
    character = next(each for each in data.decode(errors="ignore") if not each.isascii())
    return max(data.find(character.encode()), 0)


def _declared_encoding(content: Content, given: str | None) -> str | None:
    """By the option, a byte-order mark, or the zero bytes of UTF-16."""
    start = content.start()
    marked = next((encoding for mark, encoding in _MARKS.items() if start.startswith(mark)), None)
    if given is None:
        return marked or _unmarked_utf16(start)
    name = codec_name(given)
    if marked and not marked.startswith(name):
        raise InputError(
            f"{content.name} starts with the byte-order mark of {marked}, but --encoding says {given}.",
            "leave out --encoding.",
        )
    return marked or (_unmarked_utf16(start) or "utf-16-le" if name == "utf-16" else name)


def codec_name(given: str) -> str:
    try:
        "a".encode(given)  # Also turns away codecs that are not for text, such as base64.
        return codecs.lookup(given).name.removesuffix("-sig")
    except (LookupError, ValueError) as error:
        raise UsageError(
            f"--encoding {quoted(given)} is not a known encoding.", "use a name such as utf-8, utf-16 or cp1252."
        ) from error


def _unmarked_utf16(start: bytes) -> str | None:
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 8 and min(even, odd) < max(even, odd) / 10:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None
