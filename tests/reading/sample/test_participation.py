import numpy as np
import pandas as pd
import pytest

import mht_cli
from tests.reading.helpers import codes, counts, read, refusal
from tests.reading.roster.helpers import opened, roster
from tests.surveys import callback_list

CASES = "class,attempts,s,n\na,1,interview,50\nb,2,1.2,10\n,,Refusal,20\n,,ineligible,20\n,,3.1,50\n"


@pytest.mark.parametrize(
    ("options", "respondents", "listed"),
    [
        ({}, 60, 120),
        ({"eligibility": 0.5}, 60, 105),
        ({"eligibility": 0}, 60, 80),
        ({"partials": "nonrespondent"}, 50, 120),
    ],
)
def test_statuses_give_the_respondents_and_the_list(options, respondents, listed):
    tally, entries = (
        read(CASES, status="s", count="n", **options).tally,
        roster(CASES, status="s", count="n", **options),
    )
    assert (tally.units[tally.responded].sum(), tally.listed_units, tally.weight.sum()) == (respondents, listed, listed)
    assert (entries.units[entries.responded].sum(), entries.list_weight.sum()) == (respondents, listed)


def test_each_group_has_its_own_eligibility_and_an_ineligible_case_needs_no_design():
    text = "class,attempts,s,g,p\na,1,I,x,1\n,,NE,x,\n,,UH,x,1\na,1,I,y,2\n,,UH,y,2\n"
    assert read(text, status="s", groups=("g",), psu="p").tally.listed_units == 3.5
    assert roster(text, status="s", by="g", psu="p").list_weight.tolist() == [1, 0.5, 1, 1]


def test_own_codes_come_from_a_file_and_an_unknown_one_is_refused():
    assert roster("s\n7\n8\n", status="s", outcomes="code,status\n7,interview\n8,refusal\n").responded.tolist() == [
        1,
        0,
    ]
    assert "line 2: s is 7" in (message := refusal("s\n7\n", opened, status="s"))
    assert "--outcomes" in message
    assert "--responded" in refusal("s\n1\n0\n", opened, status="s")


@pytest.mark.parametrize("command", ["estimate", "fit", "sensitivity", "bootstrap-mse --replicates 20 --seed 1"])
def test_status_gives_what_responded_gives_on_the_eligible_cases(mht, command):
    cases = pd.read_csv("list.csv")
    cases["s"] = np.where(cases.responded == 1, "interview", "noncontact")
    pd.concat([cases, pd.DataFrame({"s": ["ineligible"] * 40})]).to_csv("cases.csv", index=False)
    line = f"{command} --max-attempts 4 --weight weight"
    plain, coded = (
        mht(line, *more).json for more in (["list.csv", "--responded", "responded"], ["cases.csv", "--status", "s"])
    )
    for key in plain.keys() - {"input", "settings", "rows", "notes", "created", "provenance"}:
        assert coded[key] == plain[key], key


def test_unknown_cases_count_as_that_many_nonrespondents():
    cases = callback_list(2)
    cases["s"] = np.where(cases.responded == 1, "interview", "refusal")
    doubled = pd.concat([cases[cases.responded == 1], *[cases[cases.responded == 0].assign(s="unknown")] * 2])
    plain = mht_cli.estimate(cases, max_attempts=4, responded="responded", level=None).summary
    coded = mht_cli.estimate(doubled, max_attempts=4, status="s", eligibility=0.5, level=None).summary
    assert coded.list_size == plain.list_size
    assert [each.estimate for each in coded.classes] == pytest.approx([each.estimate for each in plain.classes])


def test_nonrespondents_without_weights_stay_on_the_list_at_the_respondents_mean():
    text = "class,attempts,r,w\na,1,1,2\nb,1,1,4\n,,0,\n,,0,\n"
    for missing in ("error", "drop"):
        reading = read(text, responded="r", weight="w", missing=missing)
        assert (counts(reading, "weight")[None, 0], reading.dropped, codes(reading)) == (6, 0, ["list_weights_assumed"])
    assert roster(text, responded="r", weight="w").weight.tolist() == [2, 4, 3, 3]


def test_a_gap_among_nonrespondents_weights_is_refused_and_never_shortens_the_list():
    text = "class,attempts,r,w\na,1,1,2\n,,0,\n,,0,5\n"
    assert "line 3: w is blank" in refusal(text, responded="r", weight="w")
    assert counts(read(text, responded="r", weight="w", missing="drop"), "weight")[None, 0] == 7


def test_dropping_may_not_empty_the_list_of_its_nonrespondents():
    text = "class,attempts,r,p\na,1,1,1\n,,0,\n,,0,\n"
    assert "--missing drop" not in refusal(text, responded="r", psu="p")
    assert "blank for most nonrespondents" in refusal(text, responded="r", psu="p", missing="drop")


def test_a_call_log_given_as_the_list_gets_a_warning_and_households_none():
    calls = np.random.default_rng(1).geometric(0.4, 300)
    rows = [
        (case, "a", call, int(call == last)) for case, last in enumerate(calls) for call in range(1, min(last, 4) + 1)
    ]
    log = pd.DataFrame(rows, columns=["CaseID", "class", "attempts", "r"]).sample(frac=1, random_state=1)
    [warning] = read(log, responded="r").warnings
    assert (warning.code, "mht cases --id CaseID" in warning.message) == ("looks_like_call_log", True)
    assert codes(opened(log, responded="r")) == ["looks_like_call_log"]
    assert codes(read(log.assign(CaseID=np.arange(len(log)) // 3), responded="r")) == []


def test_a_panels_statuses_take_its_ineligible_units_off_the_list():
    text = "s,w1,w2\ninterview,1,1\npartial,0,1\nrefusal,1,0\nineligible,1,\n"
    found = roster(text, status="s", wave_columns="w1,w2")
    assert (found.efforts.values.tolist(), found.list_weight.tolist()) == ([2, 1, 0, 0], [1, 1, 1, 0])
    assert roster(text, status="s", wave_columns="w1,w2", partials="nonrespondent").responded.sum() == 1
    assert "line 6: s is 'refusal', but" in refusal(f"{text}refusal,1,1\n", opened, status="s", wave_columns="w1,w2")
