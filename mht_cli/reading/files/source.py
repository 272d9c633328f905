"""Where the rows come from: a path, standard input or a data frame, made ready to be read more than once."""

import os
import stat
import sys
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, TYPE_CHECKING

from mht_cli.errors import InputError, UsageError
from mht_cli.reading.files.compression import Content, unreadable
from mht_cli.reading.files.dataset import Dataset
from mht_cli.reading.files.digest import BackgroundDigest
from mht_cli.reading.files.formats.detection import TEXT, check_options, detect_format, open_dataset
from mht_cli.reading.files.options import FileOptions
from mht_cli.reading.files.scratch import Scratch

if TYPE_CHECKING:
    import pandas

_COPY_BYTES = 2**20


class Source(ABC):
    def __init__(self, name: str, options: FileOptions) -> None:
        self.name = name
        self.options = options
        self._dataset: Dataset | None = None
        self._wanted: tuple[str, ...] = ()

    def dataset(self, wanted: Sequence[str]) -> Dataset:
        """The names of the wanted columns tell the header from title rows, and one sheet from another."""
        if self._dataset is None or tuple(wanted) != self._wanted:
            self._dataset, self._wanted = self._open_dataset(wanted), tuple(wanted)
        return self._dataset

    def provenance(self) -> dict[str, str]:
        """What was read and how, ready for JSON. Complete after a read."""
        return {"name": self.name, "sha256": self._sha256(), **(self._dataset.details() if self._dataset else {})}

    def has_changed(self) -> bool:
        return False

    @abstractmethod
    def _open_dataset(self, wanted: Sequence[str]) -> Dataset: ...

    @abstractmethod
    def _sha256(self) -> str: ...


class _FrameSource(Source):
    def __init__(self, frame: "pandas.DataFrame", options: FileOptions) -> None:
        super().__init__("the data frame", options)
        check_options(self.name, "data frame", options)
        self._frame = frame

    def _open_dataset(self, wanted: Sequence[str]) -> Dataset:
        from mht_cli.reading.files.formats.frame import FrameDataset

        return FrameDataset(self.name, self._frame)

    def _sha256(self) -> str:
        from mht_cli.reading.files.formats.frame import frame_digest

        return frame_digest(self._frame)


class _FileSource(Source):
    def __init__(self, name: str, path: Path, options: FileOptions, cleanup: ExitStack) -> None:
        super().__init__(name, options)
        self._path = path
        self._version = _version(path)
        packed = Content.of(path, name, Scratch(cleanup))
        self._packing = {"compression": packed.compression, "member": packed.member}
        inner = packed.innermost()
        self._format = detect_format(inner)
        self._content = inner if self._format == TEXT else inner.unpacked()
        check_options(name, self._format, options)
        self._digest = BackgroundDigest(path)
        cleanup.push(lambda failure, *_: self._digest.close(finish=failure is None))

    def provenance(self) -> dict[str, str]:
        return super().provenance() | {key: value for key, value in self._packing.items() if value}

    def has_changed(self) -> bool:
        return _version(self._path) != self._version

    def _open_dataset(self, wanted: Sequence[str]) -> Dataset:
        return open_dataset(self._format, self._content, self.options, wanted)

    def _sha256(self) -> str:
        try:
            return self._digest.result()
        except OSError as error:
            raise unreadable(self.name, error) from error


@contextmanager
def open_source(origin: "str | os.PathLike[str] | pandas.DataFrame", options: FileOptions) -> Iterator[Source]:
    """`origin` is a path, "-" for standard input, or a data frame. Pipes are copied to a temporary file."""
    if not isinstance(origin, str | os.PathLike):
        import pandas

        if not isinstance(origin, pandas.DataFrame):
            raise UsageError(f"cannot read a {type(origin).__name__}.", "give a path or a pandas DataFrame.")
        yield _FrameSource(origin, options)
        return
    given = os.fspath(origin)
    name = "standard input" if given == "-" else os.fsencode(given).decode(errors="replace")
    with ExitStack() as cleanup:
        yield _FileSource(name, _regular_file(given, name, cleanup), options, cleanup)


def _regular_file(given: str, name: str, cleanup: ExitStack) -> Path:
    if given == "-":
        if sys.stdin is None:
            raise InputError("standard input is closed.", "name a file, or pipe one in.")
        return Scratch(cleanup).spooled(_chunks(sys.stdin.buffer, name), name)
    path = Path(given)
    try:
        with path.open("rb") as file:
            # Opening /dev/fd/N again may share its position with the first opening, even for a regular file.
            if stat.S_ISREG(os.fstat(file.fileno()).st_mode) and not given.startswith(("/dev/fd/", "/dev/stdin")):
                return path
            return Scratch(cleanup).spooled(_chunks(file, name), name)
    except OSError as error:
        raise unreadable(name, error) from error
    except ValueError as error:
        raise InputError(f"cannot read {name!r}: {error}.", "check the path.") from error


def _chunks(file: IO[bytes], name: str) -> Iterator[bytes]:
    try:
        while chunk := file.read(_COPY_BYTES):
            yield chunk
    except OSError as error:
        raise unreadable(name, error) from error


def _version(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_size, status.st_mtime_ns
