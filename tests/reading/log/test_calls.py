from random import Random

import pandas as pd
import pytest

from mht_cli.api.cases import cases
from mht_cli.errors import InputError
from mht_cli.reading.log import spool

ORDER = ["interview", "partial", "ineligible", "refusal", "other", "noncontact", "unknown"]


def codes(result):
    return [each.code for each in result.warnings]


@pytest.mark.parametrize(
    ("history", "expected"),
    [
        ("2.11 3.13 1.1", "interview,3,3"),
        ("2.11 3.13 2.21", "refusal,,3"),
        ("2.21 1.1 2.21 2.11", "interview,2,4"),
        ("1.2 2.21 1.1", "interview,3,3"),
        ("3.13 1.2 2.11", "partial,2,3"),
        ("2.11 4.7", "ineligible,,2"),
        ("2.33 2.21", "other,,2"),
        ("2.21 3.13", "noncontact,,2"),
        ("3.13", "unknown,,1"),
    ],
)
def test_precedence_and_attempts(run, rows, history, expected):
    assert rows(run("id,outcome|" + "|".join(f"007,{code}" for code in history.split()))) == f"007,{expected}"


@pytest.mark.parametrize("ids", [[f"{n:03d}" for n in range(40)] + ["7", "0"], ["1", "01", "b", "B", "9" * 25, "é"]])
def test_a_shuffled_log_read_in_pieces_agrees_with_a_loop_over_each_case(monkeypatch, ids):
    monkeypatch.setattr("mht_cli.reading.files.formats.frame.BATCH_ROWS", 3)
    monkeypatch.setattr(spool, "_BYTES_IN_MEMORY", 100)
    rng = Random(1)
    histories = {case: rng.choices(ORDER, [2, 1, 1, 2, 1, 6, 6], k=rng.randint(1, 12)) for case in ids}
    log = [(case, time, word, case + "w") for case in ids for time, word in enumerate(histories[case])]
    rng.shuffle(log)
    frame = cases(pd.DataFrame(log, columns=["id", "time", "outcome", "w"]), time="time", keep="w").to_frame()
    expected = []
    for case in sorted(ids, key=lambda case: (len(case.encode()), case)):
        status = min(histories[case], key=ORDER.index)
        attempts = histories[case].index(status) + 1 if status in ORDER[:2] else 0
        expected.append([case, status, attempts, len(histories[case]), case + "w"])
    assert frame.fillna({"attempts": 0}).to_numpy().tolist() == expected


@pytest.mark.parametrize("log", ["1,2025-03-04,NC|1,2025-03-04,I", "1,2025-03-04,I|1,2025-03-04,NC"])
def test_a_call_at_the_time_of_the_interview_came_before_it(run, rows, log):
    result = run(f"id,day,outcome|{log}", time="day")
    assert (rows(result), result.counts["calls_at_time_of_interview"]) == ("1,interview,2,2", 1)


def test_date_and_time_in_two_columns(run, rows):
    log = "id,day,at,outcome|1,14/03/2025,9:00 AM,I|1,13/03/2025,8:00 PM,NC|1,14/03/2025,1:00 PM,NC"
    assert rows(run(log, time="day,at")) == "1,interview,2,3"


@pytest.mark.parametrize(
    "clocks",
    [
        *(("930", "1605", "2000"), ("93000", "160500", "235959"), ("0.39", "0.67", "0.83"), ("9.30", "16.05", "16.5")),
        tuple(f"1899-12-30 {hour:02}:00:00" for hour in (9, 16, 20)),
    ],
)
@pytest.mark.parametrize("days", [("2025-03-04", "2025-03-05"), ("9", "10"), ("20250304", "20250305")])
def test_a_time_of_day_beside_a_date_may_be_any_number_that_sorts(run, rows, days, clocks):
    calls = [
        (days[1], clocks[2], "NC"),
        (days[1], clocks[1], "I"),
        (days[1], clocks[0], "R"),
        (days[0], clocks[2], "R"),
    ]
    assert rows(run("id,d,t,outcome|" + "|".join(f"1,{','.join(call)}" for call in calls), time="d,t")) == (
        "1,interview,3,4"
    )


def test_oddities_are_reported(run):
    newest_first = "|".join(f"{case},{word}" for case in range(9) for word in ("I", "NC"))
    assert codes(run(f"id,outcome|{newest_first}")) == ["calls_out_of_order"]
    durations = "|".join(f"{case},{call}" for case in range(9) for call in ("NC,9", "I,5"))
    assert codes(run(f"id,outcome,t|{durations}", time="t")) == ["calls_out_of_order"]
    assert codes(run("id,outcome|1,I|1,I|2,I|2,NE")) == ["repeated_interview", "interviewed_but_ineligible"]
    assert run("id,outcome|1,R|1,I|2,R|3,I|3,NC").counts["converted_refusals"] == 1
    assert "'interviewer'" in run("id,outcome,interviewer|1,I,a").notes[-1]


@pytest.mark.parametrize(
    ("log", "options", "message", "remedy"),
    [
        ("id,outcome|1,I|2,busy|3,7", {}, r"line 3: outcome is 'busy'.*2 such rows.*'busy', '7'", "--outcomes"),
        ("id,outcome,x|1,I,a|2,,a", {}, "line 3: outcome is blank", "unknown"),
        ("id,outcome|1,I| ,R", {}, "line 3: id is blank", "id"),
        ("id,outcome|1.23457E+15,I", {}, "line 2: .*rounded", "as text"),
        ("id,outcome,t|1,I,1|1,R,", {"time": "t"}, "line 3: t is blank", "--time"),
        ("id,outcome,w|1,R,2|2,R,3|1,R,|1,I,3", {"keep": "w"}, "line 5: w is 3, but something else", "--keep"),
        ("id,outcome,status|1,R,2", {"keep": "status"}, "'status' clashes", "rename"),
        ("id,outcome", {}, "no rows", "export"),
    ],
)
def test_refusals_give_the_line_and_the_remedy(run, log, options, message, remedy):
    with pytest.raises(InputError, match=message) as refusal:
        run(log, **options)
    assert remedy in refusal.value.hint


def test_a_kept_column_may_have_its_value_on_one_row_only(run, rows):
    assert rows(run("id,outcome,w|1,R,NA|1,R,2|1,R,", keep="w", na_values="NA")) == "1,refusal,,3,2"


def test_own_codes(run, rows):
    assert rows(run("id,outcome|1,NA|1,01|2,NA", outcomes={1: "interview", "NA": "noncontact"})) == (
        "1,interview,2,2|2,noncontact,,1"
    )
