import pytest

from tests.reading.helpers import counts, read, refusal


@pytest.mark.parametrize("top", ["4+", "4 or higher", ">3", ">= 4", "more than 3"])
def test_following_the_hint_for_a_top_code_makes_it_a_nonrespondent(top):
    text = f"class,attempts\na,3\nb,{top}\n"
    assert "pass --max-attempts 3 --over-max nonresponse" in refusal(text)
    assert counts(read(text, max_effort=3, over_max="nonresponse")) == {("a", 3): 1, (None, 0): 1}


def test_raising_the_maximum_is_no_remedy_for_a_top_code_and_not_the_first_for_99():
    assert "raise" not in refusal("class,attempts\na,5+\n")
    assert "\nif it is a code for a missing value, pass --na-values attempts=99." in refusal("class,attempts\na,99\n")


def test_a_top_code_at_the_last_wave_is_exact():
    assert counts(read("class,attempts\na,4+\n", kind="panel")) == {("a", 4): 1}


def test_a_blank_effort_is_first_put_down_to_nonrespondents():
    hint = refusal("id,class,attempts\n1,a,1\n2,,\n").splitlines()[1]
    assert hint.index("--responded") < hint.index("mht cases") < hint.index("--missing drop")
