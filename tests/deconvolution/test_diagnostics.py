from pathlib import Path

import numpy as np
import pytest

import mht_cli
from mht_cli.notice import CODES
from tests.surveys import WORKED_EXAMPLE, callback_list, codes, counted_frame, panel_list

WAVES = ["w1", "w2", "w3", "w4"]


def from_counts(counts, **options):
    most = len(next(iter(counts.values())))
    return mht_cli.estimate(counted_frame(counts), count="n", max_attempts=most, level=None, **options)


@pytest.mark.parametrize("method", ["moments", "mle", "mle-cd", "pooled"])
def test_healthy_files_get_no_warning(method):
    assert codes(from_counts(WORKED_EXAMPLE, method=method, list_size=10_000)) == []
    assert codes(mht_cli.estimate(callback_list(1), max_attempts=4, responded="responded", method=method)) == []
    assert codes(mht_cli.estimate(panel_list(1), wave_columns=WAVES, method=method)) == []


@pytest.mark.parametrize(
    ("code", "counts", "options"),
    [
        ("model_misfit", {"a": [500, 600, 100, 10], "b": [400, 500, 150, 30]}, {}),
        ("weak_evidence", {"a": [600, 250, 110, 50], "b": [590, 255, 115, 45]}, {}),
        ("no_information", {"a": [500, 0, 0], "b": [300, 0, 0]}, {}),
        ("mass_at_floor", {"a": [2750, 900, 439, 255], "b": [1000, 905, 815, 730]}, {}),
        ("low_floor", WORKED_EXAMPLE, {"method": "pooled", "grid": "0.01:1:0.02"}),
        ("small_class", {**WORKED_EXAMPLE, "c": [12, 5, 3, 1]}, {}),
        ("unexplained_nonresponse", WORKED_EXAMPLE, {"list_size": 40_000, "list_constraint": "at-most"}),
        ("unexplained_nonresponse", WORKED_EXAMPLE, {"list_size": 40_000, "list_constraint": "off"}),
        ("unexplained_nonresponse", WORKED_EXAMPLE, {"list_size": 40_000, "method": "pooled"}),
    ],
)
def test_each_fault_gets_its_warning_and_no_other(code, counts, options):
    assert codes(from_counts(counts, **options)) == [code]


def test_a_list_size_that_strains_the_fit_is_named_as_the_cause():
    (unexplained,) = from_counts(WORKED_EXAMPLE, list_size=16_000).warnings
    assert unexplained.code == "unexplained_nonresponse"
    assert "--list-constraint at-most" in unexplained.message


def test_pooled_is_suggested_only_to_those_who_do_not_use_it():
    alike = {"a": [600, 250, 110, 50], "b": [590, 255, 115, 45]}
    assert "--method pooled" in from_counts(alike).warnings[0].message
    assert "--method pooled" not in from_counts(alike, method="pooled").warnings[0].message


@pytest.mark.parametrize(
    ("fault", "sign"),
    [
        ({"wave_shifts": np.array([0.1, 0.05, 0, -0.05])}, "response rate changes"),
        ({"dropout": 0.5}, "tend to stay away"),
        ({"shifts_of_b": np.array([0.12, -0.12, 0, 0])}, "classes answered different waves"),
    ],
)
def test_waves_that_are_not_alike(fault, sign):
    result = mht_cli.estimate(panel_list(2, **fault), wave_columns=WAVES, level=None, list_constraint="off")
    (message,) = [warning.message for warning in result.warnings if warning.code == "waves_not_exchangeable"]
    assert sign in message


def test_waves_that_are_alike_seldom_raise_an_alarm():
    results = [mht_cli.estimate(panel_list(seed, 500), wave_columns=WAVES, level=None) for seed in range(40)]
    assert sum("waves_not_exchangeable" in codes(result) for result in results) <= 2


def test_a_list_size_with_unequal_weights_says_what_it_assumes():
    respondents = callback_list(1, weighted=True).query("responded == 1")
    assert "list_weights_assumed" in codes(
        mht_cli.estimate(respondents, max_attempts=4, weight="weight", list_size=3000)
    )


def test_a_maximum_that_nobody_reaches_is_named_as_the_cause():
    result = from_counts({label: [*counts, 0] for label, counts in WORKED_EXAMPLE.items()})
    assert "check --max-attempts" in result.warnings[0].message


def test_the_manual_names_every_warning():
    manual = (Path(__file__).parents[2] / "docs" / "trust.md").read_text(encoding="utf-8")
    assert {code for code in CODES if f"`{code}`" not in manual} == set()
