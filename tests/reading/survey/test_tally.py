import numpy as np
import pytest

from mht_cli.errors import UsageError
from tests.reading.helpers import codes, counts, labels, read, refusal

PANEL = {"kind": "panel", "effort": "responses", "max_effort": 3}
WAVES = {"kind": "panel", "effort": None, "max_effort": 3, "wave_columns": ("w1", "w2", "w3")}


def test_rows_are_counted_by_class_and_effort():
    reading = read("class,attempts\nb,2\na,1\nb,2\na,4\n")
    assert counts(reading) == {("a", 1): 1, ("a", 4): 1, ("b", 2): 2}
    assert (reading.rows, reading.warnings, reading.notes, reading.tally.whole_list) == (4, (), (), False)


def test_without_an_effort_column_every_respondent_has_effort_one():
    assert counts(read("class\na\nb\na\n", kind=None, effort=None, max_effort=None)) == {("a", 1): 2, ("b", 1): 1}


def test_an_effort_above_the_maximum_is_refused_with_line_value_count_and_remedy():
    assert refusal("class,attempts\na,1\n\na,9\nb,5\nb,9\n").endswith(
        "survey.csv, line 4: attempts is 9, above --max-attempts 4 (3 such rows).\n"
        "raise --max-attempts, or pass --over-max nonresponse to count them as nonrespondents."
    )


def test_over_max_units_become_nonrespondents_whose_class_is_not_read():
    reading = read("class,attempts\na,1\nonly late,9\n,5\n", over_max="nonresponse")
    assert counts(reading) == {("a", 1): 1, (None, 0): 2}
    assert (reading.over_max, reading.tally.classes.levels) == (2, ("a",))


def test_more_responses_than_waves_are_refused_whatever_over_max_says():
    assert "responses is 4, above --waves 3" in refusal("class,responses\na,4\n", over_max="nonresponse", **PANEL)


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        ("0", "at least 1"),
        ("-2", "below zero"),
        ("1.5", "not a whole number"),
        ("4+", "top code"),
        ("4 or more", "top code"),
        ("two", "not a number"),
        ("inf", "not a number"),
        ("1e999", "not a whole number"),
        ("1_0", "not a number"),
        ("attempts", "the header again"),
    ],
)
def test_an_impossible_effort_is_refused_even_when_rows_may_be_dropped(value, cause):
    message = refusal(f"class,attempts\na,1\nb,{value}\n", missing="drop", over_max="nonresponse")
    assert all(part in message for part in ("line 3", value, cause))


def test_the_earliest_fault_is_the_one_reported():
    assert "line 3: class is blank" in refusal("class,attempts\na,1\n,2\nb,x\n")


@pytest.mark.parametrize("row", [",2", " ,2", "b,", "b,NA", "b,.", "b,99", "refused,1"])
def test_a_missing_value_is_refused_or_dropped_on_request(row):
    text, na_values = f"class,attempts\na,1\n{row}\n", ("99", "Refused")
    assert "--missing drop" in refusal(text, na_values=na_values)
    reading = read(text, na_values=na_values, missing="drop")
    assert (counts(reading), reading.dropped, reading.rows) == ({("a", 1): 1}, 1, 2)


@pytest.mark.parametrize(("row", "role"), [("1,3,1", {}), ("1,1,3", {"stratum": "x"}), ("1,1,3", {"weight": "x"})])
def test_a_missing_code_that_is_a_possible_value_elsewhere_gets_a_warning_or_is_tied_to_its_column(row, role):
    text = f"class,attempts,x\n1,1,1\n3,1,1\n{row}\n"
    shared, tied = (read(text, missing="drop", na_values=(code,), **role) for code in ("3", "Class=3"))
    assert (shared.dropped, codes(shared)) == (2, ["na_value_may_be_real"])
    assert (tied.dropped, codes(tied)) == (1, [])


def test_a_missing_code_that_no_effort_could_be_gets_no_warning():
    assert codes(read("class,attempts\na,1\n99,1\na,99\n", missing="drop", na_values=("99",))) == []


