"""Raking, by Newton's method on its dual.

    w = min(base * exp(Z lambda), ceiling),   with lambda such that Z'w = targets.

Z = X T has a column for each constraint. Constraints may repeat each other. Neighbouring entries that agree in X are
of one kind, and share a factor. Without a ceiling the work is done on the kinds, so it is quickest on sorted entries.
"""

import numpy as np

from mht_cli.arrays import Floats, Ints
from mht_cli.sampling.factor import Factor
from mht_cli.sampling.model_matrix import ModelMatrix

_TOLERANCE = 1e-12
"""On each constraint, for weights that add up to 1."""
_MOST_STEPS = 80
_LONGEST_STEP = 4.0
"""In the logarithm of any weight."""
_RIDGE = 1e-11


class Calibration:
    def __init__(self, matrix: ModelMatrix, transform: Floats) -> None:
        """`transform` is T: (the matrix's width, constraints)."""
        self.transform = transform
        self._starts = _starts_of_runs(matrix)
        self._lengths = np.diff(self._starts, append=matrix.entries)
        self._matrix, self.kinds = matrix, matrix.take(self._starts)

    def weights(self, base: Floats, targets: Floats, ceiling: Floats | None = None) -> Floats | None:
        """None where no weights meet the targets."""
        by_kind = self._by_kind(base)
        lift = np.zeros(len(by_kind))

        def state(lift: Floats) -> tuple[Floats, Floats, float]:
            """By kind: the weights, and those of them that are free to move; then the dual's first term."""
            if ceiling is None:
                weights = by_kind * np.exp(lift)
                return weights, weights, float(weights.sum())
            raised = base * self._by_entry(np.exp(lift))
            over = raised > ceiling
            kept = np.where(over, ceiling, raised)
            beyond = ceiling[over] @ np.log(raised[over] / ceiling[over])
            # Capped weights keep a trace of curvature, so that a level whose weights are all capped can come down.
            return self._by_kind(kept), self._by_kind(np.where(over, 1e-6 * kept, kept)), float(kept.sum() + beyond)

        weights, free, dual = state(lift)
        for _ in range(_MOST_STEPS):
            gap = targets - self.kinds.totals(weights[None])[0] @ self.transform
            if np.abs(gap).max() <= _TOLERANCE:
                raised = base * self._by_entry(np.exp(lift))
                return raised if ceiling is None else np.minimum(raised, ceiling)
            step = np.linalg.solve(self._curvature(free), gap)
            moves = np.where(by_kind > 0, self.kinds.times((self.transform @ step)[None])[0], 0)
            length = min(1.0, _LONGEST_STEP / max(np.abs(moves).max(), 1e-300))
            while True:
                weights, free, tried = state(lift + length * moves)
                if tried - length * step @ targets <= dual + 1e-13 or length < 1e-12:
                    break
                length /= 2
            lift, dual = lift + length * moves, tried
        return None

    def inverse_gram(self, weights: Floats) -> tuple[Floats, int]:
        """A generalised inverse of Z' diag(weights) Z, for `coefficients`; and its rank."""
        gram = self.transform.T @ self.kinds.gram(self._by_kind(weights)) @ self.transform
        scale = 1 / np.sqrt(np.maximum(np.diag(gram), 1e-14))
        values, vectors = np.linalg.eigh(gram * np.outer(scale, scale))
        kept = values > 1e-10 * values[-1]
        roots = vectors[:, kept] / np.sqrt(values[kept]) * scale[:, None]
        return roots @ roots.T, int(kept.sum())

    def coefficients(self, inverse_gram: Floats, weighted: Floats) -> Floats:
        """Regress on Z: from (batch, entries) of weight times value, to (batch, constraints)."""
        return self.kinds.totals(self._by_kind(weighted)) @ self.transform @ inverse_gram

    def crossed(self, other: ModelMatrix, weights: Floats) -> Floats:
        """Z' diag(weights) Y, for another matrix Y of the same entries."""
        return self.transform.T @ self._matrix.crossed(other, weights)

    def fitted(self, coefficients: Floats) -> Floats:
        """From (batch, constraints) to (batch, entries)."""
        return self._by_entry(self.kinds.times(coefficients @ self.transform.T))

    def residuals(self, inverse_gram: Floats, weights: Floats, values: Floats) -> Floats:
        """`values` is (batch, entries)."""
        return values - self.fitted(self.coefficients(inverse_gram, values * weights))

    def _by_kind(self, values: Floats) -> Floats:
        return values if len(self._starts) == values.shape[-1] else np.add.reduceat(values, self._starts, axis=-1)

    def _by_entry(self, values: Floats) -> Floats:
        return values if len(self._starts) == self._matrix.entries else np.repeat(values, self._lengths, axis=-1)

    def _curvature(self, by_kind: Floats) -> Floats:
        gram = self.transform.T @ self.kinds.gram(by_kind) @ self.transform
        return np.asarray(gram + np.diag(_RIDGE * np.diag(gram) + 1e-18))


def _starts_of_runs(matrix: ModelMatrix) -> Ints:
    differs = np.arange(matrix.entries) == 0
    for term in matrix.terms:
        column = term.codes if isinstance(term, Factor) else term.values
        differs[1:] |= column[1:] != column[:-1]
    return np.flatnonzero(differs)
