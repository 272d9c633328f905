import numpy as np
import pandas as pd
import pytest
from scipy import stats

import mht_cli
from tests.surveys import WORKED_EXAMPLE, callback_list, codes, counted_frame, estimates, panel_list

METHODS = ["moments", "mle", "mle-cd", "pooled"]
WHOLE_LIST = {"max_attempts": 4, "responded": "responded"}


def figures(result):
    return np.array([[each.naive, each.estimate, each.inflation, *each.interval] for each in result.summary.classes])


def test_totals_and_bounds_follow_from_the_shares_and_the_counts():
    frame = counted_frame(WORKED_EXAMPLE)
    b = mht_cli.estimate(frame, count="n", max_attempts=4, list_size=10_000, population_size=2e6).summary.classes[1]
    assert (b.respondents, b.naive, b.estimate) == pytest.approx((3557, 3557 / 7901, 0.48326), abs=5e-6)
    assert (b.total, *b.total_interval) == pytest.approx(2e6 * np.array([b.estimate, *b.interval]))
    assert b.inflated_count == pytest.approx(4832.6, abs=0.1)
    assert b.bounds == pytest.approx((0.3557, 0.3557 + 0.2099))


@pytest.mark.parametrize("method", METHODS)
def test_the_correction_finds_the_true_share_where_the_naive_one_misses(method):
    b = mht_cli.estimate(callback_list(1, 40_000), method=method, **WHOLE_LIST).summary.classes[1]
    assert b.interval[0] < 0.5 < b.interval[1]
    assert abs(b.estimate - 0.5) < 0.015 < 0.03 < abs(b.naive - 0.5)


@pytest.mark.parametrize("method", METHODS)
def test_row_order_and_relabelling_change_nothing(method):
    frame = callback_list(2, weighted=True)
    options = {"method": method, "weight": "weight", "calibrate": "sex=female:0.5", **WHOLE_LIST}
    original = figures(mht_cli.estimate(frame, **options))
    assert original[:, :2].sum(axis=0) == pytest.approx(1)
    assert figures(mht_cli.estimate(frame.sample(frac=1, random_state=1), **options)) == pytest.approx(original)
    swapped = frame.replace({"class": {"a": "z", "b": "y"}})
    assert figures(mht_cli.estimate(swapped, **options))[::-1] == pytest.approx(original, abs=1e-4)


def test_every_way_of_giving_the_same_survey_agrees():
    whole = callback_list(3, max_attempts=6)
    cut = whole.query("responded == 1 and attempts <= 4")
    counted = cut.groupby(["class", "attempts"]).size().reset_index(name="n")
    expected = figures(mht_cli.estimate(cut, max_attempts=4, list_size=3000))
    assert figures(mht_cli.estimate(whole, over_max="nonresponse", **WHOLE_LIST)) == pytest.approx(expected)
    assert figures(mht_cli.estimate(counted, count="n", max_attempts=4, list_size=3000)) == pytest.approx(expected)


def test_wave_columns_agree_with_their_sum():
    whole, waves = panel_list(4), ["w1", "w2", "w3", "w4"]
    summed = whole.assign(responses=whole[waves].sum(axis=1)).query("w4 == 1")
    expected = figures(mht_cli.estimate(summed, waves=4, list_size=3000))
    assert figures(mht_cli.estimate(whole, wave_columns=waves)) == pytest.approx(expected)


def test_each_group_is_analysed_as_if_it_were_alone():
    frame = callback_list(5)
    result = mht_cli.estimate(frame, by=["sex", "age"], **WHOLE_LIST)
    alone = mht_cli.estimate(frame.query("sex == 'male' and age == 'old'"), **WHOLE_LIST)
    assert result.groups[2].by == {"sex": "male", "age": "old"}
    assert result.groups[2].classes == alone.summary.classes
    with pytest.raises(mht_cli.UsageError, match="each group"):
        _ = result.summary


@pytest.mark.parametrize("method", METHODS)
def test_equal_weights_are_no_weights_and_their_scale_does_not_matter(method):
    frame = callback_list(6, weighted=True)

    def with_weights(weights):
        return figures(mht_cli.estimate(frame.assign(w=weights), weight="w", method=method, **WHOLE_LIST))

    assert with_weights(17.5) == pytest.approx(figures(mht_cli.estimate(frame, method=method, **WHOLE_LIST)), abs=1e-6)
    assert with_weights(frame.weight * 1e5) == pytest.approx(with_weights(frame.weight), abs=1e-6)


def test_a_weight_counts_like_repeated_rows_but_is_less_precise():
    frame = callback_list(7).assign(weight=np.tile([1, 5], 1500))
    weighted = mht_cli.estimate(frame, weight="weight", **WHOLE_LIST)
    repeated = mht_cli.estimate(frame, count="weight", **WHOLE_LIST)
    assert figures(weighted)[:, :3] == pytest.approx(figures(repeated)[:, :3])
    assert np.ptp(figures(weighted)[0, 3:]) > 1.2 * np.ptp(figures(repeated)[0, 3:])


def test_clusters_of_copies_tell_no_more_than_the_originals():
    originals = callback_list(8, 1500).assign(psu=range(1500))
    copies = mht_cli.estimate(pd.concat([originals] * 6), psu="psu", **WHOLE_LIST)
    expected = mht_cli.estimate(originals, **WHOLE_LIST)
    assert figures(copies) == pytest.approx(figures(expected), abs=5e-4)
    assert copies.summary.fit_test.statistic == pytest.approx(expected.summary.fit_test.statistic, rel=0.01, abs=0.01)


