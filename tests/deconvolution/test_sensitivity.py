import numpy as np
import pytest

import mht_cli
from tests.surveys import WORKED_EXAMPLE, callback_list, counted_frame, estimates, panel_list

WHOLE_LIST = {"max_attempts": 5, "responded": "responded"}


def test_each_variant_is_the_estimate_with_that_setting():
    frame = callback_list(1, max_attempts=5)
    variants = {(v.varied, v.value): v for v in mht_cli.sensitivity(frame, **WHOLE_LIST).summary.variants}
    for key, options in {
        ("floor", 0.2): {"grid": "0.2:1:0.02"},
        ("method", "mle"): {"method": "mle"},
        ("method", "pooled"): {"method": "pooled"},
        ("max_attempts", 3): {"max_attempts": 3, "over_max": "nonresponse"},
    }.items():
        expected = estimates(mht_cli.estimate(frame, level=None, **WHOLE_LIST | options))
        assert [share.estimate for share in variants[key].classes] == pytest.approx(expected)


def test_the_back_test_predicts_exact_geometric_counts():
    counts = {label: np.round(1e7 * p * (1 - p) ** np.arange(6)) for label, p in (("a", 0.7), ("b", 0.3))}
    (test,) = mht_cli.sensitivity(counted_frame(counts), count="n", max_attempts=6, cuts=[3]).summary.back_test
    b = test.classes[1]
    assert b.actual == pytest.approx((1 - 0.7**6) / (2 - 0.7**6 - 0.3**6))
    assert b.naive == pytest.approx((1 - 0.7**3) / (2 - 0.7**3 - 0.3**3))
    assert b.predicted == pytest.approx(b.actual, abs=1e-3)
    assert test.naive_rmse == pytest.approx(b.actual - b.naive)


def test_a_variant_that_cannot_be_fitted_says_why():
    frame = counted_frame(WORKED_EXAMPLE)
    summary = mht_cli.sensitivity(frame, count="n", max_attempts=4, list_size=10_000, floors=[0.6]).summary
    (failed,) = [variant for variant in summary.variants if variant.error]
    assert (failed.value, failed.classes) == (0.6, ())
    assert "list size 10,000" in failed.error


def test_a_class_that_only_responds_late_is_missing_from_an_early_cut():
    frame = counted_frame({**WORKED_EXAMPLE, "c": [0, 0, 30, 20]})
    for method in ("moments", "pooled"):
        (test,) = mht_cli.sensitivity(frame, count="n", max_attempts=4, cuts=[2], method=method).summary.back_test
        assert test.classes[2].predicted == 0


def test_a_panel_has_no_cuts():
    options = {"wave_columns": ["w1", "w2", "w3", "w4"]}
    assert mht_cli.sensitivity(panel_list(1), **options).summary.back_test == ()
    with pytest.raises(mht_cli.UsageError, match="--cut"):
        mht_cli.sensitivity(panel_list(1), cuts=[2], **options)
