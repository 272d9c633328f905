from datetime import date

import pytest

from mht_cli.errors import InputError, UsageError

WEB = {"completed": "end", "contacts": "2025-03-03,2025-03-10,2025-03-17"}


def test_the_effort_is_the_contacts_sent_by_the_completion(run, rows):
    log = "id,end,q|a,2025-03-09 23:59,x|b,2025-03-10 00:01,y|c,,|d,2025-04-01,z|e,2025-03-02 10:00,x|f,NA,"
    result = run(log, **WEB)
    assert rows(result) == (
        "a,interview,1,1,x|b,interview,2,2,y|c,unknown,,3,|d,interview,3,3,z|e,interview,1,1,x|f,unknown,,3,"
    )
    assert result.counts["completions_before_first_contact"] == 1
    assert [(each.code, "'e'" in each.message) for each in result.warnings] == [("completed_before_contact", True)]


@pytest.mark.parametrize(
    ("end", "contacts", "attempts"),
    [
        ("2025-03-10 08:00", "2025-03-03,2025-03-10 09:00", 1),
        ("2025-03-10", "2025-03-03,2025-03-10 09:00", 2),
        ("2025-03-09T23:00-05:00", "2025-03-03,2025-03-10", 1),
        ("2025-03-09T23:00-05:00", "2025-03-03T00:00Z,2025-03-10T01:00Z", 2),
        ("45726.5", "2025-03-03,2025-03-10,2025-03-11", 2),
        ("45726.5", "20250303,20250310,20250311", 2),
        ("13/03/2025", "03/03/2025,10/03/2025,01/04/2025", 2),
        ("8", "0,7,14", 2),
        ("2025-03-11", [date(2025, 3, 17), date(2025, 3, 3), date(2025, 3, 10)], 2),
    ],
)
def test_times_are_compared_as_precisely_as_both_allow(run, end, contacts, attempts):
    assert run(f"id,end|1,{end}", completed="end", contacts=contacts).table.attempts.tolist() == [attempts]


def test_each_case_may_have_its_own_contacts(run, rows):
    log = "id,end,sent,again|1,05/03/2025,01/03/2025,|2,05/04/2025,01/03/2025,13/03/2025|3,,01/03/2025,"
    assert rows(run(log, completed="end", contacts="sent,again")) == "1,interview,1,1|2,interview,2,2|3,unknown,,1"


def test_an_outcome_stands_unless_a_completion_disproves_it(run, rows):
    log = "id,end,result|1,2025-03-04,NE|2,2025-03-04,P|3,2025-03-04,NC|4,,R|5,2025-03-04,"
    statuses = [row.split(",")[1] for row in rows(run(log, outcome="result", **WEB)).split("|")]
    assert statuses == ["ineligible", "partial", "interview", "refusal", "interview"]


def test_a_date_may_stand_for_no_completion(run):
    assert run("id,end|1,1970-01-01|2,2025-03-04", na_values="1970-01-01", **WEB).table.attempts.tolist() == [0, 1]


def test_a_databases_zero_date_is_no_completion(run):
    assert run("id,end|1,0000-00-00 00:00:00|2,2025-03-04 10:00:00", **WEB).table.attempts.tolist() == [0, 1]


def test_an_unfinished_response_with_a_time_is_a_break_off(run, rows):
    log = "id,end,Finished|1,2025-03-04,True|2,2025-03-04,False|3,,False"
    assert rows(run(log, outcome="Finished", **WEB)) == "1,interview,1,1|2,refusal,,3|3,unknown,,3"
    assert "--outcome Finished" in run(log, **WEB).warnings[0].message


def test_contacts_in_the_wrong_year_get_a_warning(run):
    log = "id,end|" + "|".join(f"{day},2026-03-{day}" for day in range(10, 20))
    assert [each.code for each in run(log, **WEB).warnings] == ["completed_after_contacts"]


def test_the_remedy_for_a_clash_works(run, rows):
    log = "id,end,Status,q|1,2025-03-04,IP Address,a"
    with pytest.raises(InputError) as refusal:
        run(log, **WEB)
    assert "--drop Status" in refusal.value.hint
    assert rows(run(log, drop="Status", **WEB)) == "1,interview,1,1,a"


def test_the_list_adds_those_who_did_not_respond(run, rows):
    result = run("id,end|1,2025-03-04", "id,sex|1,f|2,m", uncalled="unknown", **WEB)
    assert (rows(result), result.warnings) == ("1,interview,1,1,f|2,unknown,,3,m", ())


@pytest.mark.parametrize(
    ("log", "options", "kind", "message"),
    [
        ("id,end|1,2025-03-04|1,2025-03-05", {}, InputError, "line 3: the id '1' is there twice, first at line 2"),
        ("id,end|1,2024-03-04|2,2024-03-05", {}, InputError, "all the others come before"),
        ("id,end|1,04/03/2025", {}, InputError, "line 2: end is '04/03/2025'"),
        ("id,end|1,3", {}, InputError, "line 2: end is 3, not a date"),
        ("id,end,r|1,,I", {"outcome": "r"}, InputError, "line 2: end is blank, but the outcome"),
        ("id,end|1,2025-03-04", {"contacts": "01/03/2025"}, UsageError, "the day or the month"),
        ("id,end|1,2025-03-04", {"contacts": "2025-03-03,3 Mar 2025"}, UsageError, "'3 Mar 2025' twice"),
        ("id,end|1,2025-03-04", {"drop": "staus"}, UsageError, "'staus', which is no column of log.csv"),
        ("id,end|1,2025-03-04", {"contacts": "sent"}, UsageError, "neither a date nor a column"),
    ],
)
def test_refusals(run, log, options, kind, message):
    with pytest.raises(kind, match=message):
        run(log, **WEB | options)
