"""The text of a file that does not declare its encoding, or whose encoding the user names.

The library is told that the file is Latin-1, which hands every byte over as one character. Python then decodes them,
so that its names for encodings hold on every system.
"""

import codecs
import mmap
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from mht_cli.errors import InputError
from mht_cli.notice import Notice
from mht_cli.reading.files.text.code_pages import WESTERN, guess_code_page, guess_warning, holds_utf8
from mht_cli.wording import quoted

BYTE_FOR_BYTE = "ISO-8859-1"
_UTF8 = "utf-8"
_ENOUGH_WORDS = 500
_SAS_ENCODING_AT = 70
# SPSS's record of eight integers, whose last is the code page. Old versions wrote 2 or 3, whatever it was.
_SAV_INTEGERS = re.compile(
    rb"\x07\0\0\0\x03\0\0\0\x04\0\0\0\x08\0\0\0.{28}(....)|\0\0\0\x07\0\0\0\x03\0\0\0\x04\0\0\0\x08.{28}(....)",
    re.DOTALL,
)


def declares_encoding(path: Path, file_format: str) -> bool:
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data:
        if file_format == "dta":
            return bool(re.match(rb"<stata_dta><header><release>1(1[89]|[2-9])", data[:40]))
        if file_format == "sas7bdat":
            return data[_SAS_ENCODING_AT : _SAS_ENCODING_AT + 1] != b"\0"
        if file_format == "sav":
            page = next((found[1] or found[2] for found in _SAV_INTEGERS.finditer(data)), b"")
            return page.strip(b"\0") not in (b"", b"\x02", b"\x03")
    return file_format == "por"


class Speller:
    """Unless it is given, the first text in use that is not ASCII settles the encoding."""

    def __init__(self, name: str, given: str | None, labels: Iterable[str]) -> None:
        """`labels` are all that the file has, which make a guess surer."""
        self._name = name
        self._given = self.encoding = given
        self._labels = _odd_words(labels)
        self._examples: list[str] = []

    def spelled(self, texts: Sequence[str]) -> Sequence[str]:
        if "".join(texts).isascii():
            return texts
        if self.encoding is None:
            words = _odd_words(texts)
            self.encoding = _guess(sorted({*words, *self._labels})) or _guess(words) or _UTF8
            self._examples = [word.decode(self.encoding, "replace") for word in words[:3]]
        return [text if text.isascii() else self._decoded(text.encode("latin-1"), self.encoding) for text in texts]

    def warnings(self) -> tuple[Notice, ...]:
        if self._given or self.encoding is None or self.encoding == _UTF8:
            return ()
        return (guess_warning(self._name, self.encoding, self._examples),)

    def _decoded(self, word: bytes, encoding: str) -> str:
        text = _decoded_so_far(word, encoding)
        if text is None or (not self._given and encoding == WESTERN and holds_utf8(word)):
            raise InputError(
                f"{self._name}: the text {quoted(word.decode(encoding, 'replace'))} is not in {encoding}"
                f"{'' if self._given else ', as other text of the file seems to be'}.",
                "name the file's encoding with --encoding (cp1252 for Western European Windows).",
            )
        return text


def _odd_words(texts: Iterable[str]) -> list[bytes]:
    return sorted({text.encode("latin-1") for text in texts if not text.isascii()})[:_ENOUGH_WORDS]


def _guess(words: list[bytes]) -> str | None:
    texts = [_decoded_so_far(word, _UTF8) for word in words]
    return _UTF8 if None not in texts else guess_code_page(words)


def _decoded_so_far(word: bytes, encoding: str) -> str | None:
    """A field of fixed width may cut its last character in two. A lone odd byte is more likely another encoding."""
    try:
        text = codecs.getincrementaldecoder(encoding)().decode(word)
    except UnicodeError:
        return None
    return None if text.isascii() else text
