"""Whether the columns that --na-values names are there."""

import difflib
from collections.abc import Iterator

from mht_cli.errors import InputError
from mht_cli.labels import label_key
from mht_cli.notice import Notice
from mht_cli.reading.columns.column import ColumnSet
from mht_cli.reading.files.header import listed_columns, matching_columns
from mht_cli.wording import quoted

_NEAR = 0.75


def absent_na_columns(wanted: ColumnSet) -> Iterator[Notice]:
    """After the last row, since COL=VALUE may be a label as it stands. A near miss of a column in use is refused."""
    dataset, in_use = wanted.dataset, {label_key(column.name): column.name for column in wanted.members}
    absent: dict[str, str] = {}
    for text in wanted.options.na_values:
        name, _, value = text.partition("=")
        is_pair = value and any(sign.isalpha() for sign in name)
        if is_pair and not matching_columns(dataset.header, name) and not _is_met(wanted, text):
            absent.setdefault(name.strip(), text)
    for name, text in absent.items():
        problem = f"--na-values has {quoted(text)}, but there is no column {quoted(name)}"
        if near := difflib.get_close_matches(label_key(name), in_use, 1, _NEAR):
            raise InputError(
                f"{dataset.name}: {problem}. The columns are {listed_columns(dataset)}.",
                f"did you mean {quoted(in_use[near[0]])}? Otherwise leave that value out.",
            )
        yield Notice("na_column_absent", f"{problem}, so nothing was taken as missing by it. Check the name.")


def _is_met(wanted: ColumnSet, text: str) -> bool:
    return any(column.missing.has_met(text) for column in wanted.members)
