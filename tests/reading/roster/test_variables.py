import numpy as np
import pandas as pd
import pyreadstat
import pytest

from mht_cli.errors import UsageError
from mht_cli.reading.files.text import blocks
from tests.reading.helpers import codes, labels, refusal
from tests.reading.roster.helpers import opened, roster

LIST = "r,q,x,f,size\n1,a,1.5,u,2\n1,,,,4\n0,stale,junk,v,\n1,b,3,v,6\n0,,,u,8\n"


def test_a_blank_answer_leaves_only_its_base_and_a_nonrespondents_answers_are_not_read():
    found = roster(LIST, responded="r", questions="q", numbers="x")
    assert found.responded.tolist() == [True, True, False, True, False]
    assert labels(found.questions[0]) == ["a", None, None, "b", None]
    np.testing.assert_array_equal(found.numbers[0].values, [1.5, np.nan, np.nan, 3, np.nan])


def test_a_blank_in_the_frame_is_a_level_or_takes_the_mean():
    found = opened(LIST, responded="r", frame="f", frame_numbers="size")
    assert labels(found.roster.frame[0]) == ["u", "(blank)", "v", "v", "u"]
    assert found.roster.frame_numbers[0].values.tolist() == [2, 4, 5, 6, 8]
    assert len(found.notes) == 2


def test_a_frame_needs_the_nonrespondents_values():
    assert "blank for every nonrespondent" in refusal("r,f\n1,a\n1,b\n0,\n", opened, responded="r", frame="f")
    with pytest.raises(UsageError, match="needs the whole list"):
        opened(LIST, frame="f")


def test_levels_that_come_late_and_outgrow_a_byte_keep_their_rows(monkeypatch):
    monkeypatch.setattr(blocks, "BLOCK_BYTES", 64)
    written = [f"level {row % 300}" if row % 7 else "" for row in range(700)]
    found = roster("q,z\n" + "".join(f"{label},1\n" for label in written), questions="q").questions[0]
    assert labels(found) == [label or None for label in written]
    assert found.levels[:3] == ("level 0", "level 1", "level 2")


@pytest.mark.parametrize("suffix", ["sav", "dta"])
def test_categories_keep_the_order_of_their_codes(tmp_path, suffix):
    path, names = tmp_path / f"q.{suffix}", {1: "Poor", 2: "Fair", 10: "Excellent"}
    write = getattr(pyreadstat, f"write_{suffix}")
    write(pd.DataFrame({"q": [10, 3, 1, 2]}), path, variable_value_labels={"q": names})
    found = roster(path, questions="q", domains="q", by="q")
    assert {each[0].levels for each in (found.questions, found.domains, found.groups)} == {
        ("Poor", "Fair", "3", "Excellent")
    }
    assert labels(found.questions[0]) == ["Excellent", "3", "Poor", "Fair"]


def test_a_categorical_keeps_its_own_order():
    frame = pd.DataFrame({"q": pd.Categorical(["low", "high", "mid"], ["low", "mid", "high"])})
    assert roster(frame, questions="q").questions[0].levels == ("low", "mid", "high")


def test_efforts_come_from_attempts_or_from_wave_columns():
    found = roster("attempts\n1\n5\n3\n", max_attempts=4, over_max="nonresponse")
    assert (found.efforts.values.tolist(), found.responded.tolist()) == ([1, 0, 3], [True, False, True])
    panel = roster("a,b,c\n1,0,1\n1,1,0\n1,1,1\n", wave_columns="a,b,c").efforts
    assert (panel.kind, panel.values.tolist(), panel.presence[1].tolist()) == ("panel", [2, 0, 3], [True, True, False])


def test_rows_keep_their_places_counts_weights_and_ids():
    text = "id,n,w,g\n01,2,1.5,a\n1,0,,a\n1,1,,a\n1,3,2,b\n01,1,4,b\n"
    found = opened(text, count="n", weight="w", by="g", id_column="id", missing="drop")
    kept = found.roster
    assert (kept.row.tolist(), kept.units.tolist(), kept.weight.tolist()) == ([0, 3, 4], [2, 3, 1], [1.5, 2, 4])
    assert kept.ids[0] == kept.ids[2] != kept.ids[1]
    assert (found.rows, found.dropped) == (5, 1)


@pytest.mark.parametrize(
    ("ratio", "top", "bottom"),
    [
        ("x/y", [1, np.nan, 3, 4], [2, np.nan, 2, 2]),
        ("q=a/q=a+65+", [1, 0, np.nan, 0], [1, 1, np.nan, 0]),
        ("q=No/yes/x", [0, np.nan, np.nan, 1], [1, np.nan, np.nan, 4]),
    ],
)
def test_both_sides_of_a_ratio_have_one_base(ratio, top, bottom):
    [found] = roster("q,x,y\na,1,2\n65+,,2\n,3,2\nNo/yes,4,2\n", ratios=ratio).ratios
    np.testing.assert_array_equal([found.top.values, found.bottom.values], [top, bottom])


def test_a_ratio_with_a_misspelt_level_is_refused():
    assert "names 'emplyed'" in refusal("q\nemployed\nidle\n", opened, ratios="q=idle/q=idle+emplyed")


def test_one_cause_in_many_questions_gives_one_warning():
    found = opened("q1,q2,q3\nNA,NA,a\nb,b,b\n", questions="q*")
    assert codes(found) == ["label_looks_missing"]
    assert "The same goes for 'q2'" in found.warnings[0].message


def test_nonrespondents_taken_for_respondents_get_a_warning_and_a_skipped_question_none():
    answered = "q,attempts\n" + "a,1\nb,2\n" * 30
    assert codes(opened(answered + ",4\n" * 30, questions="q", max_attempts=4)) == ["respondents_without_answers"]
    assert codes(opened(answered + ",1\n,2\n" * 15, questions="q", max_attempts=4)) == []