@pytest.mark.parametrize(("yes", "no"), [("1", "0"), ("1.0", "0.0"), ("Yes", " no"), ("TRUE", "FALSE"), ("y", "N")])
def test_nonrespondents_are_counted_without_a_look_at_their_answers(yes, no):
    text = f"class,attempts,sex,r\na,2,f,{yes}\n,,,{no}\nNA,17+,?,{no}\n"
    reading = read(text, responded="r", covariates=("sex",))
    assert counts(reading) == {("a", 2): 1, (None, 0): 2}
    assert labels(reading.tally.covariates[0]) == [None, "f"]
    assert reading.tally.whole_list
    assert not reading.warnings


@pytest.mark.parametrize("status", ["2", "-1", "partial", "", "NA"])
def test_any_other_status_is_refused(status):
    text = f"class,attempts,r\na,1,1\nb,1,{status}\n"
    assert "line 3: r is" in refusal(text, responded="r", missing="drop")


def test_wave_columns_give_the_effort_of_those_in_the_last_wave():
    reading = read("class,w1,w2,w3\na,1,1,1\na,no,yes,yes\n,1,1,0\nb,0,0,1\n", **WAVES)
    assert counts(reading) == {(None, 0): 1, ("a", 2): 1, ("a", 3): 1, ("b", 1): 1}
    assert reading.tally.presence.astype(int).tolist() == [[1, 1, 0], [0, 1, 1], [1, 1, 1], [0, 0, 1]]
    assert reading.tally.whole_list


def test_a_row_with_count_zero_is_left_out_unread():
    reading = read("class,attempts,n\na,1,99\nb,0,0\na,1,3.0\n", count="n", na_values=("99",))
    assert (counts(reading), reading.tally.classes.levels) == ({("a", 1): 102}, ("a",))


@pytest.mark.parametrize(
    ("value", "cause"),
    [("-1", "below zero"), ("inf", "finite"), ("nan", "finite"), ("2.5", "--weight"), ("", "blank"), ("1e13", "limit")],
)
def test_an_impossible_count_is_refused(value, cause):
    message = refusal(f"class,attempts,n\na,1,2\nb,1,{value}\n", count="n", missing="drop")
    assert "line 3: n is" in message
    assert cause in message


def test_weights_and_their_squares_are_summed_over_units():
    reading = read("class,attempts,n,w\na,1,2,1.5\na,1,1,2\nb,2,3,0.5\n", count="n", weight="w")
    assert counts(reading) == {("a", 1): 3, ("b", 2): 3}
    assert counts(reading, "weight") == {("a", 1): 5, ("b", 2): 1.5}
    assert counts(reading, "weight_squares") == {("a", 1): 8.5, ("b", 2): 0.75}


@pytest.mark.parametrize("value", ["0", "-1.5", "inf", "NaN", "heavy", "1e200", "1e-200"])
def test_an_impossible_weight_is_refused_for_a_nonrespondent_too(value):
    message = refusal(f"class,attempts,r,w\na,1,1,2\n,,0,{value}\n", responded="r", weight="w", missing="drop")
    assert "line 3: w is" in message
    assert value in message


@pytest.mark.parametrize("role", [{"stratum": "x"}, {"psu": "x"}, {"groups": ("x",)}])
def test_a_nonrespondent_needs_its_design_values(role):
    text = "class,attempts,r,x\na,1,1,2\n,,0,\n,,0,2\n"
    assert "line 3: x is blank" in refusal(text, responded="r", **role)
    assert counts(read(text, responded="r", missing="drop", **role)) == {("a", 1): 1, (None, 0): 1}


def test_one_column_can_be_covariate_domain_and_stratum():
    text = "class,attempts,r,Region\na,1,1,north\n,,0,south\n"
    tally = read(text, responded="r", covariates=("region",), domains=("region",), stratum="region").tally
    assert labels(tally.covariates[0]) == labels(tally.domains[0]) == [None, "north"]
    assert (tally.strata.name, labels(tally.strata)) == ("region", ["south", "north"])


def test_one_column_cannot_be_both_class_and_effort():
    with pytest.raises(UsageError, match="--class and again for --attempts"):
        read("attempts\n1\n", class_column="Attempts")


def test_rows_as_psus_are_numbered_whatever_their_order():
    rows = ["a,1,2", "b,1,1", "a,1,3", "a,1,2"]
    one, other = (
        read("\n".join(["class,attempts,w", *each]), weight="w", rows_as_psus=True).tally for each in (rows, rows[::-1])
    )
    assert labels(one.psus) == labels(other.psus) == ["1", "2", "3", "4"]
    assert one.weight.tolist() == other.weight.tolist() == [2, 2, 3, 1]


