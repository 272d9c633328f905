import pytest

from mht_cli.errors import InputError
from mht_cli.reading.scores import read_scores
from tests.reading.helpers import opened, refusal


def scores(content, column=None, missing="error"):
    with opened(content) as source:
        return read_scores(source, column, missing)


@pytest.mark.parametrize(
    "text",
    [
        "t statistic\n1.5\n-2.25\n",
        "z\n1,5\n\u22122,25\n",
        "gene,Z\ng1,1.5\ng2,-2.25e0\n",
        "gene;score\ng1;1,5\ng2;-2,25\n",
        '"","x"\n"1",1.5\n"2",-2.25\n',
        '"x"\n"1" 1.5\n"2" -2.25\n',
        "Scores, by gene\n\nz\n1.5\n\n-2.25\n",
    ],
)
def test_the_column_of_scores_is_found(text):
    assert scores(text).scores.tolist() == [1.5, -2.25]


def test_several_candidate_columns_need_a_choice():
    assert "There are 'a', 'b'" in refusal("a,b\n1,2\n", scores)
    assert "--score" in refusal("score,z\n1,2\n", scores)
    assert scores("a,b\n1,2\n", "b").scores.tolist() == [2]


@pytest.mark.parametrize("text", ["1.5\n2.5\n", "1,5\n2,5\n"])
def test_a_first_score_is_not_taken_for_a_heading(text):
    assert "--score" in refusal(text, scores)


def test_a_missing_score_is_refused_or_dropped_but_an_infinite_one_is_always_refused():
    assert "line 3: z is 'NA'" in refusal("z\n1\nNA\n", scores)
    reading = scores("z\n1\nNA\n", missing="drop")
    assert (reading.scores.tolist(), reading.dropped) == ([1], 1)
    assert "line 3: z is '-Inf'" in refusal("z\n1\n-Inf\n", scores, missing="drop")


def test_a_sum_under_the_scores_is_no_score():
    with opened("z\n" + "-1.5\n0.25\n" * 10 + "-12.5\n") as source, pytest.raises(InputError, match="row of totals"):
        read_scores(source, None, "error")
