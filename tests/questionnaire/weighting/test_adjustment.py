from dataclasses import replace

import numpy as np
import pytest

from mht_cli.errors import NoSolutionError
from mht_cli.parallel.runner import Runner
from mht_cli.questionnaire.continuum.prediction import predict
from mht_cli.questionnaire.groups import split
from mht_cli.questionnaire.plan import Plan
from mht_cli.questionnaire.row_weights import weigh_roster
from mht_cli.questionnaire.weighting.adjustment import Adjustment
from mht_cli.sampling.margins import Margin
from mht_cli.sampling.roster import FileReplicates, Measure
from tests.questionnaire.rosters import factor, survey, tabulated

ROSTER = survey(1)


def weights_of(roster, **plan):
    return weigh_roster(roster, Plan(**plan), Runner())


@pytest.mark.parametrize("cap", [None, 1.9])
def test_every_weight_and_replicate_meets_the_frame_and_the_margins(cap):
    rng = np.random.default_rng(2)
    owns = np.where(ROSTER.responded, rng.choice([-1, 0, 1], len(ROSTER), p=[0.1, 0.4, 0.5]), -1)
    rooms = Measure("rooms", rng.normal(size=len(ROSTER)))
    roster = replace(ROSTER, covariates=(factor("owns", owns),), frame_numbers=(rooms,))
    found = weights_of(roster, margins=(Margin("owns", "1", 0.6),), cap=cap, replicates=10)
    assert ((found.weights > 0) == roster.responded).all()
    assert (found.weights / roster.weight).max() <= (cap or np.inf) + 1e-9
    for codes in (each.codes for each in roster.frame):
        np.testing.assert_allclose(np.bincount(codes, found.weights), np.bincount(codes, roster.weight), rtol=1e-9)
    assert found.weights @ rooms.values == pytest.approx(roster.weight @ rooms.values, abs=1e-5)
    for weights in (found.weights, *found.replicates.T):
        assert weights[owns == 1].sum() / weights[owns >= 0].sum() == pytest.approx(0.6, abs=1e-9)


def test_the_one_weight_makes_nearly_all_of_each_predicted_shift():
    adjustment = Adjustment(split(ROSTER, Plan())[0], Plan())
    predicted = predict(adjustment.evidence, Plan().constants).shifts[0] * adjustment.tilt.columns.spreads
    made = adjustment.tilt.totals((adjustment.final - adjustment.calibrated)[None])[0]
    assert np.abs(predicted).max() > 0.005
    assert made[:5] == pytest.approx(predicted[:5], abs=0.1 * np.abs(predicted).max())


def test_a_replicate_repeats_the_adjustment_of_its_own_design_weights():
    other = ROSTER.weight * np.random.default_rng(3).uniform(0.5, 1.5, len(ROSTER))
    roster = replace(ROSTER, replicates=FileReplicates(np.column_stack([ROSTER.weight, other]), np.ones(2)))
    found, afresh = weights_of(roster), weights_of(replace(ROSTER, weight=other)).weights
    raked_only = weights_of(replace(ROSTER, weight=other), method="calibration").weights
    np.testing.assert_allclose(found.replicates[:, 0], found.weights, rtol=1e-5)
    assert np.abs(found.replicates[:, 1] - afresh).mean() < 0.15 * np.abs(raked_only - afresh).mean()


def test_threads_make_the_same_replicates(monkeypatch):
    alone = weights_of(ROSTER, replicates=70).replicates
    monkeypatch.setattr("mht_cli.questionnaire.weighting.replicates._WORTH_THREADS", 1)
    np.testing.assert_array_equal(weights_of(ROSTER, replicates=70).replicates, alone)


def test_a_level_whose_respondents_are_in_one_psu_loses_no_replicate():
    rare = np.where(ROSTER.responded, ROSTER.psus.codes == 0, np.arange(len(ROSTER)) % 20 == 0)
    found = weights_of(replace(ROSTER, frame=(factor("rare", rare),)), replicates=30)
    assert np.isfinite(found.replicates).all()
    assert (found.replicates[rare].sum(axis=0) > 0).all()


def test_a_frame_level_with_no_respondent_is_merged_with_a_note():
    codes = ROSTER.frame[0].codes.copy()
    codes[np.flatnonzero(~ROSTER.responded)[:4]] = 3
    found = weights_of(replace(ROSTER, frame=(factor("age", codes),)))
    assert found.weights.sum() == pytest.approx(ROSTER.weight.sum())
    assert any("merged: '3' with" in note for note in found.groups[0].notes)


def test_one_extreme_income_does_not_steer_the_weights():
    incomes = ROSTER.numbers[0].values.copy()
    incomes[np.nanargmax(incomes)] = 1e9
    found = weights_of(replace(ROSTER, numbers=(Measure("income", incomes),)))
    np.testing.assert_allclose(found.weights, weights_of(ROSTER).weights, rtol=1e-9)
    assert any("One respondent gives" in note for note in found.groups[0].notes)


def test_questions_that_repeat_each_other_or_the_frame_change_little():
    work, age = ROSTER.questions[0], ROSTER.frame[0]
    more = (replace(work, name="again"), factor("age asked", np.where(ROSTER.responded, age.codes, -1)))
    plain, found = tabulated(ROSTER), tabulated(replace(ROSTER, questions=(*ROSTER.questions, *more)))
    employed = [each.questions[0].classes[0].figure.estimate for each in (plain, found)]
    assert employed[1] == pytest.approx(employed[0], abs=0.001)
    assert found.questions[3].classes[0].figure.estimate == pytest.approx(np.average(age.codes == 0, 0, ROSTER.weight))
    assert any("'work' and 'again' nearly repeat" in note for note in found.notes)
    assert any("fix the answers to 'age asked'" in note for note in found.notes)


def test_asking_for_a_rate_or_a_domain_leaves_the_weight_as_it_was():
    np.testing.assert_array_equal(
        weights_of(ROSTER).weights, weights_of(replace(ROSTER, ratios=(), domains=())).weights
    )


@pytest.mark.parametrize(
    ("changes", "plan", "cause"),
    [
        ({}, {"cap": 1.1}, "must grow by"),
        ({"frame_numbers": (Measure("x", 1.0 * ~ROSTER.responded),)}, {}, "mean of 'x' lies outside"),
        (
            {"covariates": (replace(ROSTER.frame[1], name="gender"),)},
            {"margins": (Margin("gender", "0", 0.8),)},
            "'sex', 'gender' at once",
        ),
    ],
)
def test_what_cannot_be_met_is_refused_with_its_cause(changes, plan, cause):
    with pytest.raises(NoSolutionError, match=cause):
        weights_of(replace(ROSTER, **changes), **plan)
