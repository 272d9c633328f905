from pathlib import Path

import pytest

from mht_cli.errors import InputError
from mht_cli.stored.scenario_file import load_scenario

FIXTURE = Path(__file__).parents[1] / "fixtures" / "scenario-v1.toml"
TEXT = FIXTURE.read_text(encoding="utf-8")


def test_version_1_is_read_as_documented():
    loaded = load_scenario(FIXTURE)
    scenario = loaded.scenario
    assert (loaded.max_attempts, loaded.waves, loaded.list_sizes) == ((3, 5), (), (2000,))
    assert scenario.labels == ("logé gratuitement", "owner", "renter")
    assert (scenario.name, scenario.focus, scenario.attempt_effects) == ("tenure", 2, (-1.0,))
    assert scenario.true_shares == pytest.approx([0.2, 0.5, 0.3])
    assert [members.never_respond for members in scenario.members] == [0, 0, 0.1]
    mean_chances = [members.chances.values @ members.chances.weights for members in scenario.members]
    assert mean_chances == pytest.approx([0.55, 0.2 + 0.5 * 3 / 5, 0.75 * 0.4 + 0.25 * 0.125])


@pytest.mark.parametrize(("encoding", "newline"), [("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("utf-8", "\r")])
def test_files_from_other_editors_are_read(tmp_path, encoding, newline):
    path = tmp_path / "scenario.toml"
    path.write_text(TEXT, encoding=encoding, newline=newline)
    assert load_scenario(path).scenario.labels[0] == "logé gratuitement"


@pytest.mark.parametrize(("old", "new"), [('focus = "renter"', 'focus = "Renter "'), (" = ", "\xa0=\xa0")])
def test_a_focus_in_another_case_and_pasted_spaces_are_understood(tmp_path, old, new):
    path = tmp_path / "scenario.toml"
    path.write_text(TEXT.replace(old, new), encoding="utf-8")
    scenario = load_scenario(path).scenario
    assert scenario.labels[scenario.focus] == "renter"


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("schema_version = 1", "", "has no schema_version"),
        ("schema_version = 1", "schema_version = 2\nnew_key = 1", "has schema_version 2"),
        ("list_size", "listsize", "unknown field `listsize`"),
        ("sd = 0.1", "sd = 0.1, skew = 1", r"classes\[2\].chances: .* unknown field `skew`"),
        ('"beta"', '"gamma"', "distribution: invalid value 'gamma'"),
        ("share = 0.5", "share = 50", r"classes\[0\].share: expected"),
        ("share = 0.5", "share = nan", r"classes\[0\].share: expected"),
        ("share = 0.5", "share = 0,5", "not valid TOML.*line 11"),
        ("share = 0.5", "share = 0.4", "add up to 0.9"),
        ("high = 0.7", "high = 0.2", "must be below `high`"),
        ("weights = [3, 1]", "weights = [3]", "2 `values` but 1 `weights`"),
        ("values = [0.1", "values = [0", r"values\[0\]: expected"),
        ('label = "owner"', 'label = " Renter"', "blank or repeated"),
        ('focus = "renter"', 'focus = "tenant"', "no class's label"),
        ("never_respond", "dropout", "dropout is for panels"),
        ("max_attempts", "waves", "attempt_effects are for attempts"),
    ],
)
def test_a_fault_is_named_with_its_place(tmp_path, old, new, cause):
    path = tmp_path / "scenario.toml"
    path.write_text(TEXT.replace(old, new), encoding="utf-8")
    with pytest.raises(InputError, match=cause) as raised:
        load_scenario(path)
    assert str(path) in raised.value.message
    assert raised.value.hint


def test_a_code_page_is_not_guessed(tmp_path):
    path = tmp_path / "scenario.toml"
    path.write_text(TEXT, encoding="cp1252")
    with pytest.raises(InputError, match="line 24: the text is not UTF-8"):
        load_scenario(path)


def test_a_missing_file_is_bad_input(tmp_path):
    with pytest.raises(InputError, match="cannot read"):
        load_scenario(tmp_path / "absent.toml")
