"""Shares, means and ratios, each as one total over another."""

from dataclasses import dataclass

import numpy as np

from mht_cli.arrays import Bools, Floats
from mht_cli.fieldwork.response.results import Kind
from mht_cli.sampling.factor import NOT_RECORDED, Factor
from mht_cli.sampling.roster import Measure, Ratio, Roster

Column = Factor | Measure | Ratio


@dataclass(frozen=True)
class Quantity:
    name: str
    kind: Kind
    labels: tuple[str | None, ...]
    tops: Floats
    """(entries, labels); 0 where blank."""
    bottom: Floats
    known: Bools

    @classmethod
    def of(cls, column: Column) -> "Quantity":
        if isinstance(column, Factor):
            known = column.codes != NOT_RECORDED
            present = np.unique(column.codes[known])
            labels = tuple(column.levels[code] for code in present)
            return cls(column.name, "share", labels, (column.codes[:, None] == present) * 1.0, known * 1.0, known)
        if isinstance(column, Measure):
            known = ~np.isnan(column.values)
            return cls(column.name, "mean", (None,), np.nan_to_num(column.values)[:, None], known * 1.0, known)
        known = ~np.isnan(column.top.values + column.bottom.values)
        top, bottom = (np.where(known, side.values, 0.0) for side in (column.top, column.bottom))
        # A ratio of levels to more levels, such as an unemployment rate, is a share of a smaller base.
        is_share = np.isin(top, (0, 1)).all() and np.isin(bottom, (0, 1)).all() and (top <= bottom).all()
        return cls(column.name, "share" if is_share else "ratio", (None,), top[:, None], bottom, known)

    def values(self, weights: Floats) -> Floats | None:
        """None if nobody with weight is in the base."""
        base = weights @ self.bottom
        return weights @ self.tops / base if base else None

    def influence(self, weights: Floats) -> Floats:
        base = weights @ self.bottom
        return np.asarray((self.tops - np.outer(self.bottom, weights @ self.tops / base)) * (weights / base)[:, None])


def answer_columns(roster: Roster) -> tuple[Column, ...]:
    """Make their quantities one at a time, since each may be larger than the roster."""
    return (*roster.questions, *roster.numbers, *roster.ratios)
