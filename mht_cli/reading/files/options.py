"""What the caller says about how to open a file."""

from dataclasses import dataclass


@dataclass(frozen=True)
class FileOptions:
    """Overrides for reading. Whatever is None is detected."""

    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    """The mark, for a column whose values do not show it."""
    sheet: str | None = None
    header_rows: int | None = None
    """How many rows the header takes: the names, and any rows of question text under them."""
    na_values: tuple[str, ...] = ()
    exact_labels: bool = False
