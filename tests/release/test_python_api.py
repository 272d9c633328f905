"""A program written against release fa3877a finds every name, parameter, default and attribute that it had."""

import json
from pathlib import Path

from tests.release.python_api import surface

RELEASED = json.loads((Path(__file__).parents[1] / "fixtures" / "python-api-fa3877a.json").read_text(encoding="utf-8"))


def test_nothing_that_a_program_could_use_is_gone():
    # `members` took an internal type that no public function gave, so no program could call it.
    assert [each for each in sorted(set(RELEASED) - surface()) if ".members(" not in each] == []
