"""What is known beyond the respondents: the list's size, and population shares of covariates."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from mht_cli.arrays import Floats
from mht_cli.deconvolution.counts import Cells
from mht_cli.sampling.margins import Margin

ListConstraint = Literal["equal", "at-most", "off"]


@dataclass(frozen=True)
class Constraints:
    list_size: float | None = None
    """The weighted list, on the scale of the counts; the paper's I."""
    list_constraint: ListConstraint = "off"
    """Always "off" where the list size is unknown."""
    margins: tuple[Margin, ...] = ()
    nonrespondent_dispersion: float = 1.0
    """As `CountTable.dispersion`, for the count of nonrespondents."""

    @property
    def binds_list(self) -> bool:
        return self.list_constraint != "off"

    def margin_rows(self, cells: Cells) -> Floats:
        """Orthonormal rows B, (rank, cells), with B @ list_counts = 0 exactly when every margin holds.

        Margins are often redundant, as are all levels of one covariate, and solvers call such rows inconsistent.
        """
        if not self.margins:
            return np.zeros((0, len(cells)))
        rows = np.array([margin.members(cells.covariates) - margin.share for margin in self.margins])
        _, strengths, directions = np.linalg.svd(rows, full_matrices=False)
        return np.asarray(directions[strengths > 1e-9 * max(strengths[0], 1)], dtype=float)
