"""A matrix X with a column for each level of some factors and for each of some measures.

A small one is formed once. A large one is formed a block of entries at a time, or, if it is mostly zeros, never.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import combinations_with_replacement, pairwise
from typing import Any, TypeVar

import numpy as np
from numpy.typing import DTypeLike, NDArray

from mht_cli.arrays import Floats, Ints
from mht_cli.sampling.factor import Factor
from mht_cli.sampling.roster import Measure

Term = Factor | Measure
Precision = TypeVar("Precision", np.float32, np.float64)
_FLOATS_IN_A_BLOCK = 400_000
_BYTES_WORTH_KEEPING = 120_000_000
_SPARSE = 25
"""Columns for each term, above which counting beats multiplying."""


class ModelMatrix:
    """An entry with no level of a factor has 0 in all its columns. Measures hold no blank."""

    def __init__(self, entries: int, terms: Sequence[Term]) -> None:
        self.entries, self.terms = entries, tuple(terms)
        ends = np.cumsum([0, *(len(term.levels) if isinstance(term, Factor) else 1 for term in terms)]).tolist()
        self.spans = [slice(start, stop) for start, stop in pairwise(ends)]
        self.width: int = ends[-1]
        self._is_sparse = self.width > _SPARSE * len(terms)

    def take(self, entries: Ints) -> "ModelMatrix":
        return ModelMatrix(len(entries), [term.take(entries) for term in self.terms])

    def totals(self, weights: NDArray[Precision]) -> Floats:
        """W X: from (batch, entries) to (batch, width). Products have the weights' precision."""
        totals = np.zeros((len(weights), self.width))
        if not self._is_sparse:
            for entries, block in self._blocks(weights.dtype):
                totals += weights[:, entries] @ block.T
            return totals
        for term, span in zip(self.terms, self.spans, strict=True):
            totals[:, span] = [_crossed_with(row, term) for row in weights]
        return totals

    def times(self, coefficients: NDArray[Precision]) -> NDArray[Precision]:
        """B X': from (batch, width) to (batch, entries)."""
        values = np.zeros((len(coefficients), self.entries), coefficients.dtype)
        if not self._is_sparse:
            for entries, block in self._blocks(coefficients.dtype):
                np.matmul(coefficients, block, out=values[:, entries])
            return values
        for term, span in zip(self.terms, self.spans, strict=True):
            if isinstance(term, Measure):
                values += coefficients[:, span] * term.values
            else:
                values += np.pad(coefficients[:, span], ((0, 0), (0, 1))).take(term.codes, axis=1)
        return values

    def gram(self, weights: Floats) -> Floats:
        """X' diag(weights) X, for weights of 0 or more."""
        gram = np.zeros((self.width, self.width))
        if not self._is_sparse:
            for entries, block in self._blocks(weights.dtype):
                scaled = block * np.sqrt(weights[entries])
                gram += scaled @ scaled.T
            return gram
        for (one, rows), (other, columns) in combinations_with_replacement(zip(self.terms, self.spans, strict=True), 2):
            gram[rows, columns] = _crossed(one, other, weights)
            gram[columns, rows] = gram[rows, columns].T
        return gram

    def crossed(self, other: "ModelMatrix", weights: Floats) -> Floats:
        """X' diag(weights) Y."""
        if self._is_sparse or other._is_sparse:
            return np.block([[_crossed(one, another, weights) for another in other.terms] for one in self.terms])
        crossed = np.zeros((self.width, other.width))
        for entries, block in other._blocks(weights.dtype):
            crossed += (self.columns(entries) * weights[entries]) @ block.T
        return crossed

    def columns(self, entries: slice = slice(None), precision: DTypeLike = float) -> NDArray[Any]:
        """X', formed whatever its size."""
        kept = self._kept_indicators
        columns = (self._indicators(entries) if kept is None else kept[:, entries]).astype(precision)
        for term, span in zip(self.terms, self.spans, strict=True):
            if isinstance(term, Measure):
                columns[span] = term.values[entries]
        return columns

    def _indicators(self, entries: slice) -> NDArray[np.uint8]:
        indicators = np.zeros((self.width, len(range(self.entries)[entries])), dtype=bool)
        for term, span in zip(self.terms, self.spans, strict=True):
            if isinstance(term, Factor):
                levels = np.arange(len(term.levels)).astype(term.codes.dtype)
                np.equal(term.codes[entries], levels[:, None], out=indicators[span])
        return indicators.view(np.uint8)

    @cached_property
    def _kept_indicators(self) -> NDArray[np.uint8] | None:
        return self._indicators(slice(None)) if self.entries * self.width <= _BYTES_WORTH_KEEPING else None

    def _blocks(self, precision: DTypeLike) -> Iterator[tuple[slice, NDArray[Any]]]:
        if self.entries * self.width <= _FLOATS_IN_A_BLOCK:
            yield slice(None), self._whole
            return
        size = max(_FLOATS_IN_A_BLOCK // self.width, 4096)
        for entries in (slice(start, start + size) for start in range(0, self.entries, size)):
            yield entries, self.columns(entries, precision)

    @cached_property
    def _whole(self) -> Floats:
        return self.columns()


def _crossed(one: Term, other: Term, weights: Floats) -> Floats:
    if isinstance(one, Measure):
        return _crossed_with(one.values * weights, other)[None, :]
    if isinstance(other, Measure):
        return _crossed_with(other.values * weights, one)[:, None]
    rows, columns = len(one.levels) + 1, len(other.levels) + 1
    places = one.codes.astype(np.intp)
    places *= columns
    places += other.codes
    places += columns + 1
    return np.bincount(places, weights, rows * columns).reshape(rows, columns)[1:, 1:].astype(float)


def _crossed_with(values: NDArray[Any], term: Term) -> Floats:
    if isinstance(term, Measure):
        return np.array([values @ term.values])
    return np.bincount(term.codes.astype(np.intp) + 1, values, len(term.levels) + 1)[1:].astype(float)
