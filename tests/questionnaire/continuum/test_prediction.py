from dataclasses import replace

import numpy as np
import pytest

from mht_cli.questionnaire.continuum import prediction
from mht_cli.questionnaire.continuum.constants import FITTED
from mht_cli.questionnaire.continuum.prediction import Evidence, predict
from mht_cli.questionnaire.continuum.reach import Progress, find_reach

EVIDENCE = Evidence(
    trends=np.array([[[0.03, -0.02]]]),
    information=np.array([[[0.1, -0.08], [-0.08, 0.2]]]),
    size=np.array([[900.0]]),
    explained=np.zeros(1),
    unreached=np.array([0.2]),
    refusers=np.array([0.1]),
    beyond=np.array([[0.7, -0.3]]),
    frame_shifts=np.zeros((1, 1)),
    evenness=np.ones((1, 1)),
    question=np.zeros((1, 1), dtype=int),
    independence=np.ones((1, 1)),
)


def test_at_one_scale_the_shift_is_a_ridge_regressions(monkeypatch):
    monkeypatch.setattr(prediction, "SCALES", np.ones(1))
    monkeypatch.setattr(prediction, "_LOG_PRIOR", np.zeros(1))
    prior = np.diag([FITTED.slope_spread, FITTED.first_spread]) ** 2
    slopes = np.linalg.solve(900 * EVIDENCE.information[0] + np.linalg.inv(prior), 900 * EVIDENCE.trends[0, 0])
    assert predict(EVIDENCE, FITTED).shifts[0, 0] == pytest.approx(FITTED.carry_over * 0.2 * slopes @ [0.7, -0.3])


def test_the_gains_are_the_shifts_derivatives():
    framed = replace(EVIDENCE, explained=np.array([0.03]), frame_shifts=np.array([[0.04]]))
    found, step = predict(framed, FITTED), 1e-7

    def slope(**moved):
        return (predict(replace(framed, **moved), FITTED).shifts - found.shifts)[0, 0] / step

    assert found.trend_gains[0, 0] == pytest.approx([slope(trends=framed.trends + step * at) for at in np.eye(2)], 1e-4)
    assert found.frame_gains[0, 0] == pytest.approx(slope(frame_shifts=framed.frame_shifts + step), 1e-4)


def test_recorded_refusals_are_never_counted_as_unreached():
    progress = Progress(np.full(4, 0.25), response_rate=0.6, projected_yield=0.45, refusals=0.0)
    assert find_reach(progress, FITTED).refusers < 0.1
    recorded = find_reach(replace(progress, refusals=0.3), FITTED)
    assert (recorded.unreached, recorded.refusers) == pytest.approx((0.1, 0.3), abs=1e-4)
