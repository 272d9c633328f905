"""Choosing a writer, whose library is loaded only when it is needed."""

import tempfile
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from pathlib import Path

from mht_cli.errors import OutputError
from mht_cli.variables.column import Column

FORMATS = ("csv", "sav", "dta", "parquet", "xlsx")
_LIBRARIES = {"sav": "pyreadstat", "dta": "pyreadstat", "xlsx": "xlsxwriter"}
_CHUNK_BYTES = 2**20


@dataclass(frozen=True)
class Written:
    chunks: Iterator[bytes]
    notes: list[str]
    """On what the format could not hold as it was."""


def check_library(file_format: str) -> None:
    """Before any work is done."""
    if library := _LIBRARIES.get(file_format):
        try:
            import_module(library)
        except ImportError as error:
            raise OutputError(
                f"writing a .{file_format} file needs {library}, which is not installed.",
                f"run `pip install {library}` in the environment that mht runs in, or write Parquet or CSV.",
            ) from error


@contextmanager
def written(columns: Sequence[Column], file_format: str, labelled: Collection[int] = ()) -> Iterator[Written]:
    """In any of the formats but CSV. A workbook shows value labels for the columns at the positions `labelled`."""
    check_library(file_format)
    with tempfile.TemporaryDirectory(prefix="mht-", ignore_cleanup_errors=True) as folder:
        path = Path(folder) / f"rows.{file_format}"
        try:
            notes = _write(columns, path, labelled)
        except OSError as error:
            raise OutputError(
                f"cannot write a temporary file: {error.strerror or error}.", "set TMPDIR to a folder with room for it."
            ) from error
        with path.open("rb") as file:
            yield Written(iter(partial(file.read, _CHUNK_BYTES), b""), notes)


def _write(columns: Sequence[Column], path: Path, labelled: Collection[int]) -> list[str]:
    if path.suffix == ".parquet":
        from mht_cli.output.datasets.parquet import write_parquet

        return write_parquet(columns, path)
    if path.suffix == ".xlsx":
        from mht_cli.output.datasets.workbook import write_workbook

        return write_workbook(columns, path, labelled)
    from mht_cli.output.datasets.statistical import write_statistical

    return write_statistical(columns, path, "spss" if path.suffix == ".sav" else "stata")
