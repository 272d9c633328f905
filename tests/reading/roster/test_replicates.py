"""The scales are those of the textbook formulas, which R's survey package uses too."""

import numpy as np
import pandas as pd
import pytest
from scipy.linalg import hadamard

from mht_cli.errors import UsageError
from tests.reading.helpers import refusal
from tests.reading.roster.helpers import opened, roster

PSU_ROWS = 4


def jackknife(sizes):
    """(PSUs, replicates), and each PSU's stratum."""
    strata = np.repeat(np.arange(len(sizes)), sizes)
    raised = np.array(sizes)[strata] / (np.array(sizes)[strata] - 1)
    return np.where(strata[:, None] == strata, raised, 1) * (1 - np.eye(len(strata))), strata


def halves(rho):
    signs = np.kron(hadamard(8)[1:], [[1], [-1]])
    return 1 + (1 - rho) * signs


def survey(factors, strata=0, noise=0.0, digits=8):
    random = np.random.default_rng(1)
    factors = np.repeat(factors, PSU_ROWS, axis=0)
    weight = random.uniform(20, 90, len(factors)).round(1)
    weights = factors * weight[:, None] * random.normal(1, noise, factors.shape)
    frame = pd.DataFrame(weights.round(digits)).add_prefix("rw")
    return frame.assign(w=weight, s=np.repeat(strata, PSU_ROWS) if np.ndim(strata) else 0)


def scales(frame, **options):
    return roster(frame, weight="w", replicate_weights="rw*", **options).replicates.scales


@pytest.mark.parametrize("digits", [8, 1])
@pytest.mark.parametrize("sizes", [[2, 3, 5, 2], [40], [2] * 6])
def test_a_jackknife_shows_its_strata(sizes, digits):
    factors, strata = jackknife(sizes)
    expected = (1 - 1 / np.array(sizes))[strata]
    np.testing.assert_allclose(scales(survey(factors, digits=digits), replicate_type="jackknife"), expected)


def test_one_replicate_for_each_pair_has_the_scale_one():
    np.testing.assert_allclose(scales(survey(jackknife([2] * 6)[0][:, ::2]), replicate_type="jackknife"), 1)


def test_an_adjusted_jackknife_needs_its_strata_only_if_it_has_them():
    np.testing.assert_allclose(scales(survey(jackknife([30])[0], noise=0.02), replicate_type="jackknife"), 29 / 30)
    frame = survey(*jackknife([2, 4]), noise=0.1)
    assert "which kind of jackknife" in refusal(frame, scales, replicate_type="jackknife")
    np.testing.assert_allclose(scales(frame, replicate_type="jackknife", stratum="s"), [0.5] * 2 + [0.75] * 4)


@pytest.mark.parametrize(
    ("rho", "options", "scale"),
    [
        (0, {"replicate_type": "brr"}, 1 / 8),
        (0.3, {"replicate_type": "brr"}, 1 / (8 * 0.7**2)),
        (0.5, {"fay": 0.5}, 1 / 2),
        (0, {"replicate_type": "bootstrap"}, 1 / 8),
        (0.3, {"replicate_type": "sdr"}, 4 / 8),
        (0, {"replicate_scale": "4/80"}, 0.05),
    ],
)
def test_each_type_has_its_scale(rho, options, scale):
    np.testing.assert_allclose(scales(survey(halves(rho)), **options), scale)


def test_adjusted_fay_weights_do_not_pass_for_plain_halves():
    assert "--fay" in refusal(survey(halves(0.5), noise=0.05), scales, replicate_type="brr")


def test_factors_are_multiplied_by_the_design_weight():
    frame = survey(halves(0))
    whole = frame.filter(like="rw")
    factors = whole.div(frame.w, axis=0).assign(w=frame.w)
    found = roster(factors, weight="w", replicate_weights="rw*", replicate_type="brr")
    np.testing.assert_allclose(found.replicates.weights, whole)


def test_replicates_that_cannot_be_right_are_refused():
    frame = survey(halves(0))
    assert "rw_id adds up to" in refusal(frame.assign(rw_id=1), scales, replicate_type="brr")
    assert "rw3 is blank" in refusal(frame.assign(rw3=np.nan), scales, replicate_type="brr")
    assert "rw3 is -1" in refusal(frame.assign(rw3=-1), scales, replicate_type="brr")
    with pytest.raises(UsageError, match="needs --replicate-type"):
        opened(frame, weight="w", replicate_weights="rw*")