def test_a_stratum_with_one_psu_needs_a_decision():
    frame = callback_list(9).query("stratum != 3 or psu == 0")
    design = {"stratum": "stratum", "psu": "psu", **WHOLE_LIST}
    with pytest.raises(mht_cli.InputError, match="stratum '3' has only one PSU"):
        mht_cli.estimate(frame, **design)
    for treatment in ("certainty", "collapse"):
        assert estimates(mht_cli.estimate(frame, single_psu=treatment, **design)) == pytest.approx(
            estimates(mht_cli.estimate(frame, **WHOLE_LIST))
        )


def test_an_empty_cell_and_redundant_margins_are_ordinary():
    frame = callback_list(10).query("not (`class` == 'a' and sex == 'male' and age == 'old')")
    all_levels = ["sex=female:0.55", "SEX=Male:45%", "age=old:0.45", "age=young:0.55"]
    redundant = mht_cli.estimate(frame, calibrate=all_levels, **WHOLE_LIST)
    assert figures(redundant) == pytest.approx(
        figures(mht_cli.estimate(frame, calibrate=all_levels[::2], **WHOLE_LIST))
    )
    assert len(redundant.summary.fit_test.cells) == 7


def test_margins_that_are_rounded_are_scaled_and_wrong_ones_refused():
    frame = callback_list(11)
    rounded = mht_cli.estimate(frame, calibrate=["sex=female:0.501", "sex=male:0.501"], **WHOLE_LIST)
    assert estimates(rounded) == pytest.approx(
        estimates(mht_cli.estimate(frame, calibrate="sex=male:0.5", **WHOLE_LIST))
    )
    with pytest.raises(mht_cli.NoSolutionError, match=r"add up to 0\.9"):
        mht_cli.estimate(frame, calibrate=["sex=female:0.5", "sex=male:0.4"], **WHOLE_LIST)
    with pytest.raises(mht_cli.InputError, match="The levels are 'female', 'male'"):
        mht_cli.estimate(frame, calibrate="sex=woman:0.5", **WHOLE_LIST)


def test_domains_add_up_to_the_whole():
    summary = mht_cli.estimate(callback_list(12), domains="sex", population_size=1e6, **WHOLE_LIST).summary
    female, male = summary.domains
    assert female.classes[1].total + male.classes[1].total == pytest.approx(summary.classes[1].total)
    for domain, truth in ((female, 0.4), (male, 0.6)):
        low, high = domain.classes[1].interval
        assert low < min(truth, domain.classes[1].estimate) <= max(truth, domain.classes[1].estimate) < high


def test_where_nobody_can_be_missed_a_domains_total_has_the_binomial_interval():
    frame = pd.DataFrame({"class": ["a", "b"] * 2, "region": ["n", "n", "s", "s"], "n": [1000, 2000, 3000, 4000]})
    options = {"count": "n", "max_attempts": 150, "domains": "region", "population_size": 1e6}
    b = mht_cli.estimate(frame.assign(attempts=1), **options).summary.domains[0].classes[1]
    wilson = stats.binomtest(2000, 10_000).proportion_ci(method="wilson")
    assert b.total_interval == pytest.approx((1e6 * wilson.low, 1e6 * wilson.high), abs=100)


def test_one_class_holds_everything():
    (only,) = mht_cli.estimate(counted_frame({"a": [50, 20, 10]}), count="n", max_attempts=3).summary.classes
    assert (only.estimate, only.interval) == (1, (1, 1))


def test_dropped_respondents_leave_the_list_however_it_is_given_but_stay_in_the_bounds():
    whole = callback_list(13)
    blanked = whole.index[whole.responded == 1][:200]
    whole.loc[blanked, "class"] = ""
    from_file = mht_cli.estimate(whole, missing="drop", **WHOLE_LIST)
    from_flag = mht_cli.estimate(whole.query("responded == 1"), missing="drop", max_attempts=4, list_size=3000)
    assert figures(from_flag) == pytest.approx(figures(from_file))
    known = [(whole["class"] == label).sum() / 3000 for label in "ab"]
    for result in (from_file, from_flag):
        assert result.summary.classes[0].bounds == pytest.approx((known[0], 1 - known[1]))
        assert "many_dropped" in codes(result)


def test_python_values_are_taken_as_meant_or_refused():
    frame = callback_list(14)
    options = {"na_values": "a,z", "missing": "drop", "population_size": np.int64(10**6), "level": np.float32(0.9)}
    assert [each["class"] for each in mht_cli.estimate(frame, **options, **WHOLE_LIST).to_dict()["classes"]] == ["b"]
    for wrong in ({"weight": frame.weight}, {"grid": (0.1, 1, 0.1)}):
        with pytest.raises(mht_cli.UsageError, match=next(iter(wrong))):
            mht_cli.estimate(frame, **wrong, **WHOLE_LIST)


def test_saving_goes_by_the_extension_and_spares_the_input(tmp_path):
    callback_list(15).to_csv(survey := tmp_path / "survey.csv", index=False)
    result = mht_cli.estimate(survey, **WHOLE_LIST)
    result.save(tmp_path / "shares.csv")
    assert pd.read_csv(tmp_path / "shares.csv").estimate.tolist() == pytest.approx(estimates(result))
    with pytest.raises(mht_cli.UsageError, match="is an input"):
        result.save(survey)
