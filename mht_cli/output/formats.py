"""Which format a file's name asks for."""

from collections.abc import Sequence
from pathlib import Path

from mht_cli.errors import UsageError

BINARY = ("xlsx", "sav", "dta", "parquet")

# A table comes first, so that .txt means CSV only where there is no table.
_SUFFIXES = {
    "table": (".txt",),
    "json": (".json",),
    "csv": (".csv", ".txt"),
    "html": (".html", ".htm"),
    **{name: (f".{name}",) for name in BINARY},
}
_NEVER_WRITTEN = (
    *(".xls", ".xlsm", ".ods", ".tsv", ".zsav", ".sas7bdat", ".xpt", ".rds", ".gz", ".zip", ".bz2", ".xz", ".zst"),
    *(".pdf", ".md", ".docx", ".pptx", ".png", ".svg"),
)


def format_of(path: Path, formats: Sequence[str]) -> str:
    """One of `formats`: the first, if the name promises none. A name that promises another format is refused."""
    suffix = path.suffix.lower()
    promised = [name for name, suffixes in _SUFFIXES.items() if suffix in suffixes]
    if offered := [name for name in promised if name in formats]:
        return offered[0]
    if not promised and suffix not in _NEVER_WRITTEN:
        return formats[0]
    *others, last = (_SUFFIXES[name][0] for name in formats)
    hint = f"name a file that ends in {', '.join(others)}{' or ' if others else ''}{last}."
    if "html" in formats:
        raise UsageError(f"the report is an HTML page, not a {suffix} file.", f"{hint} For a PDF, print that.")
    raise UsageError(f"cannot write a {suffix} file.", hint)
