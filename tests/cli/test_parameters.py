import re
from pathlib import Path

import pytest

from mht_cli import notice
from mht_cli.cli.main import COMMANDS

WORKED = "estimate worked.csv --count n --max-attempts 4"
WARNED = f"{WORKED} --strict --list-size 40000 --list-constraint at-most"


@pytest.mark.parametrize(
    ("flag", "value", "remedy"),
    [
        ("--list-size", "12,000", "as 12000."),
        ("--list-size", "12.000", "as 12000."),
        ("--population-size", "1 250 000", "as 1250000."),
        ("--level", "0,95", "as 0.95."),
        ("--level", "0,950", "as 0.950."),
        ("--level", "95%", "0.95."),
        ("--population-size", "1,500", "as 1500, or with a point for decimals, as 1.500."),
        ("--list-size", "many", "digits"),
        ("--list-size", "--strict", "between it and --strict"),
    ],
)
def test_a_number_that_cannot_be_read_gets_its_remedy(mht, flag, value, remedy):
    refused = mht(WORKED, flag, value)
    assert refused.code == 2
    assert refused.err.startswith(f"error: {flag} is '{value}'")
    assert remedy in refused.err.splitlines()[1]


def test_a_list_of_numbers_is_not_taken_for_a_decimal(mht):
    assert "once for each value" in mht("sensitivity worked.csv --max-attempts 4 --floor 0.1,0.2").err


def test_a_second_class_is_a_warning_that_names_tabulate(mht):
    line = f"{WORKED} --class attempts --class class"
    done = mht(line)
    assert [each["class"] for each in done.json["classes"]] == ["a", "b"]
    assert [each["code"] for each in done.json["warnings"]] == ["repeated_option"]
    assert "mht tabulate --question attempts,class" in done.err
    assert mht(f"{line} --strict").code == 5


def test_the_last_of_a_repeated_option_counts_and_an_equal_one_is_no_warning(mht):
    assert mht(f"{WORKED} --level 0.8 --level 0.9").json["level"] == 0.9
    assert mht(f"{WORKED} --level 0.9 --level 0.90 --strict").code == 0


def test_a_model_file_does_not_keep_a_warning_about_the_command_line(mht):
    done = mht("fit worked.csv --count n --max-attempts 5 --max-attempts 4")
    assert "[repeated_option]" in done.err
    assert done.json["warnings"] == []


def test_an_allowed_warning_passes_strict_and_is_still_shown(mht):
    codes = re.findall(r"\[(\w+)\]$", mht(WARNED).err, re.MULTILINE)
    allowed = mht(WARNED, "--allow", ",".join(codes))
    assert (allowed.code, allowed.err) == (0, mht(WARNED).err)
    assert mht(WARNED, "--allow", "small_class").code == 5


def test_a_misspelt_code_is_told(mht):
    done = mht(f"{WORKED} --strict --allow smal_class")
    assert done.code == 5
    assert "Did you mean small_class?" in done.err
    assert mht(f"{WORKED} --strict --allow small_class").code == 0


@pytest.mark.parametrize(
    ("line", "hint"),
    [
        ("estimate worked.csv --wave-columns w1, w2", "commas and no spaces"),
        ("estimate worked.csv --threshold 2", "--threshold belongs to discoveries"),
        ("worked.csv", "start with a command"),
    ],
)
def test_the_parsers_refusals_give_a_remedy(mht, line, hint):
    refused = mht(line)
    assert refused.code == 2
    assert hint in refused.err


@pytest.mark.parametrize("command", COMMANDS)
def test_help_starts_with_a_few_options_and_lists_each_once(mht, command):
    shown = mht(f"{command} --help").out
    sections = re.findall(r"^(\S.*):\n((?:  .*\n)+)", shown, re.MULTILINE)
    flags = {heading: re.findall(r"^  (?:-\w, )?(--[\w-]+)", text, re.MULTILINE) for heading, text in sections}
    assert next(iter(flags)) == "Most used"
    assert 3 <= len(flags["Most used"]) <= 9
    every = [flag for each in flags.values() for flag in each]
    assert len(every) == len(set(every))
    assert {"--strict", "--allow"} <= set(every)
    assert f"\n  {command} " in mht("--help").out


@pytest.mark.parametrize("command", ["", *COMMANDS])
def test_help_fits_80_columns_and_never_parts_an_examples_flag_from_its_value(mht, command, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    shown = mht(f"{command} --help").out
    assert max(map(len, shown.splitlines())) <= 80
    examples = re.search(r"Examples?:\n((?: .+\n)+)", shown)[1]
    assert all(line.split()[0] in ("mht", "|") or line.split()[0][0] == "-" for line in examples.splitlines())


def test_the_single_quotes_that_cmd_keeps_are_removed(mht, monkeypatch):
    expected = mht(WORKED).json["classes"]
    assert mht(f"{WORKED} --class 'class'").code == 3
    monkeypatch.setattr("mht_cli.cli.main._QUOTES_ARE_KEPT", True)
    assert mht(f"{WORKED} --class 'class'").json["classes"] == expected


def test_allow_knows_the_code_of_every_warning():
    sources = "".join(path.read_text(encoding="utf-8") for path in Path(notice.__file__).parent.rglob("*.py"))
    raised = set(re.findall(r'\b(?:Notice|Finding)\(\s*"(\w+)"', sources))
    assert len(raised) > 30
    assert raised - notice.CODES == set()
