"""How time and memory grow with the number of classes, all coupled by the list constraint. Whole process."""

import tempfile
from pathlib import Path

import numpy as np

from benchmarks.measuring import MHT, SMALL_RUN, median_costs, ratio


def synthetic_counts(classes, listed, attempts=4):
    """(classes, attempts). Each class lists as many people, half with one chance and half with another."""
    random = np.random.default_rng(1)
    chances = random.uniform([0.2, 0.6], [0.5, 0.9], (classes, 2))[..., None]
    return random.poisson(listed * (chances * (1 - chances) ** np.arange(attempts)).mean(axis=1))


def _command(folder, classes):
    counts, path = synthetic_counts(classes, 1000), Path(folder) / f"{classes}.csv"
    lines = [f"c{label},{1 + attempt},{n}" for (label, attempt), n in np.ndenumerate(counts)]
    path.write_text("\n".join(["class,attempts,n", *lines]))
    return [MHT, "estimate", path, "--count", "n", "--max-attempts", "4", "--list-size", 1000 * classes]


def rows():
    with tempfile.TemporaryDirectory() as folder:
        small, some, many = median_costs([SMALL_RUN, _command(folder, 200), _command(folder, 2000)], 5)
    growth = ratio(many.seconds - small.seconds, some.seconds - small.seconds)
    return [
        ("2,000 classes under a list size, over a small run", ratio(many.seconds, small.seconds), "at most 15"),
        ("2,000 over 200, each less a small run", growth, "at most 12"),
        ("peak memory at 200 and 2,000 classes", f"{some.megabytes:.0f} MB, {many.megabytes:.0f} MB", ""),
    ]
