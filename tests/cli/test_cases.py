import json
from pathlib import Path

import pandas as pd
import pyreadstat
import pytest

from mht_cli import cases

SAMPLES = Path(__file__).parents[2] / "sample_data"
LOG, INTERVIEWS, FRAME = (SAMPLES / f"{name}.csv" for name in ("calls", "interviews", "frame"))


def test_the_sample_log_agrees_with_pandas_and_with_the_function(mht):
    done = mht("cases --time time --strict -o cases.csv --summary s.json", LOG, "--join", INTERVIEWS, "--join", FRAME)
    assert (done.code, done.out) == (0, "")
    written = pd.read_csv("cases.csv", dtype={"id": str}).set_index("id")
    log = pd.read_csv(LOG, dtype=str).sort_values("time")
    log["call"] = log.groupby("id").cumcount() + 1
    complete = log[log.outcome == "1.1"].set_index("id").call
    assert written.attempts[written.status == "interview"].to_dict() == complete.to_dict()
    assert written.calls_made.to_dict() == log.id.value_counts().to_dict()
    result = cases(LOG, time="time", join=[INTERVIEWS, FRAME])
    pd.testing.assert_frame_equal(result.to_frame().set_index("id"), written, check_dtype=False)
    summary = json.loads(Path("s.json").read_text(encoding="utf-8"))
    assert (summary["cases"], summary["calls"], summary["statuses"]["interview"]) == (1500, len(log), len(complete))
    result.save("saved.csv")
    assert Path("saved.csv").read_bytes() == Path("cases.csv").read_bytes()
    assert "1,500 cases" in repr(result)
    assert "<table" in result._repr_html_()


def test_the_data_frame_has_numbers_only_where_nothing_is_lost():
    answers = pd.DataFrame({"id": ["1", "2"], "zip": ["01", "2"], "code": ["1.1", "1.10"], "pay": ["2.5", ""]})
    frame = cases(pd.DataFrame({"id": [1, 2], "outcome": "I"}), join=answers).to_frame()
    assert frame.iloc[0].tolist() == ["1", "interview", 1, 1, "01", "1.1", 2.5]


def test_a_panels_cases_go_into_estimate_without_the_ineligible(mht):
    histories = ["I I", "I I", "NC I", "R P", "I R", "I", "NE"]
    rows = [
        f"{unit},{wave},{word},{'ab'[unit % 2]}"
        for unit in range(70)
        for wave, word in enumerate(histories[unit % 7].split(), 1)
    ]
    Path("panel.csv").write_text("\n".join(["id,wave,result,q", *rows]), encoding="utf-8")
    assert mht("cases panel.csv --wave wave --outcome result -o cases.csv").code == 0
    found = mht("estimate cases.csv --class q --status status --wave-columns wave_1,wave_2").json
    assert (found["respondents"], found["list_size"]) == (40, 60)


@pytest.fixture
def labelled(mht):
    Path("log.csv").write_text("id,outcome\n01,I\n02,R\n03,NC\n03,I\n04,I\n", encoding="utf-8")
    pyreadstat.write_sav(
        pd.DataFrame({"id": ["04", "01", "03"], "q": [1, 2, 9], "pay": [10.5, 99998, 20], "says": ["x", "y", ""]}),
        "answers.sav",
        column_labels={"q": "How is it?"},
        variable_value_labels={"q": {1: "poor", 2: "good", 9: "refused"}},
        missing_ranges={"q": [9], "pay": [99998]},
    )


@pytest.mark.usefixtures("labelled")
def test_an_spss_file_keeps_the_codes_labels_and_missing_values_that_were_joined(mht):
    assert mht("cases log.csv --join answers.sav -o cases.sav").code == 0
    rows, found = pyreadstat.read_sav("cases.sav", user_missing=True)
    assert rows.fillna(-1).to_numpy().tolist() == [
        ["01", "interview", 1, 1, 2, 99998, "y"],
        ["02", "refusal", -1, 1, -1, -1, ""],
        ["03", "interview", 2, 2, 9, 20, ""],
        ["04", "interview", 1, 1, 1, 10.5, "x"],
    ]
    assert found.variable_value_labels["q"] == {1: "poor", 2: "good", 9: "refused"}
    assert (found.missing_ranges["pay"][0]["lo"], found.column_names_to_labels["q"]) == (99998, "How is it?")


@pytest.mark.usefixtures("labelled")
@pytest.mark.parametrize("ending", ["csv", "sav", "dta", "parquet", "xlsx"])
def test_every_format_reads_back_as_the_same_cases(mht, ending):
    done = mht(f"cases log.csv --join answers.sav -o cases.{ending}")
    assert ("keeps the codes" in " ".join(done.err.split())) == (ending in ("csv", "xlsx"))
    again = mht(f"cases cases.{ending} --outcome status --keep q,pay").out.splitlines()
    assert again[1:] == [
        "01,interview,1,1,good,",
        "02,refusal,,1,,",
        "03,interview,1,1,,20",
        "04,interview,1,1,poor,10.5",
    ]


@pytest.mark.usefixtures("labelled")
def test_the_data_frame_keeps_the_order_of_the_codes():
    frame = cases("log.csv", join="answers.sav").to_frame()
    assert list(frame.q.cat.categories) == ["poor", "good", "refused"]
    assert (frame.q.count(), frame.pay.sum()) == (2, 30.5)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--completed end", "without --contacts"),
        ("--completed end --contacts 1 --wave w", "--wave cannot apply with --completed"),
        ("--date-order eu", "dmy, mdy, ymd"),
        ("--uncalled unknown", "without --join"),
        ("--join worked.csv -o worked.csv", "is an input"),
        ("--join worked.csv --summary worked.csv", "is an input"),
        ("--join worked.csv --join-id a --join-id b", "given 2 times"),
        ("--time a,b,c", "more than two"),
        ("--join - --outcomes -", "standard input"),
    ],
)
def test_wrong_usage(mht, flags, message):
    done = mht(f"cases list.csv {flags}")
    assert done.code == 2
    assert message in " ".join(done.err.split())
