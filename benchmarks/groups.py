"""1,000 --by groups, each with three classes of 300 listed. Whole process, with intervals."""

import tempfile
from pathlib import Path

import numpy as np

from benchmarks.cells import synthetic_counts
from benchmarks.measuring import MHT, SMALL_RUN, median_costs, ratio


def rows():
    counts = synthetic_counts(3000, 300).reshape(1000, 3, -1)
    lines = [f"g{group},c{label},{1 + attempt},{n}" for (group, label, attempt), n in np.ndenumerate(counts)]
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "survey.csv").write_text("\n".join(["group,class,attempts,n", *lines]))
        command = [MHT, "estimate", path, "--count", "n", "--max-attempts", "4", "--by", "group"]
        small, one, two = (cost.seconds for cost in median_costs([SMALL_RUN, command, [*command, "--jobs", 2]], 5))
    return [
        ("1,000 --by groups, over a small run", ratio(one, small), "at most 10"),
        ("the same with --jobs 2, over one job", ratio(two, one), ""),
    ]
