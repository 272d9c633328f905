"""Rows of question text under the names, escaped quotes, and rows that only look filled."""

import csv
import io

import pandas as pd
import pytest

from mht_cli.errors import UsageError
from mht_cli.reading.files.dataset import Use
from mht_cli.reading.files.text import blocks
from tests.reading.files.samples import FIXTURES, WORKED, texts
from tests.reading.helpers import counts, opened, read, refusal

DATA = [[number, "ab"[number % 2], 1 + number % 2] for number in range(12)]
EXPECTED = {("a", 1): 6, ("b", 2): 6}
EXTRA_ROWS = {
    "question text": [["Response ID", "What is your work status?", "Number of calls"]],
    "text and identifiers": [["ID", "Status", "Calls"], [f'{{"ImportId":"QID{n}"}}' for n in range(3)]],
    "names again": [["id", "class", "attempts"]],
    "kinds of answer": [["", "Response", "Open-Ended Response"]],
    "another language": [["Kennung", "Erwerbsstatus der Zielperson", "Zahl der Anrufe"]],
}


def export(rows, kind="csv"):
    frame = pd.DataFrame(rows, columns=["id", "class", "attempts"])
    if kind == "xlsx":
        frame.to_excel(data := io.BytesIO(), index=False, engine="openpyxl")
        return data.getvalue()
    return frame.to_html(index=False) if kind == "html" else frame.to_csv(index=False)


def test_a_web_surveys_export_is_read_with_a_note():
    reading = read(FIXTURES / "three_header_rows.csv", class_column="Q1")
    assert counts(reading) == WORKED
    assert "--header-rows 1" in reading.notes[0]


@pytest.mark.parametrize("kind", ["csv", "xlsx", "html"])
@pytest.mark.parametrize("extra", EXTRA_ROWS)
def test_rows_that_describe_the_columns_are_skipped(kind, extra):
    assert counts(read(export(EXTRA_ROWS[extra] + DATA, kind))) == EXPECTED


@pytest.mark.parametrize("first", [[99, "a", "unknown"], ["x1", "a", "five"], ["NA", "NA", "NA"], ["", "c", "5+"]])
def test_a_unit_with_a_bad_value_is_refused_and_not_skipped(first):
    assert "line 2: attempts is" in refusal(export([first, *DATA]))


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_the_flag_overrides_the_guess(kind):
    assert "attempts is 'Number of calls'" in refusal(export(EXTRA_ROWS["question text"] + DATA, kind), header_rows=1)
    assert counts(read(export(DATA, kind), header_rows=3)) == {("a", 1): 5, ("b", 2): 5}
    with pytest.raises(UsageError, match="--header-rows is 0"):
        read(export(DATA, kind), header_rows=0)


def test_the_question_text_becomes_the_columns_label():
    with opened(export(EXTRA_ROWS["question text"] + DATA)) as source:
        assert source.dataset(["class"]).codebook(1).label == "What is your work status?"


NOTES = ['said "no", twice', 'a 5" nail', '"', "plain", 'two\n"lines"']


@pytest.mark.parametrize("block_bytes", [40, 2**20])
@pytest.mark.parametrize("delimiter", [",", ";", "\t"])
def test_quotes_that_are_escaped_with_backslashes_are_read(monkeypatch, delimiter, block_bytes):
    monkeypatch.setattr(blocks, "BLOCK_BYTES", block_bytes)
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter, doublequote=False, escapechar="\\", quoting=csv.QUOTE_NONNUMERIC)
    writer.writerows([["note", "n"], *([note, 1] for note in NOTES)])
    assert texts(text.getvalue(), "note", Use.COPY) == NOTES


def test_an_escaped_quote_that_starts_a_bare_field_opens_nothing():
    text = 'note,n\n\\",1\n\\"no\\" twice,2\na 5\\" nail,3\n\\",4\n'
    assert texts(text, "note", Use.COPY) == ['"', '"no" twice', 'a 5" nail', '"']


def test_a_byte_order_mark_on_a_later_line_hides_no_quote():
    assert counts(read('class,attempts\n"a",1\n\ufeff"a",1\n')) == {("a", 1): 2}
    assert "line 5: attempts is 9" in refusal('\ufeff\nclass,attempts\na,1\r\ufeff\n"a",9\n')


@pytest.mark.parametrize("blank", ["\f", "\u200b", "\u3000", "\u2009 "])
def test_a_row_of_any_blanks_is_skipped_and_later_lines_keep_their_numbers(blank):
    assert "line 4: attempts is 9" in refusal(f"class,attempts\na,1\n{blank},\nb,9\n")


def test_a_backslash_that_ends_a_field_escapes_nothing():
    assert texts('path,n\n"C:\\data\\",1\n"a ""b""",2\n', "path", Use.COPY) == ["C:\\data\\", 'a "b"']


@pytest.mark.parametrize("empty", [",\n", "\n", '"",""\r\n', " , \r"])
def test_empty_rows_never_reach_the_slow_parser(monkeypatch, empty):
    monkeypatch.delattr("mht_cli.reading.files.text.parser.BlockParser.parse_untidy")
    assert counts(read(f"class,attempts\na,1\n{empty * 50_000}b,2\n")) == {("a", 1): 1, ("b", 2): 1}
