"""Tables and paragraphs for people, in a terminal or a notebook.

A user's text is shown as it is: never as markup, never as a terminal escape.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from html import escape

from mht_cli.output.layout import Line, table_lines, wrapped
from mht_cli.wording import printable

WIDTH = 80


@dataclass(frozen=True)
class Table:
    title: str
    headings: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    labels: int


Block = Table | str
"""A table, or a paragraph."""


def table(title: str, headings: Sequence[str], rows: Iterable[Sequence[str]], labels: int = 1) -> list[Block]:
    """The first `labels` columns are text, which may wrap. The others are numbers, which never do."""
    padded = ((*row, *[""] * (len(headings) - len(row))) for row in rows)
    return [Table(title, tuple(headings), tuple(padded), labels), ""]


def as_text(blocks: Iterable[Block], width: int = WIDTH, encoding: str = "utf-8") -> str:
    return "\n".join(line.text for line in _lines(blocks, width, encoding)).rstrip("\n")


def show(blocks: Iterable[Block], width: int) -> None:
    """On the terminal itself, since rich styles an old Windows console by system calls and not by escapes."""
    from rich.console import Console
    from rich.text import Text

    console, text = Console(), Text()
    for line in _lines(blocks, width, console.encoding):
        text.append(line.text + "\n", "bold" if line.is_heading else None)
    text.rstrip()
    console.print(text, soft_wrap=True)


def as_html(blocks: Iterable[Block]) -> str:
    """For `_repr_html_`. The class names keep a notebook from reading the text between two $ as a formula."""
    parts = (_html_table(each) if isinstance(each, Table) else f"<p>{_html(each)}</p>" for each in blocks if each)
    return '<div class="tex2jax_ignore mathjax_ignore">\n' + "\n".join(parts) + "\n</div>"


def share(value: float | None) -> str:
    return "" if value is None else f"{value:z.4f}"


def span(ends: tuple[float, float] | None) -> str:
    return "" if ends is None else f"{ends[0]:z.4f} to {ends[1]:z.4f}"


def whole(value: float | None) -> str:
    return "" if value is None else f"{value:z,.0f}"


def _lines(blocks: Iterable[Block], width: int, encoding: str) -> Iterator[Line]:
    def shown(text: str) -> str:
        return printable(text).encode(encoding, "backslashreplace").decode(encoding)

    rule = "─" if encoding.lower().startswith("utf") else "-"
    for block in blocks:
        if isinstance(block, str):
            yield from map(Line, wrapped(shown(block), width))
            continue
        if block.title:
            yield from map(Line, wrapped(shown(block.title), width))
        rows = [[shown(cell) for cell in row] for row in (block.headings, *block.rows)]
        yield from table_lines(rows[0], rows[1:], block.labels, width, rule)


def _html(text: str) -> str:
    return escape(printable(text))


def _html_table(block: Table) -> str:
    def row(tag: str, cells: Sequence[str]) -> str:
        styles = ["text-align:left"] * block.labels + ["text-align:right;white-space:nowrap"] * len(cells)
        pairs = zip(cells, styles, strict=False)
        return "<tr>" + "".join(f'<{tag} style="{style}">{_html(cell)}</{tag}>' for cell, style in pairs) + "</tr>"

    title = f"<p><strong>{_html(block.title)}</strong></p>" if block.title else ""
    body = "\n".join(row("td", cells) for cells in block.rows)
    return f"{title}<table><thead>{row('th', block.headings)}</thead><tbody>\n{body}\n</tbody></table>"
