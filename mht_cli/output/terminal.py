"""Tables and messages for people. A user's text is shown as it is: never as markup, never as a terminal escape."""

import io
import re
from collections.abc import Iterable, Sequence

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from mht_cli.wording import printable

Block = Table | str
"""A table, or a paragraph."""


def table(title: str, headings: Sequence[str], rows: Iterable[Sequence[str]], labels: int = 1) -> list[Block]:
    """The first `labels` columns are text, and the others numbers."""
    built = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for position, heading in enumerate(headings):
        built.add_column(Text(printable(heading)), justify="left" if position < labels else "right")
    for row in rows:
        built.add_row(*(Text(printable(cell)) for cell in row))
    return [title, built, ""] if title else [built, ""]


def render(blocks: Iterable[Block], width: int, styled: bool, encoding: str) -> bytes:
    """A table wider than `width` keeps its width, since a number cut short would be a wrong number."""
    stream = io.TextIOWrapper(io.BytesIO(), encoding, errors="backslashreplace", newline="")
    console = Console(file=stream, force_terminal=styled, width=100_000, height=100)
    for block in blocks:
        if isinstance(block, str):
            console.print(Text(printable(block)), width=width)
        else:
            console.print(block)
    stream.flush()
    stream.buffer.seek(0)
    return re.sub(rb" +\n", b"\n", stream.buffer.read()).rstrip(b"\n") + b"\n"


def share(value: float | None) -> str:
    return "" if value is None else f"{value:.4f}"


def span(ends: tuple[float, float] | None) -> str:
    return "" if ends is None else f"{ends[0]:.4f} to {ends[1]:.4f}"


def whole(value: float | None) -> str:
    return "" if value is None else f"{value:,.0f}"
