"""Every figure as a ratio of weighted totals, sum(w top) / sum(w bottom), with a column for each.

A class's top is its indicator. A number has a column for its mean, and one for each quantile, whose top is the
indicator of lying at or below it.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mht_cli.arrays import Bools, Floats, Ints
from mht_cli.sampling.factor import NOT_RECORDED, Factor
from mht_cli.sampling.model_matrix import ModelMatrix, Term
from mht_cli.sampling.quantiles import Distribution
from mht_cli.sampling.roster import Measure, Ratio, Roster

Variable = Factor | Measure | Ratio
_FLOATS_IN_A_BATCH = 2_000_000
_COLUMNS_IN_A_BATCH = (12, 400)


@dataclass(frozen=True)
class Item:
    """One of `variables_of` a roster, or some classes of a question that is too large to take at once."""

    variable: int
    columns: range


def variables_of(roster: Roster) -> tuple[Variable, ...]:
    return (*roster.questions, *roster.numbers, *roster.ratios)


def batches(roster: Roster, entries: int, quantiles: int) -> Iterator[list[Item]]:
    """Items whose columns, over this many entries, fit in memory together."""
    room = int(np.clip(_FLOATS_IN_A_BATCH // entries, *_COLUMNS_IN_A_BATCH))
    batch: list[Item] = []
    for position, variable in enumerate(variables_of(roster)):
        if isinstance(variable, Factor):
            pieces = [range(len(variable.levels))[at : at + room] for at in range(0, len(variable.levels) or 1, room)]
        else:
            pieces = [range(1 + quantiles * isinstance(variable, Measure))]
        for columns in pieces:
            if batch and sum(len(item.columns) for item in batch) + len(columns) > room:
                yield batch
                batch = []
            batch.append(Item(position, columns))
    if batch:
        yield batch


@dataclass(frozen=True)
class Estimands:
    rows: Ints
    """Among the respondents. The arrays are over these."""
    tops: ModelMatrix
    bottoms: Floats
    """(items, rows)."""
    answered: Bools
    """(items, rows)."""
    item: Ints
    """Of each column."""
    are_shares: Bools
    """Of each column: whether it can only lie between 0 and 1."""
    distributions: Sequence[tuple[slice, Distribution]] = ()
    """For each number: the columns of its quantiles."""

    @classmethod
    def of(
        cls, roster: Roster, items: Sequence[Item], entries: Ints, rows: Ints, weights: Floats, quantiles: Floats
    ) -> "Estimands":
        """`entries` and `weights` are the rows' own."""
        tops: list[Term] = []
        shape, variables, distributions, start = (len(items), len(rows)), variables_of(roster), [], 0
        are_shares = np.ones(sum(len(item.columns) for item in items), dtype=bool)
        answered, bottoms = np.empty(shape, dtype=bool), np.ones(shape)
        for at, item in enumerate(items):
            variable = variables[item.variable].take(entries)
            if isinstance(variable, Factor):
                answered[at] = variable.codes >= 0
                tops.append(_some_levels(variable, item.columns))
            elif isinstance(variable, Measure):
                answered[at], distribution = ~np.isnan(variable.values), Distribution(variable.values)
                tops.append(Measure(variable.name, np.where(answered[at], variable.values, 0)))
                are_shares[start] = _is_binary(variable.values[answered[at]]) and bool(np.nansum(variable.values))
                cuts = distribution.quantiles(weights, quantiles)
                tops += [Measure(variable.name, (variable.values <= cut).astype(float)) for cut in cuts]
                distributions.append((slice(start + 1, start + len(item.columns)), distribution))
            else:
                answered[at] = ~(np.isnan(variable.top.values) | np.isnan(variable.bottom.values))
                tops.append(Measure(variable.name, np.where(answered[at], variable.top.values, 0)))
                bottoms[at] = np.where(answered[at], variable.bottom.values, 0)
                top, bottom = variable.top.values[answered[at]], bottoms[at, answered[at]]
                are_shares[start] = _is_binary(top) and _is_binary(bottom) and bool((top <= bottom).all())
            start += len(item.columns)
        item_of = np.repeat(np.arange(len(items)), [len(item.columns) for item in items])
        return cls(rows, ModelMatrix(len(rows), tops), bottoms * answered, answered, item_of, are_shares, distributions)

    def bases(self, respondents: int) -> tuple["Estimands", Ints]:
        """Each distinct base's share of all respondents; and each column's base."""
        places: dict[bytes, int] = {}
        base = np.array([places.setdefault(row.tobytes(), len(places)) for row in self.answered])
        inside = np.zeros((len(places), respondents))
        inside[:, self.rows] = self.answered[np.unique(base, return_index=True)[1]]
        tops = ModelMatrix(respondents, [Measure("base", row) for row in inside])
        everybody = np.ones((1, respondents), dtype=bool)
        item, are_shares = np.zeros(len(inside), dtype=np.int64), np.ones(len(inside), dtype=bool)
        return Estimands(np.arange(respondents), tops, everybody * 1.0, everybody, item, are_shares), base[self.item]

    @cached_property
    def question(self) -> Ints:
        """Equal for the classes of one question."""
        return np.repeat(np.arange(len(self.tops.terms)), [span.stop - span.start for span in self.tops.spans])

    @cached_property
    def never_negative(self) -> Bools:
        """Of each column."""
        tops = np.array([isinstance(term, Factor) or not (term.values < 0).any() for term in self.tops.terms], bool)
        return np.asarray(tops[self.question] & (self.bottoms.min(axis=1, initial=0) >= 0)[self.item])

    def totals(self, weights: Floats) -> tuple[Floats, Floats]:
        """Of the tops and the bottoms: from (batch, respondents) to (batch, columns)."""
        own = weights if len(self.rows) == weights.shape[1] else weights[:, self.rows]
        return self.tops.totals(own), (own @ self.bottoms.T)[:, self.item]

    def ratios(self, weights: Floats) -> Floats:
        """NaN where the bottom is nothing."""
        return divided(*self.totals(weights))

    def linearised(self, weights: Floats) -> Floats:
        """(columns, rows): v, such that a small change of the weights moves each ratio by its total of v."""
        tops, bottoms = (each[0] for each in self.totals(weights[None]))
        values = self.tops.columns()
        for column, (ratio, bottom) in enumerate(zip(np.nan_to_num(divided(tops, bottoms)), bottoms, strict=True)):
            values[column] -= ratio * self.bottoms[self.item[column]]
            values[column] *= 1 / bottom if bottom else 0
        return values


def divided(tops: Floats, bottoms: Floats) -> Floats:
    return np.asarray(np.divide(tops, bottoms, out=np.full_like(tops, np.nan), where=bottoms != 0))


def _is_binary(values: Floats) -> bool:
    return bool(((values == 0) | (values == 1)).all())


def _some_levels(factor: Factor, levels: range) -> Factor:
    if len(levels) == len(factor.levels):
        return factor
    codes = factor.codes.astype(np.int64) - levels.start
    codes[(codes < 0) | (codes >= len(levels))] = NOT_RECORDED
    return Factor(factor.name, factor.levels[levels.start : levels.stop], codes)