def test_labels_are_never_retyped_and_one_like_a_missing_code_gets_a_warning():
    reading = read("class,attempts\n01,1\nNA,1\nNone,1\n2.50,1\n")
    assert reading.tally.classes.levels == ("01", "2.50", "NA", "None")
    assert codes(reading) == ["label_looks_missing"]
    assert "--na-values" in reading.warnings[0].message


def test_a_stratum_numbered_99_is_not_suspected():
    assert codes(read("class,attempts,s\na,1,99\n", stratum="s")) == []
    assert codes(read("class,attempts\n1,1\n99,1\n")) == ["label_looks_missing"]


@pytest.mark.parametrize(
    "pair",
    [
        ("1", "1.0"),
        ("01", "1"),
        ("don't", "don\u2019t"),
        ("16-24", "16\u201324"),
        ("employe", "employé"),
        ("no", "no."),
        ("a", "\uff41"),
    ],
)
def test_labels_that_look_alike_stay_apart_with_a_warning(pair):
    text = "class,attempts\n{},1\n{},1\n".format(*pair)
    reading = read(text)
    assert (reading.tally.classes.levels, codes(reading)) == (pair, ["labels_alike"])
    assert codes(read(text, exact_labels=True)) == []


def test_labels_that_differ_in_a_sign_or_a_decimal_place_get_no_warning():
    assert codes(read("class,attempts\n<25,1\n>25,1\n25,1\n-25,1\n1.1,1\n1.10,1\n")) == []


@pytest.mark.parametrize("seed", range(4))
def test_merged_labels_keep_the_commonest_spelling_in_any_row_order(seed):
    rows = np.random.default_rng(seed).permutation(["In work,1", "in work,1", "in work,2", " IN  WORK,1", "b,1", "B,1"])
    reading = read("\n".join(["class,attempts", *rows]))
    assert counts(reading) == {("B", 1): 2, ("in work", 1): 3, ("in work", 2): 1}
    assert codes(reading) == ["labels_merged"]


def test_exact_labels_are_kept_apart_but_accents_are_always_composed():
    reading = read("class,attempts\na,1\nA,1\na ,1\n\u00e9,1\ne\u0301,1\n", exact_labels=True)
    assert counts(reading) == {("A", 1): 1, ("a", 1): 1, ("a ", 1): 1, ("\u00e9", 1): 2}
    assert not reading.warnings


def test_a_model_lends_its_spellings_and_refuses_other_labels():
    model = {"known_classes": ("Employed", "Idle"), "covariates": ("sex",), "known_levels": {"sex": ("F", "M")}}
    tally = read("class,attempts,sex\nemployed ,1,f\n", **model).tally
    assert (tally.classes.levels, tally.covariates[0].levels) == (("Employed",), ("F",))
    assert "line 3: class is 'retired', which the model lacks" in refusal(
        "class,attempts,sex\nidle,1,f\nretired,1,m\n", **model
    )
    assert "line 2: sex is 'x'" in refusal("class,attempts,sex\nidle,1,x\n", **model)


@pytest.mark.parametrize(
    ("text", "settings", "cause"),
    [
        ("", {}, "is empty"),
        ("\ufeff\n \n,,\n", {}, "is empty"),
        ("class,attempts\n", {}, "no rows"),
        ("class,attempts,r\n,,0\n", {"responded": "r"}, "no respondents"),
        ("class,attempts\na,9\n", {"over_max": "nonresponse"}, "no respondents within"),
        ("class,attempts\na,\n", {"missing": "drop"}, "no respondents left"),
    ],
)
def test_a_file_without_respondents_is_refused(text, settings, cause):
    assert cause in refusal(text, **settings)


def test_an_id_column_given_as_the_class_is_named_as_the_likely_cause():
    message = refusal("class,attempts\n" + "".join(f"{row},1\n" for row in range(5001)))
    assert "more than 5,000" in message
    assert "ID column" in message


@pytest.mark.parametrize(("role", "limit"), [("covariates", "20,000 cells"), ("groups", "5,000 groups")])
def test_too_many_combinations_are_refused(role, limit):
    text = "class,attempts,x,y\n" + "".join(f"a,1,{x},{y}\n" for x in range(150) for y in range(150))
    assert limit in refusal(text, **{role: ("x", "y")})
