import csv
import io
import re

import pandas as pd
import pytest

from mht_cli import response
from mht_cli.output.response.rows import PARTS
from tests.fieldwork.response.surveys import SURVEY, R, survey

DESIGN = f"response {SURVEY} --status status --weight weight --stratum stratum --psu psu"
WHOLE = f"{DESIGN} --frame sex,area --frame-number age --question vote --number income --max-attempts 4"


def test_the_json_has_the_agreed_keys(mht):
    found = mht(WHOLE).json
    assert (found["command"], found["statuses"]["refusal"]) == ("response", (survey().status == "refusal").sum())
    assert {"rr1", "rr6", "coop1", "ref1", "con1", "eligibility"} <= found["rates"].keys() & found["weighted_rates"]
    sex = found["frame"][0]
    assert (sex["variable"], sex["test"]["p_value"]) == ("sex", pytest.approx(R["clustered"]["sex"]["p_value"]))
    assert {"level", "list_share", "respondent_share", "response_rate"} <= sex["levels"][0].keys()
    assert {"estimate", "standard_error"} <= found["r_indicator"].keys()
    assert found["estimates"][0]["class"] == "no"


def test_groups_stand_beside_the_whole_file(mht):
    found = mht(f"{DESIGN} --by sex --frame area --question vote").json
    assert [group["by"] for group in found["groups"]] == [{"sex": "f"}, {"sex": "m"}]
    assert sum(group["respondents"] for group in found["groups"]) == found["respondents"]
    assert (found["method"], len(found["groups"][0]["estimates"])) == ("calibration", 2)


def test_the_tables_fit_a_terminal_with_long_labels(mht):
    long = survey().replace({"city": "A city of more than a million people, with its suburbs", "yes": "yes " * 30})
    long.to_csv("long.csv", index=False)
    text = mht(WHOLE.replace(str(SURVEY), "long.csv"), "--format", "table").out
    assert max(map(len, text.splitlines())) <= 80
    assert re.search(r"RR3 .* I / \(I\+P\+R\+NC\+O\+eU\)", text)
    assert f"The R-indicator is {R['r_indicator']['estimate']:.3f}" in text


def test_csv_holds_every_number_once_or_one_part_as_a_table(mht):
    long = pd.read_csv(io.StringIO(mht(WHOLE, "--format", "csv", "--calibrate", "rare=x:0.5").out))
    assert set(long.part) == set(PARTS)
    assert not long.duplicated([name for name in long if name != "value"]).any()
    (rate,) = long.query("part == 'frame' and level == 'city' and statistic == 'response_rate'").value
    assert rate == pytest.approx(R["rate_by_area"]["estimate"][0])
    first = next(csv.DictReader(io.StringIO(mht(DESIGN, "--part", "rates").out)))
    assert (first["rate"], float(first["unweighted_numerator"])) == ("rr1", (survey().status == "interview").sum())


def test_a_result_shows_in_a_notebook_and_gives_data_frames():
    result = response(survey().replace("city", "<b>city"), status="status", frame="area")
    assert "&lt;b&gt;city" in result._repr_html_()
    assert result.to_frame("frame").list_share.sum() == pytest.approx(1)


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        ("--move 2 --question vote", "0.02 for two points"),
        ("--move vote=2 --question vote", "0.02 is two points"),
        ("--move age=2 --question vote", "name one of 'vote'"),
        ("--move 0.02", "without a figure"),
        ("--benchmark vote=yes:61 --question vote", "A share is a fraction"),
        ("--benchmark vote:0.6 --question vote", "'vote=no', 'vote=yes'"),
        ("--multiple -1 --question vote", "from 0 to 1,000"),
        ("--stepwise", "without --frame"),
        ("--eligibility 0.5 --eligibility-by level", "without --eligibility"),
        ("--part nothing", "choose from summary"),
        ("--part stages", "it needs --max-attempts"),
        ("--part rates --format json", "CSV only"),
    ],
)
def test_an_option_that_cannot_apply_is_refused_with_its_remedy(mht, flags, said):
    done = mht(f"{DESIGN} {flags}")
    assert (done.code, done.out) == (2, "")
    assert said in " ".join(done.err.split())


def test_a_file_alone_is_refused(mht):
    assert "nothing says who responded" in mht(f"response {SURVEY}").err
