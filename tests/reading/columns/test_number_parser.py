import pytest

from mht_cli.reading.files.text import blocks
from tests.reading.helpers import read, refusal


def survey(delimiter, values):
    rows = [["class", "attempts", "x"], *([f"c{row}", "1", f'"{value}"'] for row, value in enumerate(values))]
    return "\n".join(map(delimiter.join, rows))


@pytest.mark.parametrize(
    ("delimiter", "written", "meant"),
    [
        (",", ["1.234", "950"], [1.234, 950]),
        (",", ["1,5", "2"], [1.5, 2]),
        (",", ["1,234.5", "1,234"], [1234.5, 1234]),
        (",", [" .5 ", "+2", "1E2"], [0.5, 2, 100]),
        (";", ["1,234", "2"], [1.234, 2]),
        (";", ["1,234", "950", "0,5"], [1.234, 950, 0.5]),
        (";", ["1.234", "7", "1.234,5"], [1234, 7, 1234.5]),
        (";", ["1\u00a0234,5", "1'000"], [1234.5, 1000]),
        (";", ["1 234,567", "2'000,125"], [1234.567, 2000.125]),
        ("\t", ["1.234", "0.5"], [1.234, 0.5]),
    ],
)
def test_the_column_as_a_whole_shows_its_decimal_mark(monkeypatch, delimiter, written, meant):
    monkeypatch.setattr(blocks, "BLOCK_BYTES", 16)
    assert read(survey(delimiter, written), weight="x").tally.weight.tolist() == meant


@pytest.mark.parametrize(
    ("delimiter", "written", "role"),
    [
        (",", ["1,234", "5"], "weight"),
        (";", ["1.234", "950"], "weight"),
        (";", ["1.000", "70"], "count"),
        (";", ["1,234", "2,500"], "count"),
    ],
)
def test_a_mark_that_could_separate_thousands_is_refused(delimiter, written, role):
    message = refusal(survey(delimiter, written), **{role: "x"})
    assert "line 2" in message
    assert "decimals or thousands" in message


@pytest.mark.parametrize(("delimiter", "written"), [(",", "1,250"), (";", "1.250"), ("\t", "1,250")])
def test_among_whole_counts_a_mark_separates_thousands(delimiter, written):
    assert read(survey(delimiter, [written, "40"]), count="x").tally.units.tolist() == [1250, 40]


def test_two_decimal_marks_in_one_column_are_refused():
    assert "line 4: x is 2.5" in refusal(survey(";", ["1,5", "0,5", "2.5"]), weight="x")
