"""Opening a file's bytes, through gzip, bzip2, xz or zip where it is compressed."""

import bz2
import gzip
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from io import BufferedIOBase
from pathlib import Path, PurePosixPath
from typing import IO

from mht_cli.errors import InputError
from mht_cli.reading.files.archive import data_member, members_of, plain_name
from mht_cli.reading.files.limits import check_unpacked
from mht_cli.reading.files.scratch import Scratch

_SIGNATURES = {
    "gzip": rb"\x1f\x8b",
    "bzip2": rb"BZh[1-9](1AY&SY|\x17rE8P)",
    "xz": rb"\xfd7zXZ\x00",
    "zip": rb"PK\x03\x04|PK\x05\x06",
}
_OPENERS: dict[str | None, Callable[[Path], BufferedIOBase]] = {
    None: lambda path: path.open("rb"),
    "gzip": gzip.GzipFile,
    "bzip2": bz2.BZ2File,
    "xz": lzma.LZMAFile,
}
_COPY_BYTES = 2**20
_MOST_LAYERS = 3


def unreadable(name: str, error: OSError) -> InputError:
    return InputError(f"cannot read {name}: {error.strerror or error}.", "check the path and its permissions.")


@dataclass(frozen=True)
class Content:
    """The bytes of a file, decompressed."""

    path: Path
    name: str
    scratch: Scratch
    compression: str | None = None
    member: str | None = None
    """Within a zip archive."""
    original: "Content | None" = None
    """What this is a temporary copy of."""

    @classmethod
    def of(cls, path: Path, name: str, scratch: Scratch) -> "Content":
        plain = cls(path, name, scratch)
        compression = plain._packing_within()
        if compression != "zip":
            return replace(plain, compression=compression)
        members = members_of(path, name)
        return plain if members is None else replace(plain, compression="zip", member=data_member(members, name))

    def start(self) -> bytes:
        return next(self.chunks(4096), b"")

    def innermost(self) -> "Content":
        """What was packed may be packed in its turn, as a download often is."""
        content = self
        for _ in range(_MOST_LAYERS):
            if not (content.compression and content._packing_within()):
                return content
            content = replace(Content.of(content.unpacked().path, self.name, self.scratch), original=content)
        raise InputError(f"{self.name} is packed more than {_MOST_LAYERS} times over.", "unpack it first.")

    def chunks(self, size: int) -> Generator[bytes, None, None]:
        try:
            packed, unpacked = self.packed_size, 0
            with self._opened() as file:
                while chunk := file.read(size):
                    unpacked += len(chunk)
                    if self.compression:
                        check_unpacked(self.name, packed, unpacked)
                    yield chunk
        except (OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, UnicodeError) as error:
            if isinstance(error, OSError) and error.errno:
                raise unreadable(self.name, error) from error
            state = "is cut off" if isinstance(error, EOFError) else f"is damaged ({error})"
            raise InputError(
                f"{self.name}: the {self.compression} stream {state}.", "copy or download the file again."
            ) from error
        except NotImplementedError as error:
            raise InputError(f"{self.name} is packed in a way that mht cannot undo.", "unpack it first.") from error

    @property
    def packed_size(self) -> int:
        return self.original.packed_size if self.original else self.path.stat().st_size

    def unpacked(self) -> "Content":
        """For the libraries that need a plain file."""
        return self.copy_of(self.chunks(_COPY_BYTES)) if self.compression else self

    def copy_of(self, chunks: Iterable[bytes]) -> "Content":
        return Content(self.scratch.spooled(chunks, self.name), self.name, self.scratch, original=self)

    def catalog(self) -> "Content | None":
        """SAS keeps value labels in a file of their own, beside the data or in the same archive, packed or not."""
        if self.original:
            return self.original.catalog()
        if self.member and (found := _catalog_among(members_of(self.path, self.name) or [], self.member)):
            return replace(self, name=found, member=found)
        try:
            beside = [each.name for each in self.path.parent.iterdir() if ".sas7bcat" in each.name.lower()]
        except OSError:
            beside = [f"{self.path.stem}.sas7bcat", "formats.sas7bcat"]  # A folder that cannot be listed.
        found = _catalog_among([each for each in beside if self.path.with_name(each).is_file()], self.path.name)
        return Content.of(self.path.with_name(found), found, self.scratch) if found else None

    def _packing_within(self) -> str | None:
        start = self.start()
        return next((kind for kind, mark in _SIGNATURES.items() if re.match(mark, start)), None)

    @contextmanager
    def _opened(self) -> Iterator[BufferedIOBase | IO[bytes]]:
        if self.member is None:
            with _OPENERS[self.compression](self.path) as file:
                yield file
        else:
            with zipfile.ZipFile(self.path) as archive, archive.open(self.member) as member:
                yield member


def _catalog_among(names: list[str], data_name: str) -> str | None:
    by_plain_name = {plain_name(each): each for each in sorted(names, reverse=True)}
    data = PurePosixPath(plain_name(data_name))
    candidates = (str(data.parent / f"{stem}.sas7bcat") for stem in (data.stem, "formats"))
    return next((by_plain_name[each] for each in candidates if each in by_plain_name), None)
