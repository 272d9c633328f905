import pandas as pd
import pytest
from pytest import approx  # noqa: PT013

from mht_cli import InputError, response, tabulate
from mht_cli.fieldwork.response import analysis
from tests.fieldwork.response.surveys import DESIGN, FRAME, SURVEY, survey

# Half the list is in each level of a, at rates of 0.8 and 0.4. b has nothing to do with response.
CROSSED = pd.DataFrame(
    [
        (a, b, done, n, "yes" if a == "a1" else "no")
        for a, responding in (("a1", 80), ("a2", 40))
        for b in ("b1", "b2")
        for done, n in ((1, responding), (0, 100 - responding))
    ],
    columns=["a", "b", "done", "n", "q"],
)


def crossed(rows=CROSSED, **options):
    return response(rows, responded="done", count="n", **{"frame": "a,b"} | options)


def test_the_r_indicator_and_its_partials_in_closed_form():
    found = crossed().summary.r_indicator
    assert (found.estimate, found.coefficient_of_variation) == approx((0.6, 1 / 3))
    assert [(each.unconditional, each.conditional) for each in found.partial] == [approx((0.2, 0.2)), approx((0, 0))]
    assert [each.unconditional for each in found.partial[0].levels] == approx([0.2 / 2**0.5, -0.2 / 2**0.5])
    assert found.estimate < found.adjusted < 0.62


def test_stepwise_drops_the_variable_that_tells_nothing():
    assert [each.variable for each in crossed(stepwise=True).summary.response_model.terms] == ["a"]


def test_a_hidden_variable_is_found_only_through_the_others():
    alone = crossed().summary.hidden[0]
    assert (alone.naive_error, alone.calibrated_error) == approx((1 / 6, 1 / 6))
    with_twin = crossed(CROSSED.assign(twin=CROSSED.a), frame="a,twin").summary.hidden[0]
    assert (with_twin.naive_error, with_twin.calibrated_error) == approx((1 / 6, 0), abs=1e-6)


def test_a_hidden_variable_is_corrected_as_a_question_would_be(analysed):
    asked = tabulate(SURVEY, questions="area", frame="sex", frame_numbers="age", max_attempts=4, **DESIGN)
    expected = [each.figure.estimate for each in asked.summary.questions[0].classes]
    assert [each.estimate for each in analysed.hidden[1].levels] == approx(expected)


def test_the_estimates_are_those_of_tabulate_at_the_end_and_had_fieldwork_stopped(analysed):
    options = {"questions": "vote", "numbers": "income", "over_max": "nonresponse", **DESIGN, **FRAME}
    whole, short = (tabulate(SURVEY, max_attempts=most, **options).summary.numbers[0].mean for most in (4, 2))
    assert (analysed.estimates[-1].estimate, analysed.estimates[-1].interval) == (whole.estimate, whole.interval)
    assert analysed.stages[1].estimates[-1].estimate == approx(short.estimate)
    assert analysed.stages[-1].response_rate == approx(analysed.response_rate)


def test_the_what_if_in_closed_form():
    yes = crossed(questions="q", move=0.04, multiples=0.5).summary.estimates[1]
    found, (halved,) = yes.what_if, yes.what_if.scenarios
    assert (found.gap, found.to_lower, found.to_raise) == approx((0.1, 2 / 3 - 0.1, 2 / 3 + 0.1))
    assert found.bounds == approx((0.4, 0.8))
    assert yes.naive + found.corrected_gap == approx(0.25, abs=1e-6)
    assert halved.value == approx(0.6 * 2 / 3 + 0.4 / 3)
    assert crossed(questions="q", move="q=0.2").summary.estimates[1].what_if.to_raise is None


def test_a_benchmark_is_compared_with_and_not_calibrated_to():
    yes = crossed(questions="q", benchmarks="Q=YES:0.6:0.04").summary.estimates[1]
    gap = yes.benchmark.naive_difference
    assert (gap.estimate, gap.standard_error) == approx((2 / 3 - 0.6, (2 / 9 / 240 * 400 / 399 + 0.04**2) ** 0.5))
    assert yes.estimate == approx(0.5)


def test_a_panel_is_widened_from_those_who_answered_every_wave():
    rows = [(1, 1, 1, "a", 50), (1, 0, 1, "b", 30), (0, 0, 1, "b", 20), (1, 1, 0, "", 100)]
    frame = pd.DataFrame(rows, columns=["w1", "w2", "w3", "q", "n"])
    stages = response(frame, wave_columns="w1,w2,w3", questions="q", count="n").summary.stages
    found = [(each.effort, each.response_rate, each.estimates[0].naive) for each in stages]
    assert found == [(3, 0.25, 1), approx((2, 0.4, 5 / 8)), (1, 0.5, 0.5)]


def test_where_everybody_responded_there_is_nothing_to_test():
    result = crossed(CROSSED[CROSSED.done == 1], questions="q")
    assert (result.summary.frame[0].test, result.summary.r_indicator, result.summary.hidden) == (None, None, ())
    assert result.summary.estimates[0].what_if is None


def test_a_group_is_analysed_as_its_rows_alone_would_be():
    options = {"responded": "done", "frame": "area", "questions": "vote", "max_attempts": 4, "weight": "weight"}
    frame = survey().assign(done=lambda each: each.attempts.notna() * 1)
    group, alone = response(frame, by="sex", **options).groups[0], response(frame[frame.sex == "f"], **options).summary
    assert group.frame[0].test.p_value == approx(alone.frame[0].test.p_value)
    assert group.hidden[0].estimate_error == approx(alone.hidden[0].estimate_error)


def test_too_many_levels_for_the_rows_are_refused(monkeypatch):
    monkeypatch.setattr(analysis, "MOST_VALUES", 2_000)
    with pytest.raises(InputError, match="area has 3 levels, and with 720 rows a variable may have 2"):
        response(SURVEY, status="status", frame="area")
