import csv
import errno
import io
import json
import os
import stat
from pathlib import Path

import pytest

from tests.surveys import counted_frame

WORKED = "estimate worked.csv --count n --max-attempts 4"


@pytest.mark.parametrize(("name", "start"), [("x.json", "{"), ("x.CSV", "class,"), ("x.txt", "7,901"), ("x", "{")])
def test_the_extension_chooses_the_format(mht, name, start):
    assert mht(f"{WORKED} -o {name}").out == ""
    assert Path(name).read_text().startswith(start)


@pytest.mark.parametrize("link", [os.symlink, os.link])
def test_the_input_is_never_overwritten_under_any_name(mht, link):
    before = Path("worked.csv").read_bytes()
    link("worked.csv", "alias.csv")
    for command in ("estimate", "weights"):
        assert mht(f"{command} worked.csv --count n --max-attempts 4 -o alias.csv").code == 2
    assert Path("worked.csv").read_bytes() == before


def test_the_model_is_not_overwritten_either(mht):
    mht("fit worked.csv --count n --max-attempts 4 -o model.json")
    assert mht("estimate worked.csv --model model.json -o model.json").code == 2


def test_a_full_disk_or_bad_input_leaves_the_old_file_and_nothing_else(mht, monkeypatch):
    def full(_descriptor):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    Path("out.json").write_text("old")
    assert mht("estimate worked.csv --max-attempts 2 -o out.json").code == 3
    monkeypatch.setattr(os, "fsync", full)
    failed = mht(f"{WORKED} -o out.json")
    assert failed.code == 1
    assert "cannot write out.json: No space left" in failed.err
    assert Path("out.json").read_text() == "old"
    assert {path.name for path in Path().iterdir()} == {"out.json", "worked.csv", "list.csv"}


def test_a_replaced_file_keeps_its_permissions_and_its_links(mht):
    Path("real.json").touch(0o640)
    Path("latest.json").symlink_to("real.json")
    mht(f"{WORKED} -o latest.json")
    assert json.loads(Path("real.json").read_text())["command"] == "estimate"
    assert stat.S_IMODE(Path("real.json").stat().st_mode) == 0o640


LABELS = ["[bold]x[/red]", "\x1b[31mred", "=1+1", "@cell", "-5", "+2.5e3", ":smile:", "a\rb"]


@pytest.fixture
def odd_labels(mht):
    counted_frame({label: [10, 5] for label in LABELS}).to_csv("odd.csv", index=False, quoting=csv.QUOTE_ALL)
    return lambda more: mht(f"estimate odd.csv --count n --max-attempts 2 --exact-labels {more}")


def test_markup_and_escapes_stay_text_in_tables_and_messages(odd_labels):
    shown = odd_labels("--format table")
    assert "\x1b" not in shown.out + shown.err
    assert all(text in shown.out for text in ("[bold]x[/red]", "\\x1b[31mred", ":smile:", "a\\rb"))
    assert "[bold]x[/red]" in shown.err


def test_formulas_stay_text_in_csv_and_json_keeps_every_label(odd_labels):
    written = {row["class"] for row in csv.DictReader(io.StringIO(odd_labels("--format csv").out))}
    assert written >= {"'=1+1", "'@cell", "-5", "+2.5e3"}
    assert len(written) == len(LABELS)
    assert {each["class"] for each in odd_labels("").json["classes"]} == set(LABELS)


def test_a_group_column_does_not_hide_one_of_ours(mht):
    counted_frame({"a": [9, 5], "b": [7, 6]}).assign(estimate="first").to_csv("named.csv", index=False)
    header = mht("estimate named.csv --count n --max-attempts 2 --by estimate --format csv").out.split("\n")[0]
    assert header.startswith("by_estimate,class,respondents,naive,estimate,")
