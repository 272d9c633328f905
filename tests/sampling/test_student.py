import pytest
from scipy.special import stdtrit

from mht_cli.sampling.student import t_quantile


@pytest.mark.parametrize("degrees", [1, 2, 3, 4, 9, 56, 500, 501, 10**9])
@pytest.mark.parametrize("level", [0.5, 0.95, 0.999])
def test_quantiles_are_scipys(degrees, level):
    assert t_quantile(level, degrees) == pytest.approx(stdtrit(degrees, (1 + level) / 2), rel=1e-8)
