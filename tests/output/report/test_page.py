import re

import pandas as pd
import pytest

import mht_cli
from mht_cli.output.report.text import Percent, label
from tests.output.report.pages import ODD_LABELS, WORKED_EXAMPLE, page_of, survey, text_of


@pytest.fixture(scope="module")
def listed():
    return page_of(survey(WORKED_EXAMPLE), list_size=10_000, population_size=1e6)


def test_the_tables_hold_the_figures_of_estimate(listed):
    b = mht_cli.estimate(survey(WORKED_EXAMPLE), count="n", max_attempts=4, list_size=10_000).summary.classes[1]
    interval = "{:.1f} to {:.1f}".format(*(100 * end for end in b.interval))
    assert listed.table("Naive and corrected")[2] == ["b", "45.0", "48.3", interval, "+3.3", "3,557", "1.36"]
    assert listed.table("Totals")[2][1] == f"{1e6 * b.estimate:,.0f}"
    assert listed.table("Shares of the list")[2] == ["b", "35.6", "56.6"]
    assert listed.table("Respondents by number")[3] == ["b", "observed", "2,075", "765", "429", "288"]
    assert f"b: 48.3% (95% interval {interval}), 3.3 points above the naive 45.0%" in listed.text


def test_the_intervals_assumptions_stand_once_in_the_summary(listed):
    assert listed.text.count("They assume that the model fits") == 1
    assert "They assume that the model fits" in listed.texts(".//section")[0]


def test_marks_are_drawn_where_the_axis_says(listed):
    chart = next(listed.root.iter("svg"))
    ticks = {float(each.text[:-1]): float(each.get("x")) for each in chart.iter("text") if each.text.endswith("%")}
    low, high = min(ticks), max(ticks)
    places = [float(re.search(r"\(([\d.]+)", each.get("transform"))[1]) for each in chart.iter("g")]
    shares = [low + (place - ticks[low]) * (high - low) / (ticks[high] - ticks[low]) for place in places]
    for expected in (54.98, 45.02, 51.67, 48.33):
        assert min(abs(share - expected) for share in shares) < 0.01


def test_the_page_needs_nothing_else_and_describes_its_charts(listed):
    ids = [each.get("id") for each in listed.root.iterfind(".//*[@id]")]
    assert len(ids) == len(set(ids))
    assert {each.get("href") for each in listed.root.iterfind(".//*[@href]")} <= {"data:,", *(f"#{i}" for i in ids)}
    assert not re.search(r"https?:|url\(|<script|src=", listed.html)
    assert all(each.get("role") == "img" and each.get("aria-label") for each in listed.root.iter("svg"))


def test_labels_stay_text(odd_page):
    assert not {"script", "b", "i", "u"} & {each.tag for each in odd_page.root.iter()}
    assert odd_page.texts(".//title") == odd_page.texts(".//h1") == ["</title><i>T</i>"]
    expected = {*ODD_LABELS, "bell\\x07\\u202e\\uffff"}
    assert expected <= {row[0] for row in odd_page.table("Naive and corrected")}
    assert expected <= {text_of(each) for each in next(odd_page.root.iter("svg")).iter("text")}
    assert not re.search("[\x07\u202e]", odd_page.html)


def test_a_long_label_keeps_both_ends():
    assert label("start " + "x" * 100 + " end", 18) == "start xxxxxx…x end"
    assert label("失" * 20, 18) == "失" * 6 + "…" + "失" * 2


def test_a_change_that_rounds_to_nothing_has_no_sign():
    assert [Percent(1).change(each) for each in (-0.0001, 0.012, -0.012)] == ["0.0", "+1.2", "\N{MINUS SIGN}1.2"]


def test_a_change_is_that_of_the_figures_as_written():
    assert Percent(1).gap(0.14349, 0.14251) == 0


def test_warnings_come_first_and_pooled_is_explained():
    slow_start = survey({"a": [100, 500, 250, 120], "b": [100, 510, 245, 115]})
    page = page_of(slow_start, method="pooled", list_size=9_000, level=None)
    assert page.text.index("weak_evidence") < page.text.index("The figures rest on")
    assert "a first call succeeded less often than a late one" in page.text
    assert "tau" not in page.text
    assert ["Method moments (list: equal)", "no result", "no result"] in page.table("Corrected shares under other")
    assert any("9,000" in reason and "cannot be met" in reason for reason in page.texts(".//dd"))
    assert "% interval" not in page.text


def test_one_class_has_no_share_to_correct():
    page = page_of(survey({"all": [50]}))
    assert "no share to correct" in page.text
    assert "How much the settings matter" not in page.text


def test_a_borrowed_panel_model_is_named_as_another_survey(tmp_path):
    earlier = survey({"a": [20, 100, 300], "b": [60, 100, 90]})
    mht_cli.fit(earlier, count="n", waves=3, responses="attempts").save(tmp_path / "model.json")
    page = page_of(survey({"a": [700], "b": [300]}), model=tmp_path / "model.json")
    assert "These counts and this test are of the model's survey" in page.text
    assert page.table("Respondents by number of waves")[1] == ["a", "observed", "20", "100", "300"]
    assert "Model SHA-256" in page.texts(".//dt")


def test_a_long_series_details_the_last_group_and_those_with_warnings():
    months = [f"2025-{month:02}" for month in range(1, 7)]
    usual, misfit = {"a": [900, 100], "b": [500, 300]}, {"a": [100, 900]}
    frame = pd.concat(survey(misfit if month == "2025-03" else usual, month=month) for month in months)
    page = page_of(frame, by="month")
    assert [text for text in page.texts(".//h2") if "detail" in text] == [
        "In detail: month 2025-03",
        "In detail: month 2025-06",
    ]
    assert "In 1 of 6 groups: 2025-03." in page.text
    assert len(page.table("Naive and corrected shares, by month")) == 1 + 11
    assert next(page.root.iter("svg")).get("aria-label").startswith("Line chart")
    assert not re.search(r"\bnan\b", page.html)
