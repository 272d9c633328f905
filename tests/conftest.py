import json
import os
from dataclasses import dataclass

import pytest

# Before NumPy loads: test processes run side by side, and threads would only fight for the cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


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
    from mht_cli.cli.main import run
    from tests.surveys import WORKED_EXAMPLE, callback_list, counted_frame

    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MHT_DEBUG", "1")
    counted_frame(WORKED_EXAMPLE).to_csv("worked.csv", index=False)
    callback_list(1, weighted=True).to_csv("list.csv", index=False)
    return lambda line, *more: Outcome(run([*line.split(), *map(str, more)]), *capfd.readouterr())
