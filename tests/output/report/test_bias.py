import re

import pandas as pd
import pytest

from mht_cli import UsageError, report
from tests.fieldwork.response.surveys import DESIGN, FRAME, SURVEY, R, counts, survey
from tests.output.report.pages import ODD_LABELS, Page


@pytest.fixture(scope="module")
def whole():
    found = report(SURVEY, questions="vote", numbers="income", max_attempts=4, domains="rare", **DESIGN, **FRAME)
    return found.estimates.summary, Page(found.html)


def test_it_opens_with_the_rate_who_is_missing_and_the_figures(whole):
    analysis, page = whole
    assert page.texts(".//h3")[:3] == ["How many responded", "Who is missing", "What that does to the figures"]
    summary, cases = page.texts(".//section")[0], survey().status.value_counts()
    known = cases.sum() - cases.unknown
    rate = (cases.interview + cases.partial) / ((known - cases.ineligible) * cases.sum() / known)
    assert f"and {rate:.1%} unweighted (AAPOR's RR4)" in summary
    city, rural, _ = R["rate_by_area"]["estimate"]
    assert re.search(rf"area: city makes up .*? response rate is {city:.1%}, against {rural:.1%} for rural", summary)
    assert f"vote: yes is {analysis.estimates[1].estimate:.1%}" in summary


def test_the_tables_hold_the_figures_of_response(whole):
    analysis, page = whole
    yes = analysis.estimates[1]
    written = [f"{each:.1%}" for each in (yes.naive, yes.calibrated, yes.estimate)]
    assert page.table("The figures before and after")[2][:5] == ["vote", "yes", *written]
    assert page.table("Does response depend")[1][:2] == ["sex", f"{R['clustered']['sex']['statistic']:.2f}"]
    incomes = [f"{each['estimate']:,.0f}" for each in R["income_by_attempt"]]
    assert page.table("The naive figures after")[-1] == ["income", "mean", *incomes]
    assert [row[1] for row in page.table("The figures within each rare")[1:4]] == ["x", "y", "z"]


def test_every_count_says_whether_it_is_weighted_and_no_sentence_stands_twice(whole):
    _, page = whole
    for table in page.root.iter("table"):
        caption = table.find("caption").text
        for heading in ("".join(each.itertext()) for each in table.iterfind("thead/tr/th")):
            if heading.startswith(("Cases", "Respondents", "Listed", "Base")):
                assert "weighted" in heading + caption
    sentences = [each for text in page.texts(".//p") for each in text.split(". ") if len(each) > 40]
    assert len(sentences) == len(set(sentences))


def test_the_page_needs_nothing_else_and_its_links_lead_somewhere(whole):
    _, page = whole
    ids = [each.get("id") for each in page.root.iterfind(".//*[@id]")]
    assert sorted(each.get("href")[1:] for each in page.root.iterfind(".//nav/a")) == sorted(ids)
    assert not re.search(r"https?:|url\(|<script|src=|\bnan\b|None", page.html)


def test_labels_stay_text(odd_analysis):
    assert not {"script", "b", "i", "u"} & {each.tag for each in odd_analysis.root.iter()}
    assert set(ODD_LABELS) <= {row[1] for row in odd_analysis.table("Response rates by frame level")}


def test_statuses_alone_give_the_rates_and_claim_nothing_else():
    page = Page(report(counts(interview=30, refusal=10), status="status", count="n").html)
    assert "The response rate is 75.0% unweighted" in page.text
    assert "This report cannot say" in page.text
    assert page.texts(".//h2") == ["Summary", "Response rates", "Method and terms", "Settings and sources"]


def test_respondents_alone_are_set_against_the_margins():
    frame = pd.DataFrame({"sex": ["f", "m"], "q": ["a", "b"], "n": [300, 100]})
    page = Page(report(frame, count="n", questions="q", calibrate="sex=m:0.5").html)
    assert "The response rate is not known" in page.text
    assert "sex: m, which is 50.0% of it and 25.0% of respondents" in page.text
    assert "q: b is 50.0%" in page.text


def test_efforts_that_are_all_alike_are_not_said_to_correct_anything():
    frame = survey().assign(attempts=1)
    page = Page(report(frame, status="status", questions="vote", max_attempts=4, level=None).html)
    assert "No correction was possible" in page.text
    assert "hard-to-reach" not in page.text


def test_many_groups_are_all_in_the_tables_and_a_few_in_detail():
    page = Page(report(SURVEY, by="stratum", status="status", class_column="vote").html)
    assert len(page.table("Response by stratum")) == 1 + 6
    assert len(page.table("The figures by stratum")) == 1 + 12
    assert len({text for text in page.texts(".//h3") if text.startswith("stratum")}) == 4


def test_what_was_set_aside_is_in_the_summary():
    frame = survey()
    late = (frame.attempts == 4).sum()
    frame.loc[frame.index[frame.attempts == 1][:3], "attempts"] = None
    options = {"status": "status", "max_attempts": 3, "over_max": "nonresponse", "missing": "drop", "level": None}
    for asked in ({}, {"class_column": "vote", "method": "moments"}):
        summary = Page(report(frame, **options, **asked).html).texts(".//section")[0]
        assert re.search(f"3 cases with a missing value.*; and {late} interviews that took more than 3", summary)


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"questions": "vote", "method": "pooled"}, "--method pooled is for the report on one question"),
        ({"frame": "sex", "split": "area"}, "--split is for the report on one question"),
        ({"class_column": "vote", "cap": 3}, "--cap cannot apply to the report on one question"),
    ],
)
def test_options_of_the_other_page_are_refused(options, said):
    with pytest.raises(UsageError, match=said):
        report(SURVEY, max_attempts=4, **options)
