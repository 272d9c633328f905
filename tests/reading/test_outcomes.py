import pytest

from mht_cli.errors import InputError
from mht_cli.reading.files.options import FileOptions
from mht_cli.reading.files.source import open_source
from mht_cli.reading.outcomes import OutcomeCodes, read_outcomes
from mht_cli.sampling.status import Status

MEANINGS = {
    "interview": ["1.1", "1.10", "1.100", "1,1", "1,1000", "I", " Interview ", "Complete", "1.1 Complete"],
    "partial": ["1.2", "1.20", "1.2000000476837158", "p", "Partial interview"],
    "refusal": ["2.1", "2.10", "2.111", "2.112a", "2.12", "2.0999999046325684", "R", "Break-off"],
    "noncontact": ["2.2", "2.21", "2,221", "NC", "non-contact", "NON_CONTACT"],
    "other": ["2.3", "2.332", "2.90", "2.299999952316284", "O"],
    "unknown": ["3.0", "3.11", "3.2152", "3.90 Other", "UH", "UO", "UR"],
    "ineligible": ["4.0", "4.10", "4.7", "4.81", "NE", "not eligible"],
}


def codes_of(tmp_path, text):
    path = tmp_path / "outcomes.csv"
    path.write_text(text, encoding="utf-8")
    with open_source(path, FileOptions()) as source:
        return read_outcomes(source).codes


@pytest.mark.parametrize("word", MEANINGS)
def test_usual_codes(word):
    assert {text: OutcomeCodes().status(text).word for text in MEANINGS[word]} == dict.fromkeys(MEANINGS[word], word)


@pytest.mark.parametrize("text", ["", "1", "3", "4", "110", "1.0", "2.0", "1.3", "2.5", "5.1", "no answer", "3.1.2024"])
def test_codes_that_could_mean_several_things_are_not_guessed(text):
    assert OutcomeCodes().status(text) is None


@pytest.mark.parametrize(("code", "label"), [("3.1:Complete", ""), ("1.2 Refusal", ""), ("2.1", "No contact")])
def test_a_code_that_its_own_words_contradict_is_not_taken_for_aapors(code, label):
    assert OutcomeCodes().status(code, label) is None
    assert OutcomeCodes({code[:3]: Status.INELIGIBLE}).status(code, label) is Status.INELIGIBLE


def test_a_code_wins_over_its_label_and_a_label_explains_an_unknown_code():
    assert OutcomeCodes().status("3.9", "Other") is Status.UNKNOWN
    assert OutcomeCodes().status("7", "Refusal") is Status.REFUSAL
    assert OutcomeCodes({"Engaged": Status.NONCONTACT}).status("3.12", "engaged") is Status.NONCONTACT


def test_own_codes_win_however_a_spreadsheet_rewrote_them(tmp_path):
    codes = codes_of(tmp_path, "code,status\n01,interview\n3.130,noncontact\nNo  Answer,NC\npartial,refusal\n")
    texts = ["1", "1.0", "3.13", "3,13", "3.13 No answer", "no answer", "partial", "3.12"]
    assert [codes.status(text).word for text in texts] == [
        *["interview"] * 2,
        *["noncontact"] * 4,
        "refusal",
        "unknown",
    ]


def test_own_codes_that_differ_only_as_text_stay_apart():
    codes = OutcomeCodes({"1.1": Status.INTERVIEW, "1.10": Status.REFUSAL})
    assert [codes.status(text) for text in ("1.1", "1.10", "1.100")] == [Status.INTERVIEW, Status.REFUSAL, None]


def test_a_code_left_out_of_an_own_scheme_is_not_taken_for_aapors():
    assert OutcomeCodes({"1": Status.INTERVIEW}).status("4.0") is None
    assert OutcomeCodes({"C": Status.INTERVIEW}).status("I") is None
    assert OutcomeCodes({"P": Status.REFUSAL}).status("I") is Status.INTERVIEW


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("a,refusal\nb,gone\n", "line 3: status is 'gone'"),
        ("a,refusal\nA,other\n", "line 3: 'A' is other here, and refusal further up"),
        (",refusal\n", "line 2: code is blank"),
        ("", "no rows"),
    ],
)
def test_a_bad_outcomes_file_is_refused_with_its_line(tmp_path, rows, message):
    with pytest.raises(InputError, match=message):
        codes_of(tmp_path, "code,status\n" + rows)
