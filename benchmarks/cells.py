"""How time and memory grow with the number of classes, all coupled by the list constraint. Whole process."""

import tempfile
from pathlib import Path

import numpy as np

from benchmarks.measuring import MHT, median_costs, ratio


def _write_synthetic_counts(path, classes):
    """Each class lists 1,000 people, half with one chance and half with another."""
    random = np.random.default_rng(1)
    chances = random.uniform([0.2, 0.6], [0.5, 0.9], (classes, 2))[..., None]
    counts = random.poisson(1000 * (chances * (1 - chances) ** np.arange(4)).mean(axis=1))
    lines = [f"c{label},{1 + j},{n}" for label, row in enumerate(counts) for j, n in enumerate(row)]
    path.write_text("\n".join(["class,attempts,n", *lines]))


def rows():
    figures, bare_seconds = [], {}
    with tempfile.TemporaryDirectory() as folder:
        for classes in (2, 20, 200, 2000):
            _write_synthetic_counts(path := Path(folder) / "survey.csv", classes)
            command = [MHT, "estimate", path, "--count", "n", "--max-attempts", "4", "--list-size", 1000 * classes]
            bare, full = median_costs([[*command, "--no-interval"], command], 5 if classes < 2000 else 1)
            bare_seconds[classes] = bare.seconds
            measured = "; ".join(f"{cost.seconds:.1f} s, {cost.megabytes:.0f} MB" for cost in (bare, full))
            figures.append((f"{classes:,} cells: without intervals; with", measured, ""))
    return [*figures, ("200 classes over 2, without intervals", ratio(bare_seconds[200], bare_seconds[2]), "at most 3")]
