import numpy as np
import pytest
from scipy import stats

from mht_cli import InputError, NoSolutionError, discoveries

RNG = np.random.default_rng(7)
NOISE = RNG.normal(size=50_000)
EFFECTS = np.where(RNG.random(50_000) < 0.1, RNG.normal(3.5, 0.5, 50_000), 0)
SCORES = EFFECTS + NOISE
SELECTED = SCORES[SCORES > 2]


def found(scores, **options):
    return discoveries(scores, **({} if "target_fdr" in options else {"threshold": 2}) | options).summary


def codes(scores, **options):
    return [each.code for each in found(scores, level=None, **options).warnings]


def assert_near_truth(summary, effects, signal_error, rate_error):
    rate = np.mean(effects <= summary.effect)
    assert summary.selected == len(effects)
    assert summary.total_signal == pytest.approx(effects.sum(), rel=signal_error)
    assert summary.false_discovery_rate == pytest.approx(rate, abs=rate_error)
    assert summary.total_signal_interval[0] < effects.sum() < summary.total_signal_interval[1]
    assert summary.false_discovery_rate_interval[0] <= rate <= summary.false_discovery_rate_interval[1]


@pytest.mark.parametrize("effect", [0, 1, 3])
def test_selected_scores_alone_give_the_signal_and_the_rate(effect):
    summary = found(SELECTED, effect=effect)
    assert_near_truth(summary, EFFECTS[SCORES > 2], 0.03, 0.07)
    assert (summary.holds, summary.benjamini_hochberg, summary.warnings) == ("selected", None, ())
    assert summary.sum_of_scores == pytest.approx(SELECTED.sum())


def test_all_the_scores_give_them_more_closely():
    summary = found(SCORES)
    assert_near_truth(summary, EFFECTS[SCORES > 2], 0.015, 0.02)
    assert (summary.holds, summary.scores_fitted, summary.warnings) == ("all", 50_000, ())
    assert np.ptp(summary.total_signal_interval) < np.ptp(found(SELECTED).total_signal_interval)


@pytest.mark.parametrize("threshold", [2, -2])
def test_the_lower_tail_mirrors_the_upper(threshold):
    upper, lower = found(SELECTED), found(-SELECTED, tail="lower", threshold=threshold)
    assert (lower.total_signal, lower.false_discovery_rate) == (-upper.total_signal, upper.false_discovery_rate)
    assert lower.total_signal_interval == (-upper.total_signal_interval[1], -upper.total_signal_interval[0])


def test_in_both_tails_a_wrong_sign_is_a_false_discovery():
    effects = np.random.default_rng(1).choice([-1.0, 1.0], 50_000)
    scores = effects + NOISE
    summary = found(scores, tail="both", threshold=0, effect=0.5)
    assert_near_truth(summary, effects * np.sign(scores), 0.05, 0.15)
    assert summary.false_discovery_rate > stats.norm.sf(1) - 0.01


@pytest.mark.parametrize("selected_only", [False, True])
def test_negative_effects_do_not_mislead_the_upper_tail(selected_only):
    effects = np.where(EFFECTS > 0, EFFECTS * np.random.default_rng(2).choice([-1, 1], 50_000), -0.3)
    scores = effects + NOISE
    assert_near_truth(found(scores[scores > 2] if selected_only else scores), effects[scores > 2], 0.04, 0.07)


@pytest.mark.parametrize("selected_only", [False, True])
def test_scores_rounded_to_one_decimal_still_fit(selected_only):
    rounded = SCORES.round(1)
    summary = found(rounded[SCORES > 2] if selected_only else rounded)
    assert_near_truth(summary, EFFECTS[rounded > 2], 0.03, 0.07)
    assert not summary.warnings


def test_with_no_effects_nearly_every_discovery_is_false():
    assert found(NOISE).false_discovery_rate > 0.97
    with pytest.raises(NoSolutionError, match=r"no threshold reaches a false discovery rate of 0\.1"):
        found(NOISE, target_fdr=0.1)


def test_huge_scores_count_in_full():
    plain, huge = found(SELECTED), found(np.append(SELECTED, [40, 1e6]))
    assert huge.total_signal - plain.total_signal == pytest.approx(1_000_040, abs=20)
    assert np.ptp(huge.total_signal_interval) == pytest.approx(np.ptp(plain.total_signal_interval), rel=0.1)


