"""Analysing each --by group of a survey, in this process or in several."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Generic, TypeVar

from mht_cli.arrays import Ints
from mht_cli.deconvolution.analysis import Analysis, Sampling
from mht_cli.deconvolution.fitting import Settings
from mht_cli.deconvolution.profile import sharing_work
from mht_cli.errors import MhtError
from mht_cli.parallel.progress import counted
from mht_cli.parallel.runner import Runner
from mht_cli.sampling.design import Design
from mht_cli.sampling.tally import Tally
from mht_cli.stored.model_file import ModelFile
from mht_cli.wording import quoted

Found = TypeVar("Found")

_FEWEST_CHUNKS = 8
_ENTRIES_IN_A_CHUNK = 3000
"""A chunk's groups are solved together, which is far faster. These two leave work to share, and bound memory."""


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
            return [found for chunk in counted(_chunks(tasks), "Groups") for found in self._analysed(chunk)]
        results: list[Found] = []
        for result in runner.map(self._analysed_or_error, _chunks(tasks), "Groups"):
            if isinstance(result, MhtError):
                raise result
            results += result
        return results

    def _analysed_or_error(self, tasks: Sequence[GroupTask]) -> list[Found] | MhtError:
        """The error is handed back, so that the same group's is reported whichever worker fails first."""
        try:
            return self._analysed(tasks)
        except MhtError as error:
            return error

    def _analysed(self, tasks: Sequence[GroupTask]) -> list[Found]:
        groups, results = [self._fitted(task) for task in tasks], []
        with sharing_work([group.analysis.profile for group in groups]):
            for group in groups:
                with _naming(group.by):
                    results.append(self.analyse(group))
        return results

    def _fitted(self, task: GroupTask) -> Group:
        with _naming(task.by):
            source = self.inflations_from
            fitted = source.for_group(task.by, self.exact_labels) if isinstance(source, ModelFile) else source
            analysis = Analysis.of(task.tally, self.sampling, fitted, task.design)
        return Group(task.number, task.by, task.entries, analysis)


def _chunks(tasks: Sequence[GroupTask]) -> list[list[GroupTask]]:
    """They do not depend on the runner, so neither does the rounding."""
    most_groups = math.ceil(len(tasks) / _FEWEST_CHUNKS)
    chunks: list[list[GroupTask]] = []
    entries = 0
    for task in tasks:
        entries += len(task.entries)
        if not chunks or len(chunks[-1]) == most_groups or entries > _ENTRIES_IN_A_CHUNK:
            chunks.append([])
            entries = len(task.entries)
        chunks[-1].append(task)
    return chunks


@contextmanager
def _naming(by: dict[str, str]) -> Iterator[None]:
    try:
        yield
    except MhtError as error:
        if not by:
            raise
        where = ", ".join(f"{column} {quoted(level)}" for column, level in by.items())
        raise type(error)(f"{where}: {error.message}", error.hint) from None
