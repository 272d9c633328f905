"""Read a stored file."""

from pathlib import Path

from mht_cli.errors import InputError


def read_at_most(path: Path, size: int) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(size)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror or error}.", "check the path.") from None
