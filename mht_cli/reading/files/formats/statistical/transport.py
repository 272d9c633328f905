"""A SAS transport file may hold several data sets, which the library would read as one."""

import mmap
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from mht_cli.errors import InputError
from mht_cli.reading.files.compression import Content

_RECORD_BYTES = 80
_PIECE_BYTES = 2**20
_MEMBER = re.compile(rb"HEADER RECORD\*{7}MEMB(ER|V8)  HEADER RECORD!{7}")
_NAME_AT = 2 * _RECORD_BYTES + 8


@dataclass(frozen=True)
class Member:
    name: str
    spans: tuple[tuple[int, int], ...]
    """The bytes of a file that holds it alone."""

    def pieces(self, path: Path) -> Iterator[bytes]:
        with path.open("rb") as file:
            for start, end in self.spans:
                file.seek(start)
                for at in range(start, end, _PIECE_BYTES):
                    yield file.read(min(_PIECE_BYTES, end - at))


def members(content: Content) -> list[Member]:
    with content.path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data:
        # The format declares no number of rows, so only its size can show that a file is incomplete.
        if len(data) % _RECORD_BYTES:
            raise InputError(f"{content.name} is cut off.", "copy or export the file again.")
        found = [(each.start(), each[1]) for each in _MEMBER.finditer(data) if each.start() % _RECORD_BYTES == 0]
        # Files that were joined repeat the library's header before each data set.
        library = found[0][0] if found else 0
        ends = [at - library * (data[at - library : at - library + 40] == data[:40]) for at, _ in found[1:]]
        return [
            Member(
                data[at + _NAME_AT : at + _NAME_AT + (8 if version == b"ER" else 32)].decode("latin-1").strip(" \0"),
                ((0, library), (at, end)),
            )
            for (at, version), end in zip(found, [*ends, len(data)], strict=False)
        ]
