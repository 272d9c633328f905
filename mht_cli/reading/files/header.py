"""Finding the header among a file's first rows, and a column within the header."""

import difflib
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache

from mht_cli.errors import InputError
from mht_cli.labels import label_key
from mht_cli.reading.fields import is_blank, small_number, visible
from mht_cli.reading.files.dataset import Dataset
from mht_cli.reading.limits import MAX_ROWS_TO_HEADER
from mht_cli.wording import listed, quoted

Row = Sequence[str]


@lru_cache(maxsize=4096)
def _heading_key(heading: str) -> str:
    return label_key(visible(heading))


def names_found(row: Row, wanted: Sequence[str]) -> int:
    return len({_heading_key(name) for name in wanted} & {_heading_key(cell) for cell in row})


def header_index(rows: Sequence[Row], wanted: Sequence[str]) -> int:
    """The first row with the most wanted names or, where none has any, the first that is as full as most rows."""
    candidates = rows[:MAX_ROWS_TO_HEADER]
    found = [names_found(row, wanted) for row in candidates]
    if max(found):
        return found.index(max(found))
    filled = [sum(not is_blank(cell) for cell in row) for row in candidates]
    usual = Counter(filled).most_common(1)[0][0]
    # The header may leave a column of row names without a heading. Over two columns it then looks like a title.
    first = next(index for index, cells in enumerate(filled) if cells >= min(usual, max(usual - 1, 2)))
    is_data = any(small_number(cell) is not None for cell in candidates[first])
    return first - 1 if first and is_data else first


def refuse_data_above(above: Row, header: Row, below: Sequence[Row], wanted: Sequence[str], where: str) -> None:
    """Sorting a file moves its header in among the data, and the rows above it must not pass for titles."""
    if len(above) != len(header):
        return
    positions = [position for position, heading in enumerate(header) if names_found([heading], wanted)]
    for position in positions:
        cell = above[position]
        is_met_below = any(len(row) > position and row[position] == cell for row in below)
        # A title in the first cell may be a year.
        if not is_blank(cell) and (is_met_below or (position and small_number(cell) is not None)):
            raise InputError(
                f"{where}: the row above the header looks like data ({listed(above, 5)}).",
                "move the header to the top; if that row is a title, put an empty row under it.",
            )


def matching_columns(header: Row, name: str) -> list[int]:
    """The columns of this name. The same spelling wins over one that differs in case."""
    alike = [position for position, heading in enumerate(header) if _heading_key(heading) == _heading_key(name)]
    return [position for position in alike if header[position].strip() == name.strip()] or alike


def find_column(dataset: Dataset, name: str, remedy: str) -> int:
    """The position of the one column of this name; `remedy` says how to ask for another."""
    matches = matching_columns(dataset.header, name)
    if len(matches) > 1:
        numbers = " and ".join(str(position + 1) for position in matches[:5])
        raise InputError(
            f"{dataset.name}: there is more than one column {quoted(name)} (columns {numbers}).",
            "rename or remove all but one of them.",
        )
    if not matches:
        headings = {_heading_key(heading): heading.strip() for heading in dataset.header}
        nearest = difflib.get_close_matches(_heading_key(name), headings, n=1)
        guess = f"did you mean {quoted(headings[nearest[0]])}? Otherwise " if nearest else ""
        unsplit = len(dataset.header) == 1 and "delimiter" in dataset.details()
        raise InputError(
            f"{dataset.name}: there is no column {quoted(name)}. The columns are {listed_columns(dataset)}.",
            guess + remedy + (" If the columns were not told apart, pass --delimiter." if unsplit else ""),
        )
    return matches[0]


def listed_columns(dataset: Dataset) -> str:
    return listed([heading.strip() for heading in dataset.header if not is_blank(heading)], 40) or "all unnamed"
