"""What goes to standard error: errors, warnings, notes and progress."""

import contextlib
import os
import sys
import textwrap
import threading
import time
from collections.abc import Callable, Iterator
from typing import IO, Any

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
def progress_bar(title: str, quiet: bool) -> Iterator[Callable[[int, int], None] | None]:
    """A function to call with the work done and the work in all; None unless someone is watching.

    A short run shows nothing. A long one shows its time so far, even if the function is never called.
    """
    if quiet or not is_terminal(sys.stderr):
        yield None
        return
    work, finished = [0, 0], threading.Event()

    def report(done: int, total: int) -> None:
        work[:] = done, total

    drawing = threading.Thread(target=_draw, args=(title, work, finished), daemon=True)
    drawing.start()
    try:
        yield report
    finally:
        finished.set()
        drawing.join()


def _draw(title: str, work: list[int], finished: threading.Event) -> None:
    started = time.monotonic()
    if finished.wait(PATIENCE):
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn

    def figures() -> dict[str, Any]:
        done, total = work
        return {"completed": done, "total": total if total > 1 else None, "seconds": time.monotonic() - started}

    columns = (title, BarColumn(), TaskProgressColumn(), "{task.fields[seconds]:.0f} s")
    bar = Progress(*columns, console=Console(stderr=True), auto_refresh=False, transient=True, redirect_stdout=False)
    task = bar.add_task(title, **figures())
    with contextlib.suppress(OSError), bar:
        while not finished.wait(_REDRAWN_AFTER):
            bar.update(task, refresh=True, **figures())
