import pandas as pd
import pytest

from mht_cli import response
from tests.fieldwork.response.surveys import counts

CASES = {"interview": 40, "partial": 7, "refusal": 13, "noncontact": 11, "other": 3, "unknown": 20, "ineligible": 26}


def rates_of(frame, **options):
    return response(frame, status="status", count="n", **options).summary


def test_every_rate_is_as_aapor_defines_it():
    # 74 are known to be eligible, of 100 whose eligibility is known: the bases are 94, 88.8 and 74.
    expected = {
        "rr1": 40 / 94,
        "rr2": 47 / 94,
        "rr3": 40 / 88.8,
        "rr4": 47 / 88.8,
        "rr5": 40 / 74,
        "rr6": 47 / 74,
        "coop1": 40 / 63,
        "coop2": 47 / 63,
        "coop3": 40 / 60,
        "coop4": 47 / 60,
        "ref1": 13 / 94,
        "ref2": 13 / 88.8,
        "ref3": 13 / 74,
        "con1": 63 / 94,
        "con2": 63 / 88.8,
        "con3": 63 / 74,
        "loc1": 74 / 94,
        "loc2": 74 / 88.8,
        "eligibility": 0.74,
    }
    found = rates_of(counts(**CASES))
    assert found.rates == pytest.approx(expected)
    assert found.weighted_rates == found.rates
    assert found.fractions["rr3"] == pytest.approx((40, 88.8))
    assert (found.statuses, found.response_rate) == (CASES, pytest.approx(47 / 88.8))


def test_a_stated_eligibility_and_the_treatment_of_partials():
    found = rates_of(counts(**CASES), eligibility=0.5, partials="nonrespondent")
    assert (found.rates["rr3"], found.rates["rr4"], found.response_rate) == pytest.approx((40 / 84, 47 / 84, 40 / 84))


def test_weighted_rates_estimate_eligibility_with_the_weights():
    found = rates_of(counts(interview=10, refusal=10, ineligible=10, unknown=10).assign(w=[3, 1, 4, 2]), weight="w")
    assert (found.rates["eligibility"], found.weighted_rates["eligibility"]) == pytest.approx((2 / 3, 0.5))
    assert found.weighted_rates["rr3"] == pytest.approx(30 / 50)


@pytest.mark.parametrize(("by", "eligibility"), [("file", 50 / 80), ("group", 30 / 60), ("level", 10 / 40)])
def test_eligibility_is_estimated_where_it_is_asked_for(by, eligibility):
    frame = pd.concat(
        [
            counts(interview=10, ineligible=30, unknown=20).assign(month=1, area="a"),
            counts(interview=15, refusal=5).assign(month=1, area="b"),
            counts(interview=10, refusal=10).assign(month=2, area="b"),
        ]
    )
    first = response(frame, status="status", count="n", by="month", frame="area", eligibility_by=by).groups[0]
    assert first.frame[0].levels[0].rates["rr3"] == pytest.approx(10 / (10 + 20 * eligibility))


def test_without_statuses_there_are_response_rates_alone():
    frame = pd.DataFrame({"done": [1, 0], "n": [30, 10]})
    rates = response(frame, responded="done", count="n").summary.rates
    assert (rates["rr1"], rates["coop1"], rates["con1"]) == (0.75, None, None)
    assert response(frame[:1], count="n", list_size=120).summary.rates["rr1"] == 0.25


def test_a_group_in_which_nobody_responded_keeps_its_rates():
    frame = pd.concat([counts(interview=60, refusal=20).assign(day=1, q="a"), counts(refusal=5).assign(day=2)])
    result = response(frame, status="status", count="n", by="day", questions="q")
    assert [group.rates["rr1"] for group in result.groups] == [0.75, 0]
    assert result.summary.rates["rr1"] == 60 / 85
    assert "day 2: Nobody responded, so there are only rates to give." in result.notes


def test_ineligible_cases_with_no_psu_still_count_towards_eligibility():
    found = rates_of(counts(interview=30, refusal=10, ineligible=40, unknown=20).assign(psu=[1, 2, None, 2]), psu="psu")
    assert (found.rates["eligibility"], found.rates["rr3"], found.response_rate) == pytest.approx((0.5, 0.6, 0.6))


def test_a_list_size_gives_no_weighted_rate_since_the_missing_weights_are_unknown():
    result = response(pd.DataFrame({"w": [1, 5, 2]}), weight="w", list_size=12)
    assert (result.summary.rates["rr1"], result.summary.weighted_rates["rr1"]) == (0.25, None)
    assert "weighted, it is" not in str(result)
