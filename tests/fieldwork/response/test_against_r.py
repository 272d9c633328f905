"""r_survey.R gives the expected values."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx  # noqa: PT013

from mht_cli import response
from tests.fieldwork.response.surveys import DESIGN, SURVEY, R, survey


def with_jackknife():
    frame = survey()
    columns = {
        f"rw{stratum}_{psu}": frame.weight * np.where(frame.stratum == stratum, (frame.psu != psu) * 10 / 9, 1)
        for stratum in range(1, 7)
        for psu in range(1, 11)
    }
    return pd.concat([frame, pd.DataFrame(columns)], axis=1)


@pytest.mark.parametrize("design", ["clustered", "simple", "jackknife"])
def test_rao_and_scotts_test_is_that_of_svychisq(design):
    """The variable `rare` has a level in which everybody responded."""
    options = {
        "clustered": DESIGN,
        "simple": {"responded": "done"},
        "jackknife": {"status": "status", "weight": "weight", "replicate_weights": "rw*", "replicate_type": "jkn"},
    }
    frame = with_jackknife().assign(done=lambda each: each.attempts.notna() * 1)
    for each in response(frame, frame="sex,area,rare", **options[design]).summary.frame:
        found = {"statistic": each.test.statistic, "p_value": each.test.p_value}
        assert found == approx(R[design][each.variable], rel=1e-6, abs=0)


def test_counted_rows_give_what_their_units_would():
    frame = survey()[["status", "sex", "area", "stratum"]]
    options = {"status": "status", "frame": "sex,area", "stratum": "stratum"}
    rows, counted = response(frame, **options), response(frame.value_counts().reset_index(), count="count", **options)
    assert counted.to_frame().value.tolist() == approx(rows.to_frame().value.tolist())


def test_rates_and_bias_by_level(analysed):
    sex, area = analysed.frame
    assert [each.response_rate for each in area.levels] == approx(R["rate_by_area"]["estimate"])
    assert [each.response_rate_error for each in area.levels] == approx(R["rate_by_area"]["error"])
    bias = sex.levels[0].difference
    assert {"estimate": bias.estimate, "error": bias.standard_error} == approx(R["bias_in_women"])


def test_the_test_against_margins_is_pearsons_over_the_design_effects():
    margins = pd.DataFrame({"variable": "area", "level": ["city", "rural", "town"], "share": [0.3, 0.45, 0.25]})
    (area,) = response(SURVEY, margins=margins, **DESIGN).summary.benchmarks
    assert area.test.statistic == approx(R["area_against_margins"])


def test_the_regressions_are_those_of_svyglm(analysed):
    sex, area, age = analysed.response_model.terms
    women_first = sex.coefficients[0].estimate * (1 if sex.reference == "f" else -1)
    found = {"sex": women_first, "age": age.coefficients[0].estimate, "age_error": age.coefficients[0].standard_error}
    assert found == approx(R["response_model"], rel=1e-4)
    assert area.test.statistic == approx(R["area_given_the_others"], rel=1e-4)
    assert sex.test.p_value == approx(R["sex_given_the_others"], rel=1e-3)
    (slope,) = analysed.outcome_models[-1].terms[-1].coefficients
    assert {"estimate": slope.estimate, "error": slope.standard_error} == approx(R["income_by_age"])


def test_the_r_indicator_and_its_error_by_the_jackknife(analysed):
    assert analysed.r_indicator.estimate == approx(R["r_indicator"]["estimate"])
    assert analysed.r_indicator.standard_error == approx(R["r_indicator"]["error"], rel=0.02)


def test_the_shift_from_calibration_and_its_error_by_the_jackknife(analysed):
    shift = analysed.estimates[1].calibration_shift
    assert shift.estimate == approx(R["calibration_shift"]["estimate"], rel=1e-4)
    assert shift.standard_error == approx(R["calibration_shift"]["error"], rel=0.05)


def test_a_mean_after_each_attempt(analysed):
    for stage, expected in zip(analysed.stages, R["income_by_attempt"], strict=True):
        assert {"estimate": stage.estimates[-1].naive, "error": stage.estimates[-1].standard_error} == approx(expected)
