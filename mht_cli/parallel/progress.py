"""Let a long loop deep in an analysis show its progress, without a callback in every signature above it.

A loop opens a `stage`, or is `counted`. That costs next to nothing, and shows nothing unless a command is `watched`.
"""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import TypeVar

Item = TypeVar("Item")


@dataclass(eq=False)
class Stage:
    title: str
    """Empty, to keep the command's own."""
    total: int | None
    """In any unit, such as bytes or groups. None if it is not known."""
    done: int = 0


@dataclass(frozen=True)
class Progress:
    """The stages that are open, outermost first. Another thread may read it."""

    stages: list[Stage] = field(default_factory=list)

    def current(self) -> Stage:
        """The outermost stage of several steps, since those within it start again at each step."""
        stages = [*self.stages] or [Stage("", None)]
        return next((each for each in stages if (each.total or 0) > 1), stages[-1])


_progress: ContextVar[Progress | None] = ContextVar("progress", default=None)


@contextmanager
def watched() -> Iterator[Progress]:
    token = _progress.set(progress := Progress())
    try:
        yield progress
    finally:
        _progress.reset(token)


@contextmanager
def stage(title: str, total: int | None = None) -> Iterator[Stage]:
    """Set its `done` as the work goes on, from any thread."""
    stages = (_progress.get() or Progress()).stages
    stages.append(opened := Stage(title, total))
    try:
        yield opened
    finally:
        stages.remove(opened)


def counted(items: Collection[Item], title: str = "") -> Iterator[Item]:
    with stage(title, len(items)) as opened:
        for item in items:
            yield item
            opened.done += 1
