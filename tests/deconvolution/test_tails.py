import numpy as np
import pytest
from scipy import stats

from mht_cli.deconvolution.tails import chi_square_above, normal_below, squared_quantile


@pytest.mark.parametrize("degrees", [0.3, 1, 2, 3.7, 50, 1234.5, 4e6])
def test_the_chi_square_tail_is_scipys(degrees):
    statistics = [0, 1e-9, degrees + 2, np.inf, *stats.chi2.isf([0.999, 0.6, 0.4, 0.01, 1e-12, 1e-200], degrees)]
    found = [chi_square_above(statistic, degrees) for statistic in statistics]
    assert found == pytest.approx(stats.chi2.sf(statistics, degrees), rel=1e-7 if degrees > 1e4 else 1e-11, abs=0)


def test_a_design_effect_from_few_psus_gives_the_f_distribution():
    assert chi_square_above(12, 3, 5) == pytest.approx(stats.f.sf(4, 3, 15))
    assert squared_quantile(0.95, 7) == pytest.approx(stats.t.ppf(0.975, 7) ** 2)


def test_the_normal_tail_and_quantile_are_scipys():
    assert [normal_below(-9), normal_below(1)] == pytest.approx(stats.norm.cdf([-9, 1]), rel=1e-12, abs=0)
    assert [squared_quantile(0.5), squared_quantile(0.999)] == pytest.approx(stats.chi2.ppf([0.5, 0.999], 1))
