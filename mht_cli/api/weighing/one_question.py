"""The weights that give one question's shares, under the paper's estimator."""

import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial, reduce
from typing import Any, cast

import numpy as np

from mht_cli.api.checks import check_whole_number
from mht_cli.api.options import Data, SurveyOptions
from mht_cli.api.plan import MOST_REPLICATES
from mht_cli.api.result import Result
from mht_cli.api.survey import Group, Survey, open_survey
from mht_cli.api.weighing.base import Part, Weighing, slices
from mht_cli.arrays import Floats, Ints
from mht_cli.deconvolution.resampling.replicates import Resampler, check_enough_fitted
from mht_cli.deconvolution.weighting.weights import Weights, WeightSummary, adjust_weights, with_replicates
from mht_cli.errors import UsageError
from mht_cli.output.weight_notes import Replication, Spread
from mht_cli.parallel.runner import Runner
from mht_cli.reading.survey.second_pass import stream_rows
from mht_cli.sampling.seeds import draw_seed


@dataclass(frozen=True)
class _Asked:
    cap: float | None
    replicates: int | None
    seed: int | None


class _OneQuestion(Weighing):
    def __init__(self, survey: Survey, asked: _Asked, runner: Runner, held: bool) -> None:
        categories = [role.name for role in survey.columns.label_roles()]
        source = survey.source
        super().__init__(source.dataset(survey.columns.names()), source.options, survey.reading.rows, categories)
        self.check_room(asked.replicates or 0, held)
        self._survey, self._asked = survey, asked
        # The workers share either a group's replicates or the groups.
        found = survey.each_group(partial(_weigh, asked, runner), None if asked.replicates else runner)
        self._groups = [(by, weights) for by, (weights, _) in found]
        # One more place at the end, which the dropped rows' entry of -1 finds.
        places = len(survey.reading.tally.units) + 1
        self._group_of_entry, self._place_in_group = np.full(places, -1), np.zeros(places, dtype=np.int64)
        self._factors = np.zeros(places)
        for number, (_, (weights, entries)) in enumerate(found):
            self._group_of_entry[entries], self._place_in_group[entries] = number, np.arange(len(entries))
            self._factors[entries] = weights.factors
        fitted = [weights.replicates.fitted for _, weights in self._groups if weights.replicates]
        self._replicates: Ints = reduce(np.intersect1d, fitted) if fitted else np.arange(0)
        if fitted:
            check_enough_fitted(asked.replicates or 0, count := len(self._replicates))
            self.replication = Replication((1 / count,) * count, min(self._design_freedom(), count - 1), asked.seed)
        self._least, self._greatest = np.full(len(self._groups), np.inf), np.zeros(len(self._groups))

    def parts(self) -> Iterator[Part]:
        survey = self._survey
        for batch in stream_rows(survey.source, survey.columns, survey.reading):
            self._note_range(batch.entry, batch.weight * self._factors[batch.entry])
            for rows in slices(len(batch.entry), len(batch.columns) + len(self._replicates)):
                weights = (batch.weight[rows] * batch.count[rows])[:, None] * self._factors_of(batch.entry[rows])
                yield [column[rows] for column in batch.columns], weights

    def summary(self) -> Result[WeightSummary]:
        ranges = zip(self._groups, self._least.tolist(), self._greatest.tolist(), strict=True)
        groups = [
            (by, replace(weights.summary, least_weight=least, greatest_weight=greatest))
            for (by, weights), least, greatest in ranges
        ]
        result = self._survey.result("weights", groups, vars(self._asked))
        return self.completed(result)

    def spreads(self) -> list[Spread]:
        return [
            Spread(
                group.place,
                group.respondents,
                group.weight_sum,
                (group.least_weight or 0, group.greatest_weight or 0),
                (group.least_adjustment, group.greatest_adjustment),
                group.design_effect,
                group.effective_sample_size,
            )
            for group in self.summary().groups
        ]

    def _design_freedom(self) -> float:
        """PSUs less strata, in the whole file. Groups of unclustered rows are resampled apart."""
        survey = self._survey
        if survey.columns.rows_as_psus:
            designs = [weights.analysis.design for _, weights in self._groups]
        else:
            designs = [survey.sampling.design_of(survey.reading.tally)]
        return sum(design.degrees_of_freedom for design in designs if design)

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


def _weigh(asked: _Asked, runner: Runner, group: Group) -> tuple[Weights, Ints]:
    weights = adjust_weights(group.analysis, asked.cap)
    if asked.replicates and asked.seed is not None:
        resampler = Resampler(group.analysis, asked.replicates, asked.seed, group.number)
        weights = with_replicates(weights, resampler, asked.cap, runner)
    return weights, group.entries


@contextmanager
def weigh_one_question(data: Data, given: Mapping[str, Any], runner: Runner, held: bool) -> Iterator[Weighing]:
    options = dict(given)
    cap, replicates, seed = (options.pop(name, None) for name in ("cap", "replicates", "seed"))
    check_whole_number("replicates", replicates, 2, MOST_REPLICATES)
    check_whole_number("seed", seed, 0)
    if cap is not None and not (isinstance(cap, int | float) and 1 <= cap < math.inf):
        raise UsageError(f"--cap is {cap!r}.", "give the largest factor on a design weight, 1 or more.")
    is_shared = runner.jobs > 1 or runner.scheduler
    if not replicates and (seed is not None or (is_shared and not options.get("by"))):
        raise UsageError("--seed, --jobs and --scheduler cannot apply without --replicates.", "pass it, or drop them.")
    rows_as_psus = bool(replicates) and not options.get("psu")
    if rows_as_psus and options.get("count"):
        raise UsageError(
            "--replicates cannot apply with --count unless --psu is given: a row's units would be drawn together.",
            "give one row for each unit, or name the PSUs.",
        )
    asked = _Asked(cap, replicates, draw_seed() if replicates and seed is None else seed)
    with open_survey(data, cast(SurveyOptions, options), rows_as_psus=rows_as_psus) as survey:
        yield _OneQuestion(survey, asked, runner, held)
