"""The page for one question sets respondents against the list where nonrespondents have the column too."""

import pandas as pd
import pytest

from mht_cli.api.report_list import compare_with_list
from mht_cli.api.survey import open_survey
from tests.output.report.pages import WORKED_EXAMPLE, page_of, survey

OPTIONS = {"responded": "done", "count": "n", "max_attempts": 4}


def with_nonrespondents(*missing):
    """Of 7,901 respondents, 4,344 are of class a."""
    rows = pd.DataFrame(missing, columns=["class", "n"]).assign(done=0)
    return pd.concat([survey(WORKED_EXAMPLE, done=1), rows])


def test_a_class_that_is_known_for_the_list_shows_how_near_the_correction_came():
    page = page_of(with_nonrespondents(("a", 656), ("b", 1443)), responded="done", level=None)
    assert page.table("Respondents against the list")[1][:5] == ["class", "a", "50.0", "55.0", "+5.0"]
    assert page.table("The estimates against")[1][:4] == ["a", "50.0", "55.0", "51.7"]
    assert "the naive shares are 5.0 points from them, and the corrected ones 1.7" in page.text


@pytest.mark.parametrize("missing", [[("", 2099)], [("no reply", 2099)], [("a", 2099)], [("a", 90), ("", 2009)]])
def test_a_blank_a_filler_or_a_few_follow_ups_are_not_taken_for_the_truth(missing):
    with open_survey(with_nonrespondents(*missing), OPTIONS) as opened:
        assert compare_with_list(opened, [{}])[0].frame == ()


def test_domains_and_margins_are_compared_too():
    rows = with_nonrespondents(("", 2099))
    frame = pd.concat([rows.assign(area="x"), rows.assign(area="y", n=rows.n * (3 - 2 * rows.done))])
    with open_survey(frame, OPTIONS | {"calibrate": "area=x:0.4"}, ["area"]) as opened:
        (known,) = compare_with_list(opened, [{}])
    assert [each.response_rate for each in known.others[0].levels] == pytest.approx([0.7901, 7901 / (7901 + 6297)])
    assert known.benchmarks[0].levels[0].difference.estimate == pytest.approx(0.1)
