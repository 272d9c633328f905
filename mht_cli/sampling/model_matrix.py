"""A matrix X with a column for each level of some factors and for each of some measures, formed only if small."""

from collections.abc import Sequence
from functools import cached_property
from itertools import combinations_with_replacement, pairwise

import numpy as np

from mht_cli.arrays import Floats, Ints
from mht_cli.sampling.factor import Factor
from mht_cli.sampling.roster import Measure

Term = Factor | Measure
_WORTH_FORMING = 25_000_000


class ModelMatrix:
    """An entry with no level of a factor has 0 in all its columns. Measures hold no blank."""

    def __init__(self, entries: int, terms: Sequence[Term]) -> None:
        self.entries, self.terms = entries, tuple(terms)
        ends = np.cumsum([0, *(len(term.levels) if isinstance(term, Factor) else 1 for term in terms)]).tolist()
        self.spans = [slice(start, stop) for start, stop in pairwise(ends)]
        self.width: int = ends[-1]

    def take(self, entries: Ints) -> "ModelMatrix":
        return ModelMatrix(len(entries), [term.take(entries) for term in self.terms])

    def totals(self, weights: Floats) -> Floats:
        """W X: from (batch, entries) to (batch, width)."""
        if self._dense is not None:
            return weights @ self._dense
        totals = np.empty((len(weights), self.width))
        for term, span in zip(self.terms, self.spans, strict=True):
            if isinstance(term, Measure):
                totals[:, span.start] = weights @ term.values
            else:
                places = term.codes.astype(np.intp) + 1
                totals[:, span] = [np.bincount(places, row, len(term.levels) + 1)[1:] for row in weights]
        return totals

    def times(self, coefficients: Floats) -> Floats:
        """B X': from (batch, width) to (batch, entries)."""
        if self._dense is not None:
            return coefficients @ self._dense.T
        values = np.zeros((len(coefficients), self.entries))
        for term, span in zip(self.terms, self.spans, strict=True):
            if isinstance(term, Measure):
                values += coefficients[:, span] * term.values
            else:
                values += np.pad(coefficients[:, span], ((0, 0), (0, 1))).take(term.codes, axis=1)
        return values

    def gram(self, weights: Floats) -> Floats:
        """X' diag(weights) X, for weights of 0 or more."""
        if self._dense is not None:
            scaled = self._dense * np.sqrt(weights)[:, None]
            return scaled.T @ scaled
        gram = np.empty((self.width, self.width))
        for (one, rows), (other, columns) in combinations_with_replacement(zip(self.terms, self.spans, strict=True), 2):
            gram[rows, columns] = _crossed(one, other, weights)
            gram[columns, rows] = gram[rows, columns].T
        return gram

    def crossed(self, other: "ModelMatrix", weights: Floats) -> Floats:
        """X' diag(weights) Y."""
        if self._dense is not None and other._dense is not None:
            return (self._dense.T * weights) @ other._dense
        return np.block([[_crossed(one, another, weights) for another in other.terms] for one in self.terms])

    def columns(self) -> Floats:
        """X', formed whatever its size."""
        columns = np.empty((self.width, self.entries))
        for term, span in zip(self.terms, self.spans, strict=True):
            if isinstance(term, Measure):
                columns[span] = term.values
            else:
                columns[span] = term.codes == np.arange(len(term.levels))[:, None]
        return columns

    def __getstate__(self) -> dict[str, object]:
        # A worker forms the matrix sooner than it could receive it.
        return {name: value for name, value in vars(self).items() if name != "_dense"}

    @cached_property
    def _dense(self) -> Floats | None:
        if self.entries * self.width > _WORTH_FORMING or self.width > 25 * len(self.terms):
            return None
        return self.columns().T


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


def _crossed_with(values: Floats, term: Term) -> Floats:
    if isinstance(term, Measure):
        return np.array([values @ term.values])
    return np.bincount(term.codes.astype(np.intp) + 1, values, len(term.levels) + 1)[1:].astype(float)
