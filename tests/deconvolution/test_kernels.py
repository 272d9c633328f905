import numpy as np
import pytest
from scipy import stats

from mht_cli.deconvolution.kernels import Fieldwork, Grid
from mht_cli.deconvolution.kernels.attempts import attempts_kernel
from mht_cli.errors import UsageError


def test_attempts_are_a_truncated_geometric():
    kernel = Fieldwork.of("attempts", 5).kernel()
    responds = stats.binom.sf(0, 5, kernel.grid)
    assert len(kernel.grid) == 46
    assert kernel.response_probability == pytest.approx(responds)
    assert kernel.probabilities == pytest.approx(stats.geom.pmf(np.arange(1, 6)[:, None], kernel.grid) / responds)


def test_waves_are_one_plus_a_binomial():
    kernel = Fieldwork.of("panel", 4).kernel()
    assert len(kernel.grid) == 91
    assert kernel.response_probability == pytest.approx(kernel.grid)
    assert kernel.probabilities == pytest.approx(stats.binom.pmf(np.arange(4)[:, None], 3, kernel.grid))


def test_an_attempt_effect_multiplies_the_odds():
    kernel = attempts_kernel(np.array([0.5]), 2, (np.log(1 / 3),))
    assert kernel.probabilities[:, 0] * kernel.response_probability == pytest.approx([0.25, 0.75 * 0.5])


def test_the_grid_always_ends_at_its_stop():
    assert Grid.parse("0.1:1:0.4").points == pytest.approx([0.1, 0.5, 0.9, 1])


@pytest.mark.parametrize(
    "text", ["0:1:0.1", "0.5:0.2:0.1", "0.1:1.5:0.1", "0.1:1:0", "0.1:1:1e-9", "nan:1:0.1", "0.1:1"]
)
def test_a_grid_that_is_no_range_of_chances_is_refused(text):
    with pytest.raises(UsageError):
        Grid.parse(text)
