"""What goes to standard error: errors, warnings, notes and progress."""

import contextlib
import os
import sys
import textwrap
import threading
import time
from collections.abc import Iterator
from typing import IO, Any

from mht_cli.parallel.progress import Progress, watched
from mht_cli.wording import printable

PATIENCE = 1.5
"""The seconds before progress is shown."""
_REDRAWN_AFTER = 0.2


def is_terminal(stream: IO[Any] | None) -> bool:
    return stream is not None and stream.isatty()


def line_width(terminal: IO[Any]) -> int:
    """The characters that a line may hold. An old Windows console adds a blank line after one that fills it."""
    columns = 0
    with contextlib.suppress(OSError, ValueError):
        columns = int(os.environ.get("COLUMNS") or os.get_terminal_size(terminal.fileno()).columns)
    return max(columns or 80, 20) - (os.name == "nt")


def say(kind: str, message: str) -> None:
    """Wrapped for a person, and one line for a log. If it cannot be written, the result and the exit code stand."""
    text = f"{kind}: {printable(message)}"
    if is_terminal(sys.stderr):
        # A flag or a path must stay whole, to be copied.
        text = textwrap.fill(
            text, line_width(sys.stderr), subsequent_indent="  ", break_long_words=False, break_on_hyphens=False
        )
    if sys.stderr is not None:
        with contextlib.suppress(OSError):
            print(text, file=sys.stderr, flush=True)


@contextlib.contextmanager
def progress_bar(title: str, quiet: bool) -> Iterator[None]:
    """On a terminal, show the stages of `parallel.progress` that open within it.

    A short run shows nothing. A long one shows `title` and its time so far, even between stages.
    """
    if quiet or not is_terminal(sys.stderr):
        yield
        return
    with watched() as work:
        finished = threading.Event()
        drawing = threading.Thread(target=_draw, args=(title, work, finished), daemon=True)
        drawing.start()
        try:
            yield
        finally:
            finished.set()
            drawing.join()


def _draw(title: str, work: Progress, finished: threading.Event) -> None:
    started = time.monotonic()
    if finished.wait(PATIENCE):
        return
    from rich import progress
    from rich.console import Console

    columns = ("{task.description}", progress.BarColumn(), progress.TaskProgressColumn(), "{task.fields[time]:.0f} s")
    console = Console(stderr=True)
    bar = progress.Progress(*columns, console=console, auto_refresh=False, transient=True, redirect_stdout=False)
    bar.add_task(title, total=None, time=PATIENCE)
    (task,) = bar.tasks
    with contextlib.suppress(OSError), bar:
        while not finished.wait(_REDRAWN_AFTER):
            stage = work.current()
            task.description, task.completed = stage.title or title, stage.done
            task.total = stage.total if (stage.total or 0) > 1 else None
            bar.update(task.id, refresh=True, time=time.monotonic() - started)
