"""Temporary files that last as long as a source is open."""

import tempfile
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from mht_cli.errors import OutputError


class Scratch:
    def __init__(self, cleanup: ExitStack) -> None:
        self._cleanup = cleanup

    @contextmanager
    def new_file(self, name: str) -> Iterator[Path]:
        """A path to be written within the block. `name` says what it is a copy of."""
        try:
            folder = tempfile.TemporaryDirectory(prefix="mht-", ignore_cleanup_errors=True)
            yield Path(self._cleanup.enter_context(folder)) / "input"
        except OSError as error:
            raise OutputError(
                f"cannot make a temporary copy of {name}: {error.strerror or error}.",
                "set TMPDIR to a folder with room for it.",
            ) from error

    def spooled(self, chunks: Iterable[bytes], name: str) -> Path:
        with self.new_file(name) as path, path.open("wb") as copy:
            copy.writelines(chunks)
        return path
