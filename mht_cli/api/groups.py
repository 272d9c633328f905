"""Analysing each --by group of a survey, in this process or in several."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from mht_cli.arrays import Ints
from mht_cli.deconvolution.analysis import Analysis, Sampling
from mht_cli.deconvolution.fitting import Settings
from mht_cli.errors import MhtError
from mht_cli.parallel.progress import counted
from mht_cli.parallel.runner import Runner
from mht_cli.sampling.design import Design
from mht_cli.sampling.tally import Tally
from mht_cli.stored.model_file import ModelFile
from mht_cli.wording import quoted

Found = TypeVar("Found")

_MOST_CHUNKS = 50
"""Enough for a progress bar and for sharing the work; a task for each of thousands of groups would cost more."""


@dataclass(frozen=True)
class Group:
    number: int
    by: dict[str, str]
    entries: Ints
    """Its positions in the whole file's tally."""
    analysis: Analysis


@dataclass(frozen=True)
class GroupTask:
    """A group before its model is fitted."""

    number: int
    by: dict[str, str]
    entries: Ints
    tally: Tally
    design: Design | None


@dataclass(frozen=True)
class GroupWork(Generic[Found]):
    analyse: Callable[[Group], Found]
    sampling: Sampling
    inflations_from: Settings | ModelFile
    exact_labels: bool

    def run(self, tasks: Sequence[GroupTask], runner: Runner | None) -> list[Found]:
        if runner is None or len(tasks) == 1:
            return [self._one(task) for task in counted(tasks, "Groups")]
        size, found = math.ceil(len(tasks) / _MOST_CHUNKS), []
        chunks = [tasks[first : first + size] for first in range(0, len(tasks), size)]
        for result in runner.map(self._chunk, chunks, "Groups"):
            if isinstance(result, MhtError):
                raise result
            found += result
        return found

    def _chunk(self, tasks: Sequence[GroupTask]) -> list[Found] | MhtError:
        """The error is handed back, so that the first group's is reported whichever worker fails first."""
        try:
            return [self._one(task) for task in tasks]
        except MhtError as error:
            return error

    def _one(self, task: GroupTask) -> Found:
        try:
            source = self.inflations_from
            fitted = source.for_group(task.by, self.exact_labels) if isinstance(source, ModelFile) else source
            analysis = Analysis.of(task.tally, self.sampling, fitted, task.design)
            return self.analyse(Group(task.number, task.by, task.entries, analysis))
        except MhtError as error:
            if not task.by:
                raise
            where = ", ".join(f"{column} {quoted(level)}" for column, level in task.by.items())
            raise type(error)(f"{where}: {error.message}", error.hint) from None
