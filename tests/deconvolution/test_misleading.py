"""Results that once misled, each with its right value."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import mht_cli
from tests.surveys import WORKED_EXAMPLE, callback_list, codes, counted_frame, estimates

SAMPLES = Path(__file__).parents[2] / "sample_data"
CALLBACKS = {"class_column": "status", "max_attempts": 6, "responded": "responded", "weight": "weight"}
WHOLE_LIST = {"max_attempts": 4, "responded": "responded"}
METHODS = ["moments", "mle", "mle-cd", "pooled"]
CENSUS = counted_frame({"a": [80, 30, 10], "b": [30, 30, 20]})


def text_of(result):
    return " ".join(warning.message for warning in result.warnings)


def test_an_estimate_outside_its_bounds_is_announced_and_the_remedy_brings_it_inside():
    options = {"method": "pooled", "level": None, **CALLBACKS}
    loose = mht_cli.estimate(SAMPLES / "callbacks.csv", list_constraint="off", **options)
    assert codes(loose) == ["exceeds_list"]
    assert all(words in text_of(loose) for words in ("59.27%", "at most 58.52%", "--list-constraint at-most"))
    held = mht_cli.estimate(SAMPLES / "callbacks.csv", list_constraint="at-most", **options)
    assert codes(held) == []
    assert all(each.bounds[0] <= each.estimate <= each.bounds[1] for each in held.summary.classes)


def test_inflated_counts_beyond_the_list_are_announced_though_no_share_leaves_its_bounds():
    rows = counted_frame({"a": [2000, 1500, 1200, 1000], "b": [2000, 1500, 1200, 1010]})
    result = mht_cli.estimate(rows, count="n", max_attempts=4, list_size=12_500, list_constraint="off", level=None)
    assert all(each.bounds[0] < each.estimate < each.bounds[1] for each in result.summary.classes)
    assert "exceeds_list" in codes(result)
    assert "where 91.3% of the list did" in text_of(result)


def test_bounds_stay_those_of_the_list_when_margins_take_the_estimate_beyond_them():
    rows = counted_frame({"a": [400, 80, 40], "b": [250, 130, 100]}).assign(twin=lambda rows: rows["class"])
    result = mht_cli.estimate(rows, count="n", max_attempts=3, list_size=1000, calibrate="twin=a:0.5")
    assert estimates(result) == pytest.approx([0.5, 0.5])
    assert result.summary.classes[0].bounds == pytest.approx((0.52, 0.52))
    assert "list_misses_margins" in codes(result)
    assert "exceeds_list" not in codes(result)


def test_a_variant_that_the_list_rules_out_is_announced():
    options = {"count": "n", "max_attempts": 4, "list_size": 9900, "list_constraint": "off", "cuts": [3]}
    rows = counted_frame({"a": [3000, 900, 270, 81], "b": [2075, 765, 429, 288]})
    assert codes(mht_cli.sensitivity(rows, floors=[0.2], **options)) == []
    lowered = mht_cli.sensitivity(rows, floors=[0.01], **options)
    assert lowered.summary.ranges[1].range[1] > 1 - 4251 / 9900
    assert codes(lowered) == ["exceeds_list"]


@pytest.mark.parametrize("method", METHODS)
def test_where_dropouts_never_return_the_list_favours_no_class(method):
    rows = pd.DataFrame({"class": ["a", "b", "c", "", ""], "w2": [1, 1, 1, 1, 0], "w3": [1, 1, 1, 0, 0], "w1": 1})
    rows["n"] = [650, 250, 100, 200, 400]
    result = mht_cli.estimate(rows, count="n", wave_columns=["w1", "w2", "w3"], method=method)
    assert estimates(result) == pytest.approx([0.65, 0.25, 0.1])
    assert codes(result) == ["no_information"]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("listed", [{"list_size": 200}, {"list_size": 200, "list_constraint": "off"}, {}])
def test_a_full_count_has_no_error(method, listed):
    options = {"count": "n", "max_attempts": 3, "population_size": 200, "method": method, **listed}
    result = mht_cli.estimate(CENSUS, **options)
    assert result.summary.classes[0].total_interval == pytest.approx((120, 120))
    assert codes(result) == []
    assert mht_cli.bootstrap_mse(CENSUS, replicates=5, seed=1, **options).summary.classes[0].rmse < 1e-7


@pytest.mark.parametrize("fraction", [0.1, 0.5, 0.9])
def test_with_full_response_the_interval_is_the_textbook_one_for_the_sampling_fraction(fraction):
    rows = CENSUS.assign(n=20 * CENSUS.n)
    result = mht_cli.estimate(rows, count="n", max_attempts=3, list_size=4000, population_size=4000 / fraction)
    textbook = 1.96 * np.sqrt((1 - fraction) * 0.6 * 0.4 / 4000)
    assert np.ptp(result.summary.classes[0].interval) / 2 == pytest.approx(textbook, rel=0.05)


def test_a_list_without_nonrespondents_is_doubted_if_the_efforts_call_for_some():
    def warned(counts):
        return codes(mht_cli.estimate(counted_frame(counts), count="n", max_attempts=3, list_size=200, level=None))

    assert warned({"a": [80, 30, 10], "b": [30, 30, 20]}) == ["model_misfit"]
    assert warned({"a": [108, 11, 1], "b": [70, 9, 1]}) == []


def test_a_census_with_nonresponse_has_its_interval_within_its_bounds():
    result = mht_cli.estimate(CENSUS, count="n", max_attempts=3, list_size=210, population_size=210)
    low, high = result.summary.classes[0].total_interval
    assert 120 - 1e-9 <= low < high <= 130 + 1e-9


@pytest.mark.parametrize(
    ("women_kept", "says"), [(0, "nobody has sex 'female'"), (0.4, "have sex 'female', against 5"), (1, "")]
)
def test_a_month_unlike_the_models_mix_is_announced(tmp_path, women_kept, says):
    mht_cli.fit(callback_list(1), split="sex", **WHOLE_LIST).save(tmp_path / "model.json")
    later = callback_list(2).query("responded == 1")
    later = later[(later.sex == "male") | (np.random.default_rng(1).random(len(later)) < women_kept)]
    result = mht_cli.estimate(later, model=tmp_path / "model.json", level=None)
    assert codes(result) == ["covariate_mismatch"] * bool(says)
    assert says.replace("female", "") in text_of(result).replace("female", "").replace("male", "")


@pytest.mark.parametrize("split", [(), ("age", "stratum")])
def test_splitting_does_not_hide_a_conflict_with_the_margins(split):
    result = mht_cli.estimate(
        callback_list(1).query("responded == 1"),
        max_attempts=4,
        method="pooled",
        calibrate="sex=female:0.71",
        split=split,
        level=None,
    )
    assert (result.summary.fit_test.p_value > 0.01) == bool(split)
    assert result.summary.fit_test.constraints_p_value < 0.001
    assert codes(result) == ["model_misfit"]


@pytest.mark.parametrize("method", ["moments", "pooled"])
def test_weak_evidence_does_not_deny_or_drop_a_calibration(method):
    efforts = np.array([600, 300, 200, 140])
    mix = {("a", "f"): 3, ("a", "m"): 1, ("b", "f"): 1, ("b", "m"): 3}
    rows = pd.concat(counted_frame({label: n * efforts}).assign(sex=sex) for (label, sex), n in mix.items())
    result = mht_cli.estimate(rows, count="n", max_attempts=4, method=method, calibrate="sex=f:0.56", level=None)
    assert estimates(result)[0] == pytest.approx(0.56 * 0.75 + 0.44 * 0.25, abs=1e-3)
    assert "match those that the margins alone give" in text_of(result)
    assert "naive" not in text_of(result)


def test_a_list_beyond_the_grid_is_refused_before_any_solver_runs(monkeypatch):
    monkeypatch.delattr("mht_cli.deconvolution.inflating.fit_problem")
    # At the floor of 0.1, four attempts reach 1 - 0.9^4 of the list.
    with pytest.raises(mht_cli.NoSolutionError, match=f"from 7,901 to {int(7901 / (1 - 0.9**4)):,}"):
        mht_cli.estimate(counted_frame(WORKED_EXAMPLE), count="n", max_attempts=4, list_size=23_000)


def test_margins_beyond_the_grid_name_a_command_that_meets_them():
    rows, options = callback_list(1), {"calibrate": "sex=female:0.9", **WHOLE_LIST}
    with pytest.raises(mht_cli.NoSolutionError) as refusal:
        mht_cli.estimate(rows, **options)
    assert "`mht tabulate`" in refusal.value.hint
    (sex,) = mht_cli.tabulate(rows.assign(twin=rows.sex), questions="twin", level=None, **options).to_dict()[
        "questions"
    ]
    assert sex["classes"][0]["estimate"] == pytest.approx(0.9)


@pytest.mark.parametrize(
    ("counts", "course"),
    [
        ({"a": [500, 600, 300, 160, 90, 50], "b": [400, 500, 320, 200, 130, 85]}, "--method pooled"),
        ({"a": [900, 500, 300, 160, 90, 400], "b": [700, 500, 320, 200, 130, 400]}, "mht tabulate"),
    ],
)
def test_pooled_is_advised_for_a_misfit_only_if_it_then_fits(counts, course):
    def fitted(method):
        return mht_cli.estimate(counted_frame(counts), count="n", max_attempts=6, method=method, level=None)

    assert course in fitted("moments").warnings[0].message
    assert ("model_misfit" not in codes(fitted("pooled"))) == (course == "--method pooled")


def test_estimate_sends_users_to_tabulate_once_unless_nobody_is_missing():
    def mentions(counts, **options):
        return str(mht_cli.estimate(counted_frame(counts), count="n", max_attempts=4, **options)).count("tabulate")

    assert mentions(WORKED_EXAMPLE) == 1
    assert mentions({"a": [600, 250, 110, 50], "b": [590, 255, 115, 45]}, list_size=20_000, method="pooled") == 1
    assert mentions(WORKED_EXAMPLE, list_size=7901) == 0
