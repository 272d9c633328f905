"""The counts: respondents by cell and effort. Nothing after it sees a row."""

from dataclasses import dataclass

import numpy as np

from mht_cli.arrays import Bools, Floats, Ints
from mht_cli.sampling.factor import NOT_RECORDED, Factor
from mht_cli.sampling.tally import Tally


@dataclass(frozen=True)
class Cells:
    """A cell is a class crossed with one level of each covariate. Each factor has one code a cell."""

    classes: Factor
    covariates: tuple[Factor, ...] = ()

    @classmethod
    def of_classes(cls, labels: tuple[str, ...]) -> "Cells":
        return cls(Factor("class", labels, np.arange(len(labels))))

    def __len__(self) -> int:
        return len(self.classes.codes)

    def take(self, kept: Bools) -> "Cells":
        """Some of the cells. Every level stays, even one that no cell is left in."""
        return Cells(self.classes.take(kept), tuple(factor.take(kept) for factor in self.covariates))

    def labels(self, cell: int) -> tuple[str, ...]:
        """The cell's class, then its level of each covariate."""
        return tuple(factor.levels[factor.codes[cell]] for factor in (self.classes, *self.covariates))

    def covariates_of(self, cell: int) -> dict[str, str]:
        return {factor.name: factor.levels[factor.codes[cell]] for factor in self.covariates}

    def by_class(self, values: Floats) -> Floats:
        """Sum the last axis, one value a cell, to one value a class."""
        if values.ndim == 1:
            return np.bincount(self.classes.codes, values, len(self.classes.levels)).astype(float)
        totals = np.zeros((len(self.classes.levels), *values.shape[:-1]))
        np.add.at(totals, self.classes.codes, np.moveaxis(values, -1, 0))
        return np.moveaxis(totals, 0, -1)

    def shares(self, values: Floats) -> Floats:
        """Each class's part of `values`, along the last axis."""
        totals = self.by_class(values)
        return np.asarray(totals / totals.sum(axis=-1, keepdims=True))


@dataclass(frozen=True)
class EffortCounts:
    """Only cells that hold a respondent are listed.

    Design weights are scaled to average 1 over the respondents, so `counts` adds up to their number.
    """

    cells: Cells
    counts: Floats
    """(cells, efforts), design-weighted."""
    respondents: Floats
    """(cells,), unweighted."""
    dispersion: Floats
    """(cells,): a count's variance over its mean, sum(d^2) / sum(d). A count over this is an effective count."""

    @classmethod
    def unweighted(cls, cells: Cells, counts: Floats) -> "EffortCounts":
        return cls(cells, counts, counts.sum(axis=1), np.ones(len(counts)))

    @property
    def totals(self) -> Floats:
        """The weighted respondents of each cell; the paper's m."""
        return np.asarray(self.counts.sum(axis=1))

    @property
    def effective_counts(self) -> Floats:
        return self.counts / self.dispersion[:, None]


def mean_weight(tally: Tally) -> float:
    """The respondents' mean design weight: what one count is worth."""
    return float(tally.weight[tally.responded].sum() / tally.units[tally.responded].sum())


def find_cells(tally: Tally) -> tuple[Cells, Ints]:
    """The occupied cells, and each entry's cell (NOT_RECORDED for nonrespondents)."""
    factors = (tally.classes, *tally.covariates)
    responded = tally.responded
    occupied, which = np.unique(np.column_stack([f.codes[responded] for f in factors]), axis=0, return_inverse=True)
    compact = []
    for factor, codes in zip(factors, occupied.T, strict=True):
        present, renumbered = np.unique(codes, return_inverse=True)
        compact.append(Factor(factor.name, tuple(factor.levels[code] for code in present), renumbered))
    cell_of_entry = np.full(len(responded), NOT_RECORDED)
    cell_of_entry[responded] = which
    return Cells(compact[0], tuple(compact[1:])), cell_of_entry


def count_efforts(tally: Tally, max_effort: int) -> EffortCounts:
    """Count a tally's respondents, of whom there must be some."""
    cells, cell_of_entry = find_cells(tally)
    responded = tally.responded
    cell = cell_of_entry[responded]
    unit = mean_weight(tally)
    counts = np.zeros((len(cells), max_effort))
    np.add.at(counts, (cell, tally.effort[responded] - 1), tally.weight[responded] / unit)
    squares = np.bincount(cell, tally.weight_squares[responded]) / unit**2
    respondents = np.bincount(cell, tally.units[responded]).astype(float)
    return EffortCounts(cells, counts, respondents, squares / counts.sum(axis=1))
