"""Opening a file's bytes, through gzip, bzip2 or xz where it is compressed."""

import bz2
import gzip
import lzma
import re
import zlib
from collections.abc import Callable, Generator
from dataclasses import dataclass
from io import BufferedIOBase
from pathlib import Path

from mht_cli.errors import InputError

_SIGNATURES = {"gzip": rb"\x1f\x8b", "bzip2": rb"BZh[1-9](1AY&SY|\x17rE8P)", "xz": rb"\xfd7zXZ\x00"}
_OPENERS: dict[str | None, Callable[[Path], BufferedIOBase]] = {
    None: lambda path: path.open("rb"),
    "gzip": gzip.GzipFile,
    "bzip2": bz2.BZ2File,
    "xz": lzma.LZMAFile,
}


def unreadable(name: str, error: OSError) -> InputError:
    return InputError(f"cannot read {name}: {error.strerror or error}.", "check the path and its permissions.")


@dataclass(frozen=True)
class Content:
    """The bytes of a file, decompressed."""

    path: Path
    name: str
    compression: str | None = None

    @classmethod
    def of(cls, path: Path, name: str) -> "Content":
        start = cls(path, name).start()
        return cls(path, name, next((kind for kind, mark in _SIGNATURES.items() if re.match(mark, start)), None))

    def start(self) -> bytes:
        return next(self.chunks(4096), b"")

    def chunks(self, size: int) -> Generator[bytes, None, None]:
        try:
            with _OPENERS[self.compression](self.path) as file:
                while chunk := file.read(size):
                    yield chunk
        except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
            if isinstance(error, OSError) and error.errno:
                raise unreadable(self.name, error) from error
            state = "is cut off" if isinstance(error, EOFError) else f"is damaged ({error})"
            raise InputError(
                f"{self.name}: the {self.compression} stream {state}.", "copy or download the file again."
            ) from error
