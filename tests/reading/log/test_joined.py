import pandas as pd
import pyreadstat
import pytest

from mht_cli.errors import InputError

LOG = "id,outcome|01,I|02,R|03,NC|03,I|04,NC"


def test_files_join_by_id_in_any_order(run, rows):
    result = run(LOG, 'q,id|"b, c",03| a ,01 ', "id,sex|04,m|03,f|02,m|01,f")
    assert rows(result) == '01,interview,1,1, a ,f|02,refusal,,1,,m|03,interview,2,2,"b, c",f|04,noncontact,,1,,m'
    assert not result.warnings


def test_whatever_does_not_match_is_counted_and_reported(run):
    result = run(LOG + "|05,I|06,I|07,NC|08,NC", "id,q|01,a|02,a|03,a|05,a|77,b|78,b")
    assert len(result.table) == 8
    counts = [result.counts[key] for key in ("interviews_with_no_call", "cases_not_joined", "interviews_not_in_log")]
    assert counts == [2, 1, 1]
    messages = {each.code: each.message for each in result.warnings}
    assert "2 rows with no call in the log (ids '77', '78'), left out; the first is at line 6" in messages["no_call"]
    assert "'06'" in messages["case_not_joined"]
    assert "'02'" in messages["interview_not_in_log"]


def test_listed_cases_that_were_never_called_can_be_added(run, rows):
    frame = "id,sex|01,f|02,m|03,f|04,m|05,f"
    assert [each.code for each in run(LOG, frame).warnings] == ["no_call"]
    result = run(LOG, frame, frame.replace("sex", "x"), uncalled="unknown")
    assert (rows(result).split("|")[4:], result.warnings) == (["05,unknown,,0,f,f"], ())


@pytest.mark.parametrize(
    ("joined", "message"),
    [
        (["id,q|01,a|03,b|01,c"], "join1.csv, line 4: the id '01' is there twice, first at line 2"),
        (["id,q|1,a|3,b"], "join1.csv, line 2: the id '1' is written '01' in log.csv"),
        (["id,q|x,a"], "no id is in log.csv too"),
        (["id,Status|01,a"], "join1.csv, header line: the column 'Status' clashes .* mht cases writes"),
        (["id,q|01,a", "id,q|01,a"], "join2.csv, header line: the column 'q' clashes .* comes from join1.csv"),
        (["id,w|01,2|03,3|Total,5"], "line 4: id is 'Total', which looks like a row of totals"),
        (["id,q,q|01,a,b"], "further left"),
    ],
)
def test_refusals(run, joined, message):
    with pytest.raises(InputError, match=message):
        run(LOG, *joined)


def test_decimal_commas_keep_their_meaning_among_commas(run):
    frame = run(LOG, "id;w;pay;codes|01;1,250;1.200,5;1,2,3|03;0,750;950;2").to_frame()
    assert frame.iloc[0, 4:].tolist() == [1.25, 1200.5, "1,2,3"]
    assert [each.code for each in run(LOG, "id;pay|01;1.200|03;950").warnings] == ["decimal_mark_unclear"]


@pytest.mark.parametrize(
    ("joined", "pay", "warnings"),
    [
        ("id;pay;hours|01;13.202;19,5|03;35.808;2,5", "13202", 0),
        ("id;pay|01;13.202|03;35.808", "13.202", 1),
        ("id\tpay|01\t13,202|03\t35,808", '"13,202"', 0),
        ("id;pay|01;13.25|03;35.808", "13.25", 0),
    ],
)
def test_a_mark_that_may_separate_thousands_goes_by_the_rest_of_the_file(run, rows, joined, pay, warnings):
    result = run(LOG, joined)
    assert rows(result).startswith((f"01,interview,1,1,{pay},", f"01,interview,1,1,{pay}|"))
    assert len(result.warnings) == warnings


def test_value_labels_and_missing_codes_keep_their_meaning(run, rows):
    pyreadstat.write_sav(
        pd.DataFrame({"case": ["01", "03"], "q": [2, 9], "pay": [99998, 1250.5]}),
        "answers.sav",
        variable_value_labels={"q": {1: "no", 2: "yes", 9: "refused"}},
        missing_ranges={"q": [9], "pay": [99998]},
    )
    joined = rows(run(LOG, join="answers.sav", join_id="case")).split("|")
    assert (joined[0], joined[2]) == ("01,interview,1,1,yes,", "03,interview,2,2,,1250.5")


def test_a_remedy_for_a_joined_file_names_the_flag_that_applies_to_it(run):
    with pd.ExcelWriter("book.xlsx") as book:
        for name in ("a", "b"):
            pd.DataFrame({"id": ["01", "03"], name: ["x", "y"]}).to_excel(book, sheet_name=name, index=False)
    with pytest.raises(InputError) as refusal:
        run(LOG, join="book.xlsx")
    assert "--join-sheet" in refusal.value.hint
    assert list(run(LOG, join=["book.xlsx"] * 2, join_sheet=["b", "a"]).to_frame())[4:] == ["b", "a"]


def test_the_remedy_for_a_clash_works(run, rows):
    files = "id,q,sex|01,a,F|03,b,M", "id,sex|01,f|02,m|03,m|04,f"
    with pytest.raises(InputError) as refusal:
        run(LOG, *files)
    assert "--join-drop sex" in refusal.value.hint
    assert rows(run(LOG, *files, join_drop=["sex", ""])).startswith("01,interview,1,1,a,f|02,refusal,,1,,m")


def test_a_scale_with_labelled_ends_stays_a_column_of_numbers(run):
    ids = [f"{number:02}" for number in range(1, 13)]
    pyreadstat.write_sav(
        pd.DataFrame({"id": ids, "trust": [*range(11), 11], "age": [*range(20, 30), 97, 99]}),
        "answers.sav",
        variable_value_labels={
            "trust": {0: "None", 10: "Complete", 11: "Don't know"},
            "age": {97: "97 or older", 99: "Keine Angabe"},
        },
    )
    frame = run("id,outcome|" + "|".join(f"{each},I" for each in ids), join="answers.sav").to_frame()
    assert frame.trust.tolist() == [*map(str, range(11)), "Don't know"]
    assert frame.age.tolist()[-3:] == ["29", "97", "Keine Angabe"]
