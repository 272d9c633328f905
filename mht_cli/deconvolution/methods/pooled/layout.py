"""Where each parameter stands in the vector, and how the cells' derivatives add up to the vector's.

The order is: shape, attempt effects, never-responders, then one tilt for each level of each factor. The factor with
the most levels comes last: its tilts do not meet each other, so they are the blocks of a block-arrow Hessian.
"""

import itertools

import numpy as np

from mht_cli.arrays import Floats, Ints
from mht_cli.deconvolution.counts import Cells
from mht_cli.deconvolution.methods.pooled.arrow import Arrow
from mht_cli.errors import InputError

MAX_CROSSED_LEVELS = 500
_FEW_GROUPS = 40


class Grouping:
    """Sums over the cells that share a code."""

    def __init__(self, codes: Ints, groups: int) -> None:
        self.codes, self.groups = codes, groups
        self.order = np.argsort(codes, kind="stable")
        self.present, self.starts = np.unique(codes[self.order], return_index=True)
        self.is_identity = np.array_equal(codes, np.arange(groups))
        self.members = (codes == np.arange(groups)[:, None]).astype(float) if groups <= _FEW_GROUPS else None

    def sum(self, values: Floats) -> Floats:
        """From (fits, cells, ...) to (fits, groups, ...)."""
        if self.is_identity:
            return values
        if self.members is not None:
            sums: Floats = self.members @ values.reshape(*values.shape[:2], -1)
            return sums.reshape(len(values), self.groups, *values.shape[2:])
        totals = np.zeros((len(values), self.groups, *values.shape[2:]))
        totals[:, self.present] = np.add.reduceat(values[:, self.order], self.starts, axis=1)
        return totals


class Layout:
    def __init__(self, cells: Cells, degrees: int, tilt_degrees: int, effects: int) -> None:
        factors = sorted((cells.classes, *cells.covariates), key=lambda factor: len(factor.levels))
        if (crossed := sum(len(factor.levels) for factor in factors[:-1])) > MAX_CROSSED_LEVELS:
            raise InputError(
                f"--method pooled cannot cross {factors[-1].name} with {crossed:,} levels of other columns; "
                f"the limit is {MAX_CROSSED_LEVELS}.",
                "merge levels, or split by fewer columns.",
            )
        self.degrees, self.tilt_degrees = degrees, tilt_degrees
        self.effects = slice(degrees, degrees + effects)
        self.never = degrees + effects
        self.factors = [Grouping(factor.codes, len(factor.levels)) for factor in factors]
        self.classes = self.factors[[factor is cells.classes for factor in factors].index(True)]
        edges = list(itertools.accumulate((f.groups * tilt_degrees for f in self.factors), initial=self.never + 1))
        self.tilts = [slice(*ends) for ends in itertools.pairwise(edges)]
        self.shared, self.size = edges[-2:]
        self.pairs = {
            (late, early): Grouping(a.codes * b.groups + b.codes, a.groups * b.groups)
            for (early, b), (late, a) in itertools.combinations(enumerate(self.factors), 2)
        }

    def coefficients(self, parameters: Floats) -> Floats:
        """(fits, cells, degrees): the shape plus each cell's tilts."""
        coefficients = np.repeat(parameters[:, None, : self.degrees], len(self.factors[0].codes), axis=1)
        coefficients[..., : self.tilt_degrees] += sum(
            parameters[:, tilts].reshape(len(parameters), factor.groups, -1).take(factor.codes, axis=1)
            for factor, tilts in zip(self.factors, self.tilts, strict=True)
        )
        return coefficients

    def gather(self, by_cell: Floats) -> Floats:
        """Gradients, from (fits, cells, coefficients, columns) to (fits, parameters, columns)."""
        fits, columns = len(by_cell), by_cell.shape[-1]
        tilted = by_cell[:, :, : self.tilt_degrees].copy()
        tilts = [factor.sum(tilted).reshape(fits, -1, columns) for factor in self.factors]
        return np.concatenate([by_cell.sum(axis=1), np.zeros((fits, 1, columns)), *tilts], axis=1)

    def hessian(self, by_cell: Floats, diagonal: Floats, update: Floats) -> Arrow:
        """The sum of the cells' Hessians, (fits, cells, coefficients, coefficients), a diagonal and an update."""
        fits, common, width = len(by_cell), self.never, self.tilt_degrees
        lower = np.zeros((fits, self.size, self.shared))
        lower[:, :common, :common] = by_cell.sum(axis=1)
        tilted, both_tilted = by_cell[:, :, :width].copy(), by_cell[..., :width, :width].copy()
        by_level = [factor.sum(tilted) for factor in self.factors]
        for tilts, sums in zip(self.tilts, by_level, strict=True):
            lower[:, tilts, :common] = sums.reshape(fits, -1, common)
        for (late, early), pair in self.pairs.items():
            sums = pair.sum(both_tilted).reshape(fits, self.factors[late].groups, -1, width, width)
            lower[:, self.tilts[late], self.tilts[early]] = sums.swapaxes(2, 3).reshape(fits, sums.shape[1] * width, -1)

        corner = lower[:, : self.shared]
        for tilts, sums in zip(self.tilts[:-1], by_level, strict=False):
            corner[:, : tilts.start, tilts] = corner[:, tilts, : tilts.start].mT
            own = np.arange(tilts.start, tilts.stop).reshape(-1, width)
            corner[:, own[:, :, None], own[:, None, :]] = sums[..., :width]
        corner[:, np.arange(self.shared), np.arange(self.shared)] += diagonal[:, : self.shared]
        blocks = by_level[-1][..., :width] + diagonal[:, self.shared :].reshape(fits, -1, width, 1) * np.eye(width)
        return Arrow(corner, lower[:, self.shared :].reshape(fits, -1, width, self.shared), blocks, update)
