"""What release fa3877a answered, every later one answers. New keys, flags and names are allowed."""

import json
from pathlib import Path

import pytest

from tests.release.answers import COMMANDS, answer, calls, names

RELEASED = json.loads((Path(__file__).parents[1] / "fixtures" / "answers-fa3877a.json").read_text(encoding="utf-8"))
CORRECTED = {
    # The estimates lay outside their own bounds, with no warning.
    command: ["/result/warnings was [], and is [{'code': 'exceeds_list', 'message': None}]"]
    for command in COMMANDS
    if "--list-constraint off" in command
}


def differences(then, now, place=""):
    if isinstance(then, dict) and isinstance(now, dict):
        for key, value in then.items():
            yield from differences(value, now[key], f"{place}/{key}") if key in now else [f"{place}/{key} is gone"]
    elif isinstance(then, list) and isinstance(now, list) and len(then) == len(now):
        for position, pair in enumerate(zip(then, now, strict=True)):
            yield from differences(*pair, f"{place}/{position}")
    elif now != (pytest.approx(then, rel=_tolerance(place), abs=1e-7) if isinstance(then, float) else then):
        yield f"{place} was {then!r}, and is {now!r}"


def _tolerance(place):
    """The profile intervals and the fit test come from a traced curve; all else is solved exactly."""
    return 1e-3 if any(word in place for word in ("interval", "goodness", "p_value")) else 1e-5


@pytest.mark.parametrize("command", COMMANDS)
def test_a_command_answers_as_it_did(command):
    assert list(differences(RELEASED[command], answer(command))) == CORRECTED.get(command, [])


def test_python_calls_answer_as_they_did():
    assert list(differences(RELEASED["calls"], calls())) == []


def test_no_flag_or_parameter_is_gone():
    now = names()
    assert {
        name: set(then) - set(now[name]) for name, then in RELEASED["names"].items() if set(then) - set(now[name])
    } == {}
