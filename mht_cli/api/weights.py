"""The input rows with their adjusted weights, as a stream of CSV."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from mht_cli.api.checks import check_whole_number
from mht_cli.api.options import Data, SurveyOptions
from mht_cli.api.result import Result
from mht_cli.api.survey import Group, Survey, open_survey
from mht_cli.arrays import Floats, Ints
from mht_cli.deconvolution.resampling.replicates import Resampler, check_enough_fitted, draw_seed
from mht_cli.deconvolution.weighting.weights import Weights, WeightSummary, adjust_weights, with_replicates
from mht_cli.errors import InputError, UsageError
from mht_cli.labels import label_key
from mht_cli.output.csv_columns import csv_lines
from mht_cli.output.csv_text import csv_bytes
from mht_cli.parallel.runner import Runner
from mht_cli.reading.survey.second_pass import stream_rows

WEIGHT_COLUMN = "mht_weight"
REPLICATE_PREFIX = "mht_rep_"
_MOST_REPLICATES = 10_000
_VALUES_AT_ONCE = 1_000_000


@dataclass(frozen=True)
class WeightOptions:
    cap: float | None = None
    replicates: int | None = None
    seed: int | None = None
    escape_formulas: bool = False


class WeightedRows:
    def __init__(self, survey: Survey, asked: WeightOptions, runner: Runner) -> None:
        self._survey, self._asked = survey, asked
        self._rows = stream_rows(survey.source, survey.columns, survey.reading)
        for heading in map(label_key, self._rows.header):
            if heading == WEIGHT_COLUMN or (asked.replicates and heading.startswith(REPLICATE_PREFIX)):
                raise InputError(f"{survey.source.name} already has a column {heading}.", "rename or remove it.")
        # One more place at the end, which the dropped rows' entry of -1 finds.
        places = len(survey.reading.tally.units) + 1
        self._group_of_entry, self._place_in_group = np.full(places, -1), np.zeros(places, dtype=np.int64)
        self._factors = np.zeros(places)
        self._groups = survey.each_group(lambda group: self._weigh(group, runner))
        fitted = [weights.replicates.fitted for _, weights in self._groups if weights.replicates]
        self._replicates: Ints = reduce(np.intersect1d, fitted) if fitted else np.arange(0)
        if fitted:
            check_enough_fitted(asked.replicates or 0, len(self._replicates))
        self._least, self._greatest = np.full(len(self._groups), np.inf), np.zeros(len(self._groups))

    def _weigh(self, group: Group, runner: Runner) -> Weights:
        asked, weights = self._asked, adjust_weights(group.analysis, self._asked.cap)
        if asked.replicates and asked.seed is not None:
            resampler = Resampler(group.analysis, asked.replicates, asked.seed, group.number)
            weights = with_replicates(weights, resampler, asked.cap, runner)
        self._group_of_entry[group.entries] = group.number
        self._place_in_group[group.entries] = np.arange(len(group.entries))
        self._factors[group.entries] = weights.factors
        return weights

    def csv(self) -> Iterator[bytes]:
        """A row that stands for several units gets the sum of their weights."""
        numbered = [f"{REPLICATE_PREFIX}{number}" for number in range(1, len(self._replicates) + 1)]
        yield csv_bytes([[*self._rows.header, WEIGHT_COLUMN, *numbered]], self._asked.escape_formulas)
        step = max(1, _VALUES_AT_ONCE // (len(self._rows.header) + len(numbered)))
        for batch in self._rows:
            self._note_range(batch.entry, batch.weight * self._factors[batch.entry])
            for first in range(0, len(batch.entry), step):
                rows = slice(first, first + step)
                weights = (batch.weight[rows] * batch.count[rows])[:, None] * self._factors_of(batch.entry[rows])
                yield csv_lines([column[rows] for column in batch.columns], weights, self._asked.escape_formulas)

    def result(self) -> Result[WeightSummary]:
        """Complete once the rows have been written."""
        groups = [
            (by, replace(weights.summary, least_weight=least, greatest_weight=greatest))
            for (by, weights), least, greatest in zip(
                self._groups, self._least.tolist(), self._greatest.tolist(), strict=True
            )
        ]
        asked, count = self._asked, len(self._replicates)
        result = self._survey.result(
            "weights", groups, {"cap": asked.cap, "replicates": asked.replicates, "seed": asked.seed}
        )
        written = {"prefix": REPLICATE_PREFIX, "count": count, "scale": 1 / count, "rscales": 1} if count else None
        return replace(result, record={"replicate_weights": written, **result.record})

    def _factors_of(self, entries: Ints) -> Floats:
        factors = np.zeros((len(entries), 1 + len(self._replicates)))
        factors[:, 0] = self._factors[entries]
        groups = self._group_of_entry[entries]
        for number in np.unique(groups[groups >= 0]) if len(self._replicates) else ():
            rows, weights = groups == number, self._groups[number][1]
            factors[rows, 1:] = weights.replicate_factors(self._place_in_group[entries[rows]], self._replicates)
        return factors

    def _note_range(self, entries: Ints, weights: Floats) -> None:
        groups, weights = self._group_of_entry[entries][weights > 0], weights[weights > 0]
        np.minimum.at(self._least, groups, weights)
        np.maximum.at(self._greatest, groups, weights)


@contextmanager
def weighted_rows(data: Data, asked: WeightOptions, runner: Runner, options: SurveyOptions) -> Iterator[WeightedRows]:
    check_whole_number("replicates", asked.replicates, 2, _MOST_REPLICATES)
    check_whole_number("seed", asked.seed, 0)
    if asked.cap is not None and not 1 <= asked.cap < math.inf:
        raise UsageError(f"--cap is {asked.cap:g}.", "give the largest factor on a design weight, 1 or more.")
    if not asked.replicates and (asked.seed is not None or runner.jobs > 1 or runner.scheduler):
        raise UsageError("--seed, --jobs and --scheduler cannot apply without --replicates.", "pass it, or drop them.")
    rows_as_psus = bool(asked.replicates) and not options.get("psu")
    if rows_as_psus and options.get("count"):
        raise UsageError(
            "--replicates cannot apply with --count unless --psu is given: a row's units would be drawn together.",
            "give one row for each unit, or name the PSUs.",
        )
    if asked.replicates and asked.seed is None:
        asked = replace(asked, seed=draw_seed())
    with open_survey(data, options, rows_as_psus=rows_as_psus) as survey:
        yield WeightedRows(survey, asked, runner)
