import numpy as np
import pytest
from scipy.optimize import minimize

from mht_cli.deconvolution.profile.simplex import lowest_point


@pytest.mark.parametrize("seed", range(8))
def test_it_ends_where_scipys_search_does(seed):
    random, dimensions = np.random.default_rng(seed), 1 + seed % 2
    rows, targets = random.normal(0, 3, (4, dimensions)), random.normal(0, 3, 4)

    def cost(point):
        return np.sqrt(np.abs(rows @ point - targets)).sum() + point @ point

    corners = np.vstack([np.zeros(dimensions), -0.3 * np.eye(dimensions)])
    options = {"initial_simplex": corners, "xatol": 0.02, "fatol": 0.1}
    expected = minimize(cost, corners[0], method="Nelder-Mead", options=options).x
    assert lowest_point(cost, corners, 0.02, 0.1) == pytest.approx(expected, abs=1e-9)
