"""The one weight of a whole questionnaire."""

from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import Any, cast

import numpy as np

from mht_cli.api.options import Data
from mht_cli.api.plan import PlanOptions, Questionnaire, open_questionnaire
from mht_cli.api.tables import Tables, tables_of
from mht_cli.api.weighing.base import Part, Weighing, copies, slices
from mht_cli.arrays import Floats
from mht_cli.errors import InputError
from mht_cli.output.csv_text import csv_table
from mht_cli.output.files import write_file
from mht_cli.output.json_text import json_bytes
from mht_cli.output.weight_notes import Replication, Spread
from mht_cli.parallel.runner import Runner
from mht_cli.questionnaire.row_weights import weigh_roster
from mht_cli.wording import group_name


class _OneWeight(Weighing):
    def __init__(self, asked: Questionnaire, runner: Runner, held: bool) -> None:
        roster, plan = asked.opened.roster, asked.plan
        factors = (*roster.questions, *roster.frame, *roster.covariates, *roster.domains, *roster.groups)
        categories = [each.name for each in (*factors, roster.strata, roster.psus) if each]
        super().__init__(asked.opened.dataset, asked.opened.source.options, asked.opened.rows, categories)
        self.check_room(len(roster.replicates.scales) if roster.replicates else plan.replicates or 0, held)
        self._asked, self._found = asked, weigh_roster(roster, plan, runner)
        if (scales := self._found.scales) is not None:
            freedom = self._found.degrees_of_freedom or len(scales) - 1
            self.replication = Replication(tuple(scales.tolist()), freedom, plan.seed if plan.replicates else None)

    def parts(self) -> Iterator[Part]:
        first = 0
        with closing(self.dataset.batches(copies(self.dataset, self.labelled))) as batches:
            for batch in batches:
                for rows in slices(len(batch), len(batch.arrays) + len(self.names)):
                    yield [each[rows] for each in batch.arrays], self._weights(first + rows.start, first + rows.stop)
                first += len(batch)
        self._check_unchanged(first)

    def matrix(self) -> Floats:
        self._check_unchanged(self.rows)
        return self._weights(0, self.rows)

    def summary(self) -> Tables:
        return self.completed(tables_of(self._asked, self._found.groups, "weights"))

    def save_summary(self, path: Path) -> None:
        """It has no figures, so a table of it has a row for each group."""
        rows = [{**each.by, "respondents": each.respondents, **asdict(each.weighting)} for each in self._found.groups]
        write_file(path, [csv_table(rows) if path.suffix.lower() == ".csv" else json_bytes(self.summary().to_dict())])

    def spreads(self) -> list[Spread]:
        return [
            Spread(
                f"{group_name(group.by)}: " if group.by else "",
                group.respondents,
                group.weighting.total,
                (group.weighting.least_weight, group.weighting.greatest_weight),
                (group.weighting.least_factor, group.weighting.greatest_factor),
                group.weighting.design_effect,
                group.weighting.effective_size,
            )
            for group in self._found.groups
        ]

    def _weights(self, first: int, end: int) -> Floats:
        """Of these rows of the file. One that is not in the roster gets 0."""
        row, found = self._asked.opened.roster.row, self._found
        entries = slice(*np.searchsorted(row, [first, end]))
        weights = np.zeros((end - first, len(self.names)), order="F")
        weights[row[entries] - first, 0] = found.weights[entries]
        if found.replicates is not None:
            weights[row[entries] - first, 1:] = found.replicates[entries]
        return weights

    def _check_unchanged(self, rows: int) -> None:
        if rows != self.rows or self._asked.opened.source.has_changed():
            raise InputError(f"{self.dataset.name} changed while it was being read.", "run again once it is complete.")


@contextmanager
def weigh_questionnaire(data: Data, given: Mapping[str, Any], runner: Runner, held: bool) -> Iterator[Weighing]:
    with open_questionnaire(data, cast(PlanOptions, {**given, "level": None})) as asked:
        yield _OneWeight(asked, runner, held)
