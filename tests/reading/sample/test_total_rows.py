import pandas as pd
import pytest

from tests.reading.helpers import codes, counts, read, refusal
from tests.reading.roster.helpers import opened

HEADER = "class,attempts,n\n"
BODY = "a,1,30\na,2,20\na,3,10\nb,1,25\nb,2,10\nb,3,5\n"
UNITS = "id,class,attempts,w,x\n" + "".join(f"{row},{'ab'[row % 2]},{1 + row % 3},2.5,{row}\n" for row in range(12))


@pytest.mark.parametrize("missing", ["error", "drop"])
@pytest.mark.parametrize(
    "totals",
    [
        "Total,,100",
        "Gesamtergebnis,12,100",
        "Yekun,,100",
        ",,100",
        "All,All,100",
        "a,Subtotal,60",
        "a Total,,60",
        "a,,60\nb,,40",
        "a,,60\nb,,40\n,,100",
        ",1,55\n,2,30\n,3,15",
        "Total,1,55\nTotal,2,30\nTotal,3,15",
    ],
)
def test_rows_of_totals_are_named_and_never_dropped_as_blanks(totals, missing):
    for text in (f"{HEADER}{BODY}{totals}\n", f"{HEADER}{totals}\n{BODY}"):
        message = refusal(text, count="n", missing=missing, over_max="nonresponse")
        assert "remove the rows of totals" in message
        assert "--missing drop" not in message


def test_a_total_that_lacks_its_status_is_named_too():
    assert "line 4: class is 'Total'" in refusal(
        "class,attempts,r,n\na,1,1,5\n,,0,3\nTotal,,,8\n", count="n", responded="r"
    )


def test_a_class_that_is_the_sum_of_the_others_at_each_effort_gets_a_warning():
    assert codes(read(f"{HEADER}{BODY}Yekun,1,55\nYekun,2,30\nYekun,3,15\n", count="n")) == ["label_looks_total"]


@pytest.mark.parametrize(
    ("last", "options"),
    [("Total,,,,", {}), ("Total,,24,,", {"over_max": "nonresponse"}), (",,,30,", {"weight": "w"})],
)
def test_a_spreadsheets_total_under_single_units_is_named(last, options):
    assert "line 14" in (message := refusal(f"{UNITS}{last}\n", missing="drop", **options))
    assert "row of totals" in message


@pytest.mark.parametrize(
    ("last", "options"),
    [
        (",,,30,", {"questions": "class", "weight": "w"}),
        (",,,,66", {"numbers": "x"}),
        ("Total,,,,", {"questions": "class"}),
    ],
)
def test_a_total_does_not_pass_for_a_respondent_who_left_blanks(last, options):
    assert "row of totals" in refusal(f"{UNITS}{last}\n", opened, **options)


def test_ordinary_rows_are_no_totals():
    assert read(f"{HEADER}{BODY}a,,7\n", count="n", missing="drop").dropped == 7
    half = "class,attempts,r,n\n" + "a,1,1,10\n" * 5 + ",,0,50\n"
    assert counts(read(half, count="n", responded="r")) == {("a", 1): 50, (None, 0): 50}
    assert read("class,attempts\nnone at all,1\ntotal,2\ntotal,\n", missing="drop").dropped == 1


@pytest.mark.parametrize("missing", ["error", "drop"])
def test_labels_written_once_for_a_run_of_rows_are_not_dropped(missing):
    table = f"{HEADER}a,1,0\n,2,20\n,3,10\nb,1,25\n,2,10\n,3,5\n"
    units = "class,attempts\n" + "".join(f"{label},1\n" + ",2\n" * 9 for label in "ab")
    for message in (
        refusal(table, count="n", missing=missing),
        refusal(table, opened, count="n", questions="class", missing=missing),
        refusal(units, missing=missing),
    ):
        assert "line 3: class is blank under 'a'" in message
        assert "fill each label down" in message


def test_real_blanks_in_a_table_of_counts_are_no_merged_cells():
    table = pd.DataFrame({"class": ["a", "b", None] * 3, "attempts": [1, 1, 1, 2, 2, 2, 3, 3, 3], "n": range(1, 10)})
    assert read(table, count="n", missing="drop").dropped == 18
