"""The synthetic survey that R's survey package analysed, with its answers."""

import json
from pathlib import Path

import pandas as pd

FOLDER = Path(__file__).parent
SURVEY = FOLDER / "survey.csv"
R = json.loads((FOLDER / "r_survey.json").read_text())
DESIGN = {"status": "status", "weight": "weight", "stratum": "stratum", "psu": "psu"}
FRAME = {"frame": "sex,area", "frame_numbers": "age"}


def survey():
    return pd.read_csv(SURVEY)


def counts(**by_status):
    return pd.DataFrame({"status": list(by_status), "n": list(by_status.values())})
