"""One simulated survey as rows, for trying the other commands on a known truth."""

from collections.abc import Iterator

import numpy as np

from mht_cli.simulation.sampling import draw, generator
from mht_cli.simulation.scenario import Design

Row = tuple[str, ...]

_ROWS_AT_ONCE = 65_536
MAX_ROWS = 10**9 - 1
"""The most that NumPy can draw from without replacement."""


def sample_rows(design: Design, seed: int, whole_list: bool = False) -> Iterator[Row]:
    """A header, then the respondents in random order. `whole_list` adds the nonrespondents, and `responded`."""
    rng = generator(seed, design, chunk=0)
    sample = draw(design, 1, rng)
    cells, fieldwork = design.scenario.cells, design.fieldwork
    effort_column = "responses" if fieldwork.kind == "panel" else "attempts"
    header: Row = ("class", *(covariate.name for covariate in cells.covariates), effort_column)
    efforts = range(1, fieldwork.max_effort + 1)
    kinds = [(*cells.labels(cell), str(effort)) for cell in range(len(cells)) for effort in efforts]
    remaining = sample.counts.ravel().astype(np.int64)
    if whole_list:
        kinds = [*((*kind, "1") for kind in kinds), (*[""] * len(header), "0")]
        header = (*header, "responded")
        remaining = np.append(remaining, int(sample.nonrespondents.sum()))
    yield header
    while remaining.any():
        block = rng.multivariate_hypergeometric(remaining, min(_ROWS_AT_ONCE, int(remaining.sum())))
        remaining -= block
        yield from (kinds[kind] for kind in rng.permutation(np.repeat(np.arange(len(kinds)), block)).tolist())
