import numpy as np
import pytest

from mht_cli.deconvolution.kernels import Fieldwork
from mht_cli.deconvolution.profile import mixtures


@pytest.mark.parametrize(("kind", "efforts"), [("attempts", 1), ("attempts", 4), ("attempts", 12), ("panel", 6)])
@pytest.mark.parametrize("size", [3, 100, 10**6])
def test_all_at_once_fits_as_scipy_does_from_any_start(monkeypatch, kind, efforts, size):
    random, matrix = np.random.default_rng(efforts), Fieldwork.of(kind, efforts).kernel().probabilities
    targets = random.multinomial(size, matrix[:, [5, 30]].mean(axis=1), 200) / size
    scales = 1 / np.sqrt(np.maximum(targets, 1 / size))
    expected = mixtures.one_by_one(matrix, targets, scales)
    handed_on, scipy = [], mixtures.nearest_mixture
    monkeypatch.setattr(mixtures, "nearest_mixture", lambda residuals: handed_on.append(1) or scipy(residuals))
    for start in (None, mixtures.supports_of(expected[::-1], efforts)):
        found = mixtures.all_at_once(matrix, targets, scales, start)
        assert found.min() >= 0
        assert found @ matrix.T == pytest.approx(expected @ matrix.T, abs=1e-6)
    assert len(handed_on) <= 20
