import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

FOLDER = Path(__file__).parents[2] / "sample_data"


def contents(folder):
    return {path.name: path.read_text(encoding="utf-8") for path in folder.glob("*.csv")}


def test_the_scripts_remake_every_file(tmp_path):
    for script in FOLDER.glob("make*.py"):
        subprocess.run([sys.executable, script, tmp_path], check=True)
    assert {"respondents.csv", "calls.csv"} <= set(contents(tmp_path))
    assert contents(tmp_path) == contents(FOLDER)


def test_the_whole_list_agrees_with_the_margins_and_the_population_size():
    listed = pd.read_csv(FOLDER / "callbacks.csv")
    assert listed.weight.sum() == 2_000_000
    for variable, level, share in pd.read_csv(FOLDER / "margins.csv").itertuples(index=False):
        assert listed.weight[listed[variable] == level].sum() / 2_000_000 == pytest.approx(share, abs=0.025)
