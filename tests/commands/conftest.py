import json
from dataclasses import dataclass

import pytest

from mht_cli.cli.main import run
from tests.surveys import WORKED_EXAMPLE, callback_list, counted_frame


@dataclass
class Outcome:
    code: int
    out: str
    err: str

    @property
    def json(self):
        assert self.code == 0, self.err
        return json.loads(self.out)


@pytest.fixture
def mht(capfd, tmp_path, monkeypatch):
    """Run a command line in this process, in a folder with worked.csv and a whole list, list.csv."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MHT_DEBUG", "1")
    counted_frame(WORKED_EXAMPLE).to_csv("worked.csv", index=False)
    callback_list(1, weighted=True).to_csv("list.csv", index=False)
    return lambda line, *more: Outcome(run([*line.split(), *map(str, more)]), *capfd.readouterr())
