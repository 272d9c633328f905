"""Which cells get a panel, where a model has more than a page can show."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mht_cli.arrays import Floats
from mht_cli.deconvolution.saved_model import StoredCell
from mht_cli.output.noted_table import notes
from mht_cli.output.report.limits import MOST_PANELS, largest, left_out


@dataclass(frozen=True)
class Panelled:
    names: list[str]
    members: list[list[int]]
    note: str

    @classmethod
    def of(cls, cells: Sequence[StoredCell]) -> "Panelled":
        """Every cell if there is room; else every class; else the largest classes, and everyone together."""
        if len(cells) <= MOST_PANELS:
            names = [" / ".join((cell.label, *cell.covariates.values())) for cell in cells]
            return cls(names, [[position] for position in range(len(cells))], "")
        classes: dict[str, list[int]] = {}
        for position, cell in enumerate(cells):
            classes.setdefault(cell.label, []).append(position)
        merged = f"The {len(cells):,} cells are added up within their classes." if len(classes) < len(cells) else ""
        if len(classes) <= MOST_PANELS:
            return cls(list(classes), list(classes.values()), merged)
        kept = largest(list(classes), MOST_PANELS - 1, lambda name: sum(cells[at].respondents for at in classes[name]))
        return cls(
            ["All classes together", *kept],
            [list(range(len(cells))), *(classes[name] for name in kept)],
            notes(merged, left_out(len(kept), len(classes), "classes")),
        )

    def sums(self, by_cell: Floats) -> Floats:
        """From (cells, ...) to (panels, ...)."""
        return np.array([by_cell[members].sum(axis=0) for members in self.members])
