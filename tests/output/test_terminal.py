import io
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from rich.cells import cell_len

from mht_cli.errors import UsageError
from mht_cli.output import terminal
from mht_cli.output.formats import format_of

LABELS = st.text("ab 調査é", max_size=120)
NUMBERS = st.integers(0, 10**12).map("{:,}".format) | st.just("0.1234 to 0.5678")


@settings(max_examples=60, derandomize=True, deadline=None)
@given(
    st.integers(1, 9).flatmap(
        lambda columns: st.tuples(
            st.lists(LABELS, min_size=columns + 1, max_size=columns + 1),
            st.lists(st.tuples(LABELS, *[NUMBERS] * columns), min_size=1, max_size=4),
        )
    )
)
def test_a_table_fits_80_columns_and_keeps_every_number_whole(content):
    headings, rows = content
    shown = terminal.as_text(terminal.table("", headings, rows))
    assert max(map(cell_len, shown.splitlines())) <= 80
    assert all(number in shown for row in rows for number in row[1:])
    assert shown.count("a") >= sum(row[0].count("a") for row in [headings, *rows])


def test_a_label_wraps_between_words_beside_its_numbers():
    blocks = terminal.table(
        "", ["class", "share"], [("Some college, no degree (includes community college)", "0.1712")]
    )
    assert terminal.as_text(blocks, 34, "ascii").splitlines() == [
        "class                        share",
        "-" * 34,
        "Some college, no degree     0.1712",
        "  (includes community",
        "  college)",
    ]


def test_columns_that_do_not_fit_repeat_the_labels():
    blocks = terminal.table("", ["", "x", "y"], [("men", "1,000,000", "2,000,000")])
    rows = [line.split() for line in terminal.as_text(blocks, 20).splitlines() if "men" in line]
    assert rows == [["men", "1,000,000"], ["men", "2,000,000"]]


def test_html_shows_a_users_text_as_text():
    shown = terminal.as_html(terminal.table("<i>", ["<b>", "n"], [("<script>", "1")]))
    assert all(f"&lt;{tag}&gt;" in shown and f"<{tag}>" not in shown for tag in ("i", "b", "script"))


def test_a_terminal_is_written_to_by_rich_itself(monkeypatch):
    """Only then does rich turn its styles into an old Windows console's system calls."""
    written = []
    monkeypatch.setattr("sys.stdout", screen := io.StringIO())
    monkeypatch.setattr("rich.console.Console.print", lambda console, text, **_: written.append((console.file, text)))
    terminal.show(terminal.table("", ["class", "n"], [("a", "1")]), 80)
    [(file, text)] = written
    assert file is screen
    assert text.plain.split() == ["class", "n", "─" * 8, "a", "1"]


@pytest.mark.parametrize(
    ("name", "formats", "chosen"),
    [("x.TXT", ("json", "csv", "table"), "table"), ("x.txt", ("csv", "sav"), "csv"), ("x.2025", ("json",), "json")],
)
def test_a_files_name_chooses_its_format(name, formats, chosen):
    assert format_of(Path(name), formats) == chosen


@pytest.mark.parametrize("name", ["x.pdf", "x.json", "x.txt", "x.html.gz"])
def test_a_name_that_promises_another_format_is_refused(name):
    with pytest.raises(UsageError, match="HTML page, not a"):
        format_of(Path(name), ("html",))
