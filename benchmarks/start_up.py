"""Small jobs, whole process, against the time that importing pandas takes."""

import sys

from benchmarks.measuring import MHT, SMALL_RUN, median_costs, ratio


def rows():
    listed = [*SMALL_RUN, "--list-size", "12000"]
    commands = [[sys.executable, "-c", "import pandas"], [MHT, "--version"], [MHT, "--help"]]
    commands += [SMALL_RUN, [*SMALL_RUN, "--no-interval"], listed, [*listed, "--no-interval"]]
    pandas, version, usage, small, bare, coupled, bare_coupled = (cost.seconds for cost in median_costs(commands, 11))
    return [
        ("--version, over importing pandas", ratio(version, pandas), "at most 0.6"),
        ("--help, over importing pandas", ratio(usage, pandas), "at most 0.6"),
        ("a three-class estimate, over importing pandas", ratio(small, pandas), "at most 1.4"),
        ("the same, over the same without intervals", ratio(small, bare), "at most 1.25"),
        ("the same two with a list size", ratio(coupled, bare_coupled), "at most 1.25"),
    ]
