from datetime import UTC, datetime, timedelta

import numpy as np
import pandas as pd
import pytest

from mht_cli.errors import InputError
from mht_cli.reading.columns.column import ColumnSet
from mht_cli.reading.columns.times.column import DateOrder, TimeColumn
from mht_cli.reading.files.options import FileOptions
from mht_cli.reading.files.source import open_source


def column_of(texts, order=None, as_numbers=False):
    with open_source(pd.DataFrame({"time": texts}), FileOptions()) as source:
        wanted = ColumnSet(source.dataset(["time"]), source.options)
        column = TimeColumn(wanted, "time", "--time", DateOrder(wanted.dataset, order))
        column.as_numbers = as_numbers
        instants = np.concatenate([column.read(batch).instant for batch in wanted.dataset.batches(wanted.requests)])
        wanted.faults.raise_if_any()
    return column, instants.tolist()


def read(*texts, **settings):
    return column_of(list(texts), **settings)[1]


def seconds(*parts):
    return datetime(*parts, tzinfo=UTC).timestamp()


@pytest.mark.parametrize(
    "pattern",
    [
        *("%Y-%m-%d %H:%M:%S", "%Y-%m-%dT%H:%M:%S.%fZ", "%Y/%m/%d %H.%M.%S", "%Y%m%d%H%M%S", "%Y%m%dT%H%M%S"),
        *("%d/%m/%Y %H:%M:%S", "%m/%d/%Y %I:%M:%S %p", "%d.%m.%y, %H:%M:%S", "%m-%d-%y %I:%M:%S%p"),
        *("%d%b%Y:%H:%M:%S", "%d-%b-%y %H:%M:%S", "%A, %B %d, %Y at %I:%M:%S %p", "%a %b %d %H:%M:%S UTC %Y"),
        *("%a, %d %b %Y %H:%M:%S +0000", " %Y-%b-%d %H:%M:%S\u00a0", "%Y年%m月%d日 %H:%M:%S"),
    ],
)
def test_what_strftime_writes_is_read_back(pattern):
    times = [datetime(2023, 12, 20, tzinfo=UTC) + timedelta(seconds=step * 40_193) for step in range(200)]
    assert read(*(time.strftime(pattern) for time in times)) == [time.timestamp() for time in times]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("2025-03-04T01:30:00+02:00", (2025, 3, 3, 23, 30)),
        ("2025-03-04 01:30 -0530", (2025, 3, 4, 7, 0)),
        ("2025-03-04 01:30 EST", (2025, 3, 4, 6, 30)),
        ("2025-03-04 01:30 GMT+1", (2025, 3, 4, 0, 30)),
        ("2025-3-4 12:05\u202fa.m.", (2025, 3, 4, 0, 5)),
        ("March 4th, 2025 12 PM", (2025, 3, 4, 12)),
        ("2025-03-04 24:00", (2025, 3, 5)),
        ("4. März 2025", (2025, 3, 4)),
        ("4 de enero de 2025", (2025, 1, 4)),
        ("1er juil. 2025 16h05", (2025, 7, 1, 16, 5)),
        ("Tue Mar 04 2025 16:05:00 GMT+0100 (Central European Standard Time)", (2025, 3, 4, 15, 5)),
        ("2025-03-04T16:05:00+01:00[Europe/Paris]", (2025, 3, 4, 15, 5)),
        ("2025-03-04 16:05:00 +0100 CET", (2025, 3, 4, 15, 5)),
        ("24.03.2025 um 16:05 Uhr", (2025, 3, 24, 16, 5)),
        ("16:05 24/03/2025", (2025, 3, 24, 16, 5)),
        ("04MAR25:16:05:09", (2025, 3, 4, 16, 5, 9)),
        ("04/Mar/2025:16:05:09 +0000", (2025, 3, 4, 16, 5, 9)),
        ("04mar1999", (1999, 3, 4)),
        ("4-Mar-99", (1999, 3, 4)),
        ("45720", (2025, 3, 4)),
        ("45720,6701388889", (2025, 3, 4, 16, 5)),
        ("03/03/2025", (2025, 3, 3)),
    ],
)
def test_one_date(text, expected):
    assert read(text) == [seconds(*expected)]


