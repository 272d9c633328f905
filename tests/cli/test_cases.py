import json
from pathlib import Path

import pandas as pd
import pytest

from mht_cli.api.cases import cases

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
