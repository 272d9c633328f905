import pytest

from mht_cli.errors import UsageError
from mht_cli.reading.roster import columns, gathering, variables
from tests.reading.helpers import refusal
from tests.reading.roster.helpers import names, opened, roster

TEXT = 'Q1,q2,q10,qw,Q3[a],"x,y",r\n1,2,3,4,5,6,1\n'


@pytest.mark.parametrize(
    ("asked", "found"),
    [
        ("q*", ["Q1", "q2", "q10", "qw", "Q3[a]"]),
        (["q2, q10", "Q2"], ["q2", "q10"]),
        ("q?", ["Q1", "q2", "qw"]),
        ("q[12]", ["Q1", "q2"]),
        ("Q3[*", ["Q3[a]"]),
        (["Q3[a]", "x,y"], ["Q3[a]", "x,y"]),
    ],
)
def test_names_lists_and_patterns_give_each_column_once(asked, found):
    assert names(roster(TEXT, questions=asked).questions) == found


def test_a_pattern_skips_the_columns_that_have_another_role_but_not_a_domain():
    found = roster(TEXT, questions="*", weight="qw", numbers="q10", responded="r", frame="q2", domains="Q1")
    assert names(found.questions) == ["Q1", "Q3[a]", "x,y"]


def test_a_pattern_that_finds_nothing_is_refused():
    assert "'z*' matches no column" in refusal(TEXT, opened, questions="z*")
    assert "only columns that have another role" in refusal(TEXT, opened, questions="qw*", weight="qw")


def test_a_column_without_answers_is_skipped_and_warned_of_if_it_was_named():
    found = opened("q1,q2\na,\nb,\n", questions="q*")
    assert (names(found.roster.questions), found.notes) == (
        ["q1"],
        ("Skipped q2, which is blank for every respondent.",),
    )
    assert [each.code for each in opened("q1,q2\na,\nb,\n", questions="q1,q2").warnings] == ["blank_column"]
    assert "q2 is blank for every respondent" in refusal("q1,q2\na,\nb,\n", opened, questions="q2")


def test_too_many_questions_are_refused_before_any_row_is_read(monkeypatch):
    monkeypatch.setattr(columns, "MAX_ANSWER_COLUMNS", 4)
    with pytest.raises(UsageError, match="5 questions, numbers and ratios, and the limit is 4"):
        opened(TEXT, questions="q*")


def test_a_measurement_given_as_a_question_is_sent_to_number():
    message = refusal("x\n" + "\n".join(map(str, range(501))), opened, questions="x")
    assert "more than 500 different values" in message
    assert "--number" in message


@pytest.mark.parametrize(
    ("module", "limit", "cause"),
    [
        (gathering, "MAX_ROSTER_ROWS", "more than 2 rows"),
        (gathering, "MAX_ROSTER_BYTES", "the columns in use take more than"),
        (gathering, "MAX_ANSWER_LEVELS", "more than 2 levels in all"),
        (variables, "MAX_FRAME_LEVELS", "3 levels in all"),
    ],
)
def test_a_file_past_a_limit_is_refused(monkeypatch, module, limit, cause):
    monkeypatch.setattr(module, limit, 2)
    assert cause in refusal("q,f,r\na,x,1\nb,y,1\nc,z,1\n", opened, questions="q", frame="f", responded="r")