@pytest.mark.parametrize(
    "text",
    [
        *("2025-02-29", "2025-13-01", "2025-03-04 24:01", "2025-03-04 10:60", "2025-03-04 13:00 PM", "31/04/2025"),
        *("4 jui 2025", "March 2025", "March 4", "2025-03-04 10:00 XYZ", "9999-12-31", "1900-01-01"),
        *("23800", "2025-03-04 10", "2025-03-04 10:00 +25:00", "soon"),
        *("Mar 13 16:05:09", "04 Mar 16:05:09", "13.03.25 Uhr", "2025-03-04 16:05.09", "2025-03-04 03.16:05:09"),
    ],
)
def test_what_is_no_date_is_refused(text):
    with pytest.raises(InputError, match=r"index 1: time is .* not a date"):
        read("2025-03-04", text)


def test_day_and_month_that_could_be_swapped_are_refused_unless_something_settles_them():
    with pytest.raises(InputError, match="index 1: time is '03/04/2025'") as refusal:
        read("04/04/2025", "03/04/2025")
    assert "--date-order dmy" in refusal.value.hint
    assert read("03/04/2025", order="dmy") == [seconds(2025, 4, 3)]
    assert read("03/04/2025", order="mdy") == [seconds(2025, 3, 4)]
    assert read(*["03/04/2025"] * 70_000, "03/13/2025")[0] == seconds(2025, 3, 4)


@pytest.mark.parametrize("pattern", ["%Y-%m-%d %H:%M:00", "%Y-%m-%dT%H:%M", "%Y-%m-%d %H:%M:%S.%f"])
def test_later_batches_take_the_fast_way_to_the_same_times(monkeypatch, pattern):
    monkeypatch.setattr("mht_cli.reading.files.formats.frame.BATCH_ROWS", 5)
    times = [datetime(2025, 3, 14, tzinfo=UTC) + timedelta(minutes=step * 671) for step in range(40)]
    assert read(*(time.strftime(pattern) for time in times)) == [time.timestamp() for time in times]


def test_dates_in_both_orders_are_refused():
    with pytest.raises(InputError, match="index 2: time is '03/13/2025', not a date with the day first, as '13/03"):
        read("13/03/2025", "14/03/2025", "03/13/2025")


def test_a_short_year_that_may_come_first_is_not_taken_for_the_day():
    texts = ("25/03/04", "25/03/19")
    with pytest.raises(InputError, match="the day, the month or the year"):
        read(*texts)
    assert read(*texts, order="ymd") == [seconds(2025, 3, 4), seconds(2025, 3, 19)]


def test_dates_that_a_spreadsheet_half_converted_get_a_warning():
    assert [each.code for each in column_of(["2025-04-03", "13/03/2025"])[0].warnings()] == ["dates_half_converted"]
    assert not column_of(["2025-03-14", "13/03/2025"])[0].warnings()


@pytest.mark.parametrize(
    ("texts", "message"),
    [
        (["2025-03-04 10:00Z", "2025-03-04 11:00"], "time zone"),
        (["10:00", "2025-03-04 11:00"], "not a time of day"),
        (["2025-03-04 11:00", "10:00"], "not a date"),
        (["10:00", "13.03.25Z"], "not a time of day"),
        (["10:00", "05:30.00"], "not a time of day"),
        (["1", "2", "third"], "not a number"),
        (["28032025", "1042025"], "would not sort"),
        (["280325", "010425"], "would not sort"),
        (["28.03", "01.04"], "would not sort"),
        (["2.02503E+13", "2.02504E+13"], "rounded"),
    ],
)
def test_times_that_cannot_be_put_in_order_are_refused(texts, message):
    with pytest.raises(InputError, match=message):
        read(*texts, as_numbers=None)


def test_numbers_and_times_of_day():
    assert read("10", "9", "2.5", as_numbers=None) == [10, 9, 2.5]
    assert read("250328", "250401", as_numbers=None) == [250328, 250401]
    assert read("9:05", "1:00 pm", as_numbers=None) == [9 * 3600 + 300, 13 * 3600]
    assert read("45720", "2025-03-05", as_numbers=None) == [seconds(2025, 3, 4), seconds(2025, 3, 5)]
