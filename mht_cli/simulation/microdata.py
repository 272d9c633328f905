"""One simulated survey as rows, for trying the other commands on a known truth."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mht_cli.arrays import Ints
from mht_cli.simulation.sampling import Samples
from mht_cli.simulation.scenario import Trial

Row = tuple[str, ...]

_ROWS_AT_ONCE = 65_536
MAX_ROWS = 10**9 - 1
"""The most that NumPy can draw from without replacement."""


@dataclass(frozen=True)
class Microdata:
    header: Row
    kinds: list[Row]
    """The distinct rows."""
    counts: Ints
    """How many there are of each."""

    @classmethod
    def of(cls, trial: Trial, samples: Samples, whole_list: bool) -> "Microdata":
        """The first sample's respondents. `whole_list` adds its nonrespondents, and the column `responded`."""
        cells, fieldwork = trial.scenario.cells, trial.fieldwork
        effort_column = "responses" if fieldwork.kind == "panel" else "attempts"
        taken = ("class", effort_column, "responded")
        covariates = [
            f"{each.name}_covariate" if each.name.lower() in taken else each.name for each in cells.covariates
        ]
        header = ("class", *covariates, effort_column)
        efforts = range(1, fieldwork.max_effort + 1)
        kinds = [(*cells.labels(cell), str(effort)) for cell in range(len(cells)) for effort in efforts]
        counts = samples.counts[0].ravel().astype(np.int64)
        if not whole_list:
            return cls(header, kinds, counts)
        kinds = [*((*kind, "1") for kind in kinds), (*[""] * len(header), "0")]
        return cls((*header, "responded"), kinds, np.append(counts, int(samples.nonrespondents[0].sum())))

    def shuffled(self, rng: np.random.Generator) -> Iterator[Ints]:
        """Every row's place in `kinds`, in random order, a block at a time."""
        remaining = self.counts.copy()
        while remaining.any():
            block = rng.multivariate_hypergeometric(remaining, min(_ROWS_AT_ONCE, int(remaining.sum())))
            remaining -= block
            yield rng.permutation(np.repeat(np.arange(len(block)), block))