def test_a_few_large_scores_among_nulls_are_true():
    summary = found(np.append(NOISE, [7, 8, 40]), threshold=6)
    assert (summary.true_discoveries, summary.total_signal) == pytest.approx((3, 55), rel=0.03)


def test_a_threshold_of_40_does_not_underflow():
    scores = 41 + NOISE[:2000]
    summary = found(scores[scores > 40], threshold=40)
    assert summary.total_signal == pytest.approx(41 * summary.selected, rel=0.01)
    assert summary.false_discovery_rate < 0.01


@pytest.mark.parametrize("scores", [SCORES, SELECTED], ids=["all", "selected"])
def test_the_target_chooses_the_least_threshold_that_reaches_it(scores):
    chosen = found(scores, target_fdr=0.05, level=None)
    assert chosen.false_discovery_rate <= 0.05
    assert found(scores, threshold=chosen.threshold - 0.01, level=None).false_discovery_rate > 0.05
    assert np.mean(EFFECTS[chosen.threshold < SCORES] == 0) == pytest.approx(0.05, abs=0.025)


def test_the_target_goes_no_lower_than_the_file_does():
    chosen = found(SELECTED, target_fdr=0.6, level=None)
    assert (chosen.selected, chosen.threshold) == (len(SELECTED), pytest.approx(2, abs=0.01))


@pytest.mark.parametrize("tail", ["upper", "both"])
def test_benjamini_hochberg_agrees_with_scipy(tail):
    p_values = stats.norm.sf(SCORES) if tail == "upper" else 2 * stats.norm.sf(np.abs(SCORES))
    other = found(SCORES, target_fdr=0.1, tail=tail, level=None).benjamini_hochberg
    assert other.selected == (stats.false_discovery_control(p_values) <= 0.1).sum()


@pytest.mark.parametrize(
    ("scores", "options", "holds", "fitted"),
    [
        (SCORES[np.abs(SCORES) > 2], {}, "selected", len(SELECTED)),
        (SCORES[np.abs(SCORES) > 2], {"tail": "both"}, "selected", (np.abs(SCORES) > 2).sum()),
        (SCORES[SCORES > -0.5], {}, "selected", (SCORES > -0.5).sum()),
        (SELECTED, {"threshold": 3}, "selected", len(SELECTED)),
        (SCORES, {"holds": "selected"}, "selected", len(SELECTED)),
        (np.append(SCORES, np.full(100, -8.2)), {}, "all", 50_100),
        (8 + NOISE[:500], {}, "selected", 500),
    ],
)
def test_the_fit_uses_the_scores_of_which_none_is_missing(scores, options, holds, fitted):
    summary = found(scores, level=None, **options)
    assert (summary.holds, summary.scores_fitted) == (holds, fitted)


@pytest.mark.parametrize(
    ("scores", "options", "says"),
    [
        (SCORES[SCORES > 3], {}, "start abruptly at a distance of 3"),
        (SELECTED, {"threshold": 1.96}, "start abruptly at a distance of 2"),
        (SELECTED, {"holds": "all"}, "start abruptly"),
        (stats.norm.sf(SCORES), {"threshold": 0.05}, "as p-values are"),
        ([3, 1e300], {}, "no z-score"),
        ([[3, 4], [5, 6]], {}, "shape"),
    ],
)
def test_scores_that_would_mislead_are_refused(scores, options, says):
    with pytest.raises(InputError, match=says):
        found(scores, **options)


@pytest.mark.parametrize(
    ("scores", "code"),
    [
        (EFFECTS + 1.2 * NOISE, "wide_null"),
        (EFFECTS + 0.8 * NOISE, "model_misfit"),
        (1.4 * NOISE[1.4 * NOISE > 2], "weak_effects"),
        (-np.log10(stats.norm.sf(SCORES)), "unsigned_scores"),
        (np.append(SELECTED, 999), "huge_scores"),
        (SELECTED[:30], "few_selected"),
        (np.array([-1.2, 0.4]), "nothing_selected"),
    ],
)
def test_doubtful_scores_are_warned_of(scores, code):
    assert code in codes(scores)
