"""Write a result whole or not at all."""

import contextlib
import os
import stat
import sys
import tempfile
from collections.abc import Iterable
from pathlib import Path

from mht_cli.errors import OutputError, UsageError


def write_file(path: Path, chunks: Iterable[bytes]) -> None:
    """Replace the file atomically. A device or a pipe cannot be replaced, so it is written to."""
    try:
        if is_special(path):
            with path.open("ab") as stream:
                stream.writelines(chunks)
        else:
            _replace(Path(os.path.realpath(path)), chunks)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise cannot_write(str(path), error) from None


def write_standard_output(chunks: Iterable[bytes]) -> None:
    if sys.stdout is None:
        raise OutputError("standard output is closed.", "name a file with -o.")
    try:
        sys.stdout.flush()
        for chunk in chunks:
            # An unbuffered stream may take only part of a chunk.
            left = memoryview(chunk)
            while left:
                left = left[sys.stdout.buffer.write(left) :]
        sys.stdout.buffer.flush()
    except BrokenPipeError:
        raise
    except OSError as error:
        raise cannot_write("standard output", error) from None


def check_target(path: Path, inputs: Iterable[str | Path | None]) -> None:
    """Refuse a file that cannot be written, or that is one of the inputs."""
    try:
        if path.is_dir() or not path.parent.is_dir():
            cause = "it is a folder" if path.is_dir() else f"there is no folder {path.parent}"
            raise OutputError(f"cannot write {path}: {cause}.", "name a file in a folder that exists.")
        if not path.is_file():
            return
    except OSError as error:
        raise OutputError(f"cannot write {path}: {error.strerror}.", "check the path.") from None
    for source in inputs:
        with contextlib.suppress(OSError, ValueError):
            if source is not None and os.path.samestat(
                path.stat(), os.fstat(0) if source == "-" else Path(source).stat()
            ):
                raise UsageError(f"{path} is an input, and would be overwritten.", "name another file for the output.")


def is_special(path: Path) -> bool:
    return str(path).startswith(("/dev/std", "/dev/fd/")) or (path.exists() and not path.is_file())


def cannot_write(name: str, error: OSError) -> OutputError:
    return OutputError(
        f"cannot write {name}: {error.strerror or error}.", "check that the folder exists, is writable, and has room."
    )


def _replace(path: Path, chunks: Iterable[bytes]) -> None:
    descriptor, name = tempfile.mkstemp(dir=path.parent, prefix=".mht-", suffix=".tmp")
    temporary = Path(name)
    try:
        with os.fdopen(descriptor, "wb") as file:
            file.writelines(chunks)
            file.flush()
            os.fsync(descriptor)
        _keep_owner(path, temporary)
        temporary.chmod(_mode(path))
        temporary.replace(path)
    finally:
        temporary.unlink(missing_ok=True)


def _keep_owner(path: Path, temporary: Path) -> None:
    """Only root may give a file away, but anyone may keep a group that they are in. Windows has neither."""
    if sys.platform != "win32" and path.exists():
        old = path.stat()
        for owner, group in ((-1, old.st_gid), (old.st_uid, -1)):
            with contextlib.suppress(OSError):
                os.chown(temporary, owner, group)


def _mode(path: Path) -> int:
    """The old file's permissions, or those that a new file would get."""
    if path.exists():
        return stat.S_IMODE(path.stat().st_mode)
    mask = os.umask(0o077)
    os.umask(mask)
    return 0o666 & ~mask
