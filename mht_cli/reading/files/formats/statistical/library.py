"""Calling pyreadstat, for values as the file has them: dates as numbers, and missing codes in their places."""

import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from mht_cli.arrays import Floats
from mht_cli.variables.codes import tagged

Values = Sequence[Any]


def read_raw(path: Path, file_format: str, encoding: str | None, **settings: Any) -> tuple[dict[str, Values], Any]:
    """The columns by name, and the metadata."""
    import pyreadstat

    settings |= {"output_format": "dict"} | ({"encoding": encoding} if encoding else {})
    if file_format != "sas7bcat":
        settings |= {"user_missing": True, "disable_datetime_conversion": True}
    with warnings.catch_warnings(action="ignore"):
        # read_por and read_xport call this, but do not pass user_missing on. It is private, and so may go.
        parse = getattr(getattr(pyreadstat, "_readstat_parser", None), "parser_entry_point", None)
        if parse and file_format in ("por", "xport"):
            columns, metadata = parse(str(path), file_format, **settings)
        else:
            if file_format in ("por", "xport"):
                del settings["user_missing"]
            columns, metadata = getattr(pyreadstat, f"read_{file_format}")(str(path), **settings)
    return columns, metadata


def as_numbers(values: Values) -> Floats:
    try:
        return np.array(values, np.float64)
    except ValueError:
        letters = {letter: tagged(letter) for letter in set(values) if isinstance(letter, str)}
        return np.array([letters.get(value, value) for value in values], np.float64)


def as_texts(values: Values) -> list[str]:
    return [value if isinstance(value, str) else "" for value in values]
