"""The frame as the columns of a regression, with one row for each combination of its values that occurs."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mht_cli.arrays import Floats, Ints
from mht_cli.sampling.factor import Factor
from mht_cli.sampling.roster import Measure

MOST_COLUMNS = 300
MOST_VALUES = 50_000_000
"""Rows times the levels of one variable, or times the frame's terms: a few arrays of this size are held at once."""
_REPEATED = 1e-9


@dataclass(frozen=True)
class Block:
    """One variable's columns."""

    variable: str
    reference: str | None
    levels: tuple[str | None, ...]
    columns: range
    unit: float = 1.0
    """A number is standardised; this is what it was divided by."""


@dataclass(frozen=True)
class Predictors:
    matrix: Floats
    """(patterns, columns). The first column is the intercept."""
    pattern: Ints
    """Of each entry."""
    blocks: tuple[Block, ...]

    @classmethod
    def of(cls, factors: Sequence[Factor], measures: Sequence[Measure], weights: Floats) -> "Predictors":
        """The reference is the level with the most weight."""
        pattern = combined([*(each.codes for each in factors), *(each.values for each in measures)], len(weights))
        first = np.unique(pattern, return_index=True)[1]
        columns, blocks = [np.ones(len(first))], []
        for factor in factors:
            sizes = np.bincount(factor.codes, weights)
            reference = int(sizes.argmax())
            others = [code for code in np.flatnonzero(sizes) if code != reference]
            span = range(len(columns), len(columns) + len(others))
            blocks.append(Block(factor.name, factor.levels[reference], tuple(factor.levels[c] for c in others), span))
            columns += [(factor.codes[first] == code) * 1.0 for code in others]
        for measure in measures:
            centred = measure.values - np.average(measure.values, weights=weights)
            unit = float(np.sqrt(np.average(centred**2, weights=weights))) or 1.0
            blocks.append(Block(measure.name, None, (None,), range(len(columns), len(columns) + 1), unit))
            columns.append(centred[first] / unit)
        return cls(np.column_stack(columns), pattern, tuple(blocks))

    def sums(self, amounts: Floats) -> Floats:
        return np.bincount(self.pattern, amounts, len(self.matrix)).astype(float)


def width(factors: Sequence[Factor], measures: Sequence[Measure]) -> int:
    return 1 + sum(len(np.unique(factor.codes)) - 1 for factor in factors) + len(measures)


def combined(columns: Sequence[Ints | Floats], entries: int) -> Ints:
    """A code from 0 for each combination of values."""
    codes = np.zeros(entries, dtype=np.int64)
    for column in columns:
        values, own = np.unique(column, return_inverse=True)
        codes = np.unique(codes * len(values) + own, return_inverse=True)[1]
    return codes


def independent_columns(matrix: Floats, weights: Floats) -> list[int]:
    """Those that the columns before them do not repeat."""
    gram = matrix.T @ (matrix * weights[:, None])
    sizes, kept = np.diag(gram).copy(), []
    for column in range(len(gram)):
        if gram[column, column] > _REPEATED * sizes[column] > 0:
            kept.append(column)
            gram = gram - np.outer(gram[column], gram[column] / gram[column, column])
    return kept
