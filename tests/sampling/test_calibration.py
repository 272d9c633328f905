import numpy as np
import pytest
from scipy.optimize import minimize

from mht_cli.sampling.calibration import Calibration
from mht_cli.sampling.model_matrix import ModelMatrix
from tests.questionnaire.rosters import factor

ROWS, COLUMNS = np.array([0, 0, 0, 0, 1, 1, 1, 0]), np.array([0, 0, 1, 2, 0, 1, 2, 2])
MATRIX = ModelMatrix(8, [factor("row", ROWS), factor("column", COLUMNS)])
CALIBRATION = Calibration(MATRIX, np.eye(5))
BASE = np.array([1, 3, 2, 2, 1, 2, 4, 1]) / 16
TARGETS = np.array([0.45, 0.55, 0.4, 0.35, 0.25])


def test_raking_agrees_with_iterative_proportional_fitting():
    expected = BASE.copy()
    for _ in range(200):
        for codes, shares in ((ROWS, TARGETS[:2]), (COLUMNS, TARGETS[2:])):
            expected *= (shares / np.bincount(codes, expected))[codes]
    np.testing.assert_allclose(CALIBRATION.weights(BASE, TARGETS), expected, rtol=1e-9)


def test_capped_weights_are_the_nearest_in_entropy():
    ceiling = 1.8 * BASE
    assert (CALIBRATION.weights(BASE, TARGETS) > ceiling).any()
    expected = minimize(
        lambda weights: weights @ np.log(weights / BASE),
        BASE,
        jac=lambda weights: np.log(weights / BASE) + 1,
        bounds=[(1e-3, most) for most in ceiling],
        constraints={"type": "eq", "fun": lambda weights: (MATRIX.columns() @ weights - TARGETS)[:4]},
        tol=1e-14,
    ).x
    np.testing.assert_allclose(CALIBRATION.weights(BASE, TARGETS, ceiling), expected, atol=1e-6)


@pytest.mark.parametrize(("targets", "ceiling"), [(TARGETS, 1.1 * BASE), (np.array([0.5, 0.5, 0.4, 0.4, 0.4]), None)])
def test_targets_that_cannot_be_met_give_no_weights(targets, ceiling):
    assert CALIBRATION.weights(BASE, targets, ceiling) is None
