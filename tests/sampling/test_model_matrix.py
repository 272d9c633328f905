import numpy as np
import pytest

from mht_cli.sampling import model_matrix
from mht_cli.sampling.model_matrix import ModelMatrix
from mht_cli.sampling.roster import Measure
from tests.questionnaire.rosters import factor


@pytest.mark.parametrize(("levels", "block"), [(4, 10**6), (4, 100), (90, 10**6)], ids=["whole", "blocks", "sparse"])
def test_every_way_of_multiplying_gives_the_plain_products(levels, block, monkeypatch):
    monkeypatch.setattr(model_matrix, "_FLOATS_IN_A_BLOCK", block)
    rng, size = np.random.default_rng(1), 5000
    codes, values, weights = rng.integers(-1, levels, size), rng.normal(size=size), rng.random((2, size))
    matrix = ModelMatrix(size, [factor("f", codes), Measure("m", values)])
    plain = np.column_stack([np.eye(levels + 1)[codes][:, :-1], values])
    slopes = rng.normal(size=(2, levels + 1))
    np.testing.assert_allclose(matrix.totals(weights), weights @ plain)
    np.testing.assert_allclose(matrix.times(slopes), slopes @ plain.T)
    np.testing.assert_allclose(matrix.gram(weights[0]), plain.T * weights[0] @ plain, atol=1e-9)
    np.testing.assert_allclose(matrix.crossed(matrix, weights[0]), plain.T * weights[0] @ plain, atol=1e-9)
