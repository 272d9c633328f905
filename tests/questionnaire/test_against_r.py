"""The fixture is what benchmarks/r_calibration.R prints, with survey 4.1, for the sample data and 750,000 people."""

from pathlib import Path

import pandas as pd
import pytest

import mht_cli

ROOT = Path(__file__).parents[2]
FROM_R = pd.read_csv(ROOT / "tests" / "fixtures" / "r-survey-calibration.csv", index_col="figure")


@pytest.fixture(scope="module")
def figures():
    rows = pd.read_csv(ROOT / "sample_data" / "questionnaire.csv").query("responded == 1")
    found = mht_cli.tabulate(
        rows,
        method="calibration",
        questions="employment",
        numbers="income",
        ratios="hours/employment=employed",
        domains="sex",
        margins=ROOT / "sample_data" / "margins.csv",
        population_size=750_000,
        weight="weight",
        stratum="region",
        psu="psu",
    ).summary
    women = found.domains[0]
    return {
        "share": found.questions[0].classes[0].figure,
        "total": found.questions[0].classes[0].total,
        "mean": found.numbers[0].mean,
        "income_total": found.numbers[0].total,
        "ratio": found.ratios[0].figure,
        "domain_mean": women.numbers[0].mean,
        "domain_total": women.questions[0].classes[0].total,
        "domain_difference": women.questions[0].classes[0].figure.difference,
    }


@pytest.mark.parametrize("name", FROM_R.index)
def test_calibration_gives_the_figures_of_r_survey(figures, name):
    assert figures[name].estimate == pytest.approx(FROM_R.estimate[name], rel=1e-8)
    assert figures[name].standard_error == pytest.approx(FROM_R.standard_error[name], rel=0.01)
