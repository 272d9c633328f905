"""Calls wait on disk, at 13 bytes each, so that memory does not grow with them and the log is parsed only once."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO

import numpy as np

from mht_cli.errors import OutputError
from mht_cli.fieldwork.calls import Calls

_BYTES_IN_MEMORY = 2**22


class Spool:
    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        self._sizes: list[int] = []

    def add(self, calls: Calls) -> None:
        self._sizes.append(len(calls.case))
        with _reporting_failure():
            self._file.writelines(array.tobytes() for array in (calls.case, calls.status, calls.time))

    def calls(self) -> Iterator[Calls]:
        with _reporting_failure():
            self._file.seek(0)
            for size in self._sizes:
                yield Calls(
                    np.frombuffer(self._file.read(4 * size), np.int32),
                    np.frombuffer(self._file.read(size), np.int8),
                    np.frombuffer(self._file.read(8 * size), np.float64),
                )


@contextmanager
def open_spool() -> Iterator[Spool]:
    with tempfile.SpooledTemporaryFile(_BYTES_IN_MEMORY, prefix="mht-") as file:
        yield Spool(file)


@contextmanager
def _reporting_failure() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise OutputError(
            f"cannot keep the calls in a temporary file: {error.strerror or error}.",
            "set TMPDIR to a folder with room for 13 bytes a call.",
        ) from error
