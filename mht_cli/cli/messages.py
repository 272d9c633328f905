"""What goes to standard error: errors, warnings, notes and progress."""

import contextlib
import sys
from collections.abc import Callable, Iterator
from typing import IO, Any

from mht_cli.wording import printable


def is_terminal(stream: IO[Any] | None) -> bool:
    return stream is not None and stream.isatty()


def say(kind: str, message: str) -> None:
    """One line, for logs. If it cannot be written, the result and the exit code still stand."""
    if sys.stderr is not None:
        with contextlib.suppress(OSError):
            print(f"{kind}: {printable(message)}", file=sys.stderr, flush=True)


@contextlib.contextmanager
def progress_bar(title: str, quiet: bool) -> Iterator[Callable[[int, int], None] | None]:
    """A function to call with the work done and the work in all; None unless someone is watching."""
    if quiet or not is_terminal(sys.stderr):
        yield None
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(title, total=None, visible=False)
        yield lambda done, total: bar.update(task, completed=done, total=total, visible=True)
