"""Where a sheet's values lie. The library holds the whole rectangle around them, so one stray cell can fill memory."""

from dataclasses import dataclass, field

from mht_cli.errors import InputError
from mht_cli.reading.files.limits import MAX_SHEET_CELLS
from mht_cli.wording import quoted

Corner = tuple[int, int]
"""A row and a column, from 0."""

_HARMLESS_AREA = 4_000_000
_CELLS_FOR_EACH_VALUE = 50


@dataclass
class Extent:
    values: int = 0
    lowest: Corner = (0, 0)
    rightmost: Corner = (0, 0)
    merges: list[tuple[Corner, Corner]] = field(default_factory=list)
    """For the formats whose merged cells the library does not give."""

    def add(self, row: int, column: int, values: int = 1) -> None:
        self.values += values
        if row >= self.lowest[0]:
            self.lowest = row, column
        if column >= self.rightmost[1]:
            self.rightmost = row, column

    @property
    def area(self) -> int:
        return (self.lowest[0] + 1) * (self.rightmost[1] + 1)

    def is_too_wide(self, area: int) -> bool:
        return area > min(max(_HARMLESS_AREA, _CELLS_FOR_EACH_VALUE * self.values), MAX_SHEET_CELLS)

    def refusal(self, name: str, title: str) -> InputError:
        if self.values > MAX_SHEET_CELLS / _CELLS_FOR_EACH_VALUE:
            return InputError(
                f"{name}, sheet {quoted(title)}: its values reach over more than {MAX_SHEET_CELLS:,} cells, as far as "
                f"{self._far_cells()}, which is past the limit.",
                "save the sheet as CSV.",
            )
        return InputError(
            f"{name}, sheet {quoted(title)}: there are values as far out as {self._far_cells()}, and the sheet is "
            "nearly empty in between, which is too much to hold.",
            "delete the stray cells, or save the table as CSV.",
        )

    def _far_cells(self) -> str:
        return " and ".join(dict.fromkeys(f"{column_name(at)}{row + 1}" for row, at in (self.lowest, self.rightmost)))


def column_name(position: int) -> str:
    more, letter = divmod(position, 26)
    return (column_name(more - 1) if more else "") + chr(ord("A") + letter)


def column_position(name: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(name.upper()[::-1])) - 1
