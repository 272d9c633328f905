"""One grid of cells as a dataset."""

from collections.abc import Generator, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice

from mht_cli.notice import Notice
from mht_cli.reading.fields import is_blank
from mht_cli.reading.files.dataset import Batch, Dataset, Request
from mht_cli.reading.files.formats.sheets.grid import Cells, Grid, is_empty
from mht_cli.reading.files.formats.typed import BATCH_ROWS, reading_as, value_text, values_text
from mht_cli.reading.files.header import header_index, refuse_data_above
from mht_cli.reading.files.header_rows import extra_header_rows, question_texts, skipped_note
from mht_cli.reading.limits import MAX_ROWS_TO_HEADER
from mht_cli.wording import counted, quoted


@dataclass(frozen=True)
class Book:
    """The file that a grid is in."""

    name: str
    noun: str
    """What it calls a grid."""
    details: dict[str, str]
    names_its_grid: bool
    """Whether a note should say which grid was read."""
    warnings: tuple[Notice, ...] = ()


def open_grid(book: Book, grid: Grid, wanted: Sequence[str], header_rows: int | None) -> "GridDataset | None":
    first = islice(grid.filled_rows(across_from=None), 2 * MAX_ROWS_TO_HEADER)
    rows = {number: [value_text(cell) for cell in cells] for number, cells, _ in first}
    return GridDataset(book, grid, rows, wanted, header_rows) if rows else None


class GridDataset(Dataset):
    def __init__(
        self, book: Book, grid: Grid, first: dict[int, list[str]], wanted: Sequence[str], header_rows: int | None
    ) -> None:
        super().__init__(book.name)
        self._book, self._grid = book, grid
        self._notes = [f"Read the {book.noun} {quoted(grid.title)} of {self.name}."] if book.names_its_grid else []
        self._asides: list[int] = []
        numbers, rows = list(first), list(first.values())
        at = header_index(rows, wanted)
        top, bottom = _header_span(grid, numbers[at])
        start, end = numbers.index(top) if top in first else at, sum(number <= bottom for number in numbers)
        # Under a heading that is merged across columns, each has a heading of its own.
        columns = zip(*rows[start:end], strict=True)
        self.header = tuple(next((text for text in texts[::-1] if not is_blank(text)), "") for texts in columns)
        if start:
            if numbers[start - 1] + 1 == numbers[start]:
                where = f"{self.name}, {self._place(numbers, start - 1)}"
                refuse_data_above(rows[start - 1], self.header, rows[end:], wanted, where)
            self._notes.append(f"The header of {self.name} is in row {numbers[at]}; the rows above it were skipped.")
        extra = rows[end : end + extra_header_rows(self.header, rows[end:], header_rows)]
        if extra:
            self._notes.append(skipped_note(self.name, extra, guessed=header_rows is None))
        self.question_texts = question_texts(self.header, extra)
        self._first_data_row = numbers[end + len(extra) - 1] + 1

    def details(self) -> dict[str, str]:
        return self._book.details | {"sheet": self._grid.title}

    def warnings(self) -> tuple[Notice, ...]:
        return self._book.warnings

    def notes(self) -> tuple[str, ...]:
        if not self._asides:
            return tuple(self._notes)
        skipped = (
            f"Skipped {counted(len(self._asides), 'row')} of {self.name} with nothing but a note across the table or "
            f"beside it, from row {self._asides[0]}."
        )
        return (*self._notes, skipped)

    def batches(self, requests: Sequence[Request]) -> Generator[Batch, None, None]:
        rows = self._data_rows()
        with reading_as(self.name, f"a {self._book.noun}"):
            while some := list(islice(rows, max(BATCH_ROWS // len(self.header), 1000))):
                texts = [values_text(cells[request.position] for _, cells in some) for request in requests]
                arrays = [
                    text.dictionary_encode() if request.use.repeats else text
                    for text, request in zip(texts, requests, strict=True)
                ]
                yield Batch(arrays, partial(self._place, [number for number, _ in some]))

    def _data_rows(self) -> Iterator[tuple[int, Cells]]:
        headed = [position for position, heading in enumerate(self.header) if not is_blank(heading)]
        end, asides = headed[-1] + 1, []
        for number, cells, widest in self._grid.filled_rows(self._first_data_row):
            if number < self._first_data_row:
                continue
            is_beside = end < len(cells) and all(map(is_empty, cells[:end]))
            if is_beside or (widest >= max(len(headed), 2) and _is_one_text(cells[headed[0] : end])):
                asides.append(number)
            else:
                yield number, cells
        self._asides = asides

    def _place(self, numbers: Sequence[int], row: int) -> str:
        return f"{self._book.noun} {quoted(self._grid.title)}, row {numbers[row]}"


def _header_span(grid: Grid, number: int) -> tuple[int, int]:
    """The first and last rows of a header whose cells may be merged downwards."""
    merges = [merge for merge in grid.merges if merge.top <= number <= merge.bottom <= merge.top + 3]
    return min((each.top for each in merges), default=number), max((each.bottom for each in merges), default=number)


def _is_one_text(cells: Cells) -> bool:
    return isinstance(cells[0], str) and cells.count(cells[0]) == len(cells)
