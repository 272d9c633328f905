"""From scores and a question to the figures reported."""

import math
from dataclasses import replace

import numpy as np

from mht_cli.arrays import Floats
from mht_cli.deconvolution.any_kernel import KernelTest
from mht_cli.errors import NoSolutionError
from mht_cli.notice import Notice
from mht_cli.wording import counted
from mht_cli.z_scores.benjamini_hochberg import benjamini_hochberg
from mht_cli.z_scores.diagnostics import few_selected, odd_scores, weak_effects, wide_null
from mht_cli.z_scores.effects import Effects
from mht_cli.z_scores.results import Discoveries, Question
from mht_cli.z_scores.sample import Sample, sample_of

_MISFIT_ADVICE = (
    "Check that they are z-scores, with variance 1 about their effects, and that none was capped, coarsely rounded or "
    "left out beyond the threshold."
)


def estimate_discoveries(scores: Floats, question: Question) -> Discoveries:
    sample = sample_of(scores, question)
    threshold = question.threshold
    if threshold is not None and not len(sample.above(threshold)):
        notice = Notice("nothing_selected", "No score passed the threshold. Check it, and --tail.")
        return replace(_heading(sample, question, threshold), warnings=(notice,))
    if not len(sample.above(max(sample.cut, 0))):
        raise NoSolutionError("no threshold selects a score in this tail.", "check --tail.")
    effects = Effects.fit(sample, max(threshold or 0, question.effect))
    if threshold is None:
        assert question.target_fdr is not None
        threshold = _least_threshold(effects, question.effect, question.target_fdr)
    return _figures(effects, question, threshold)


def caveats_of(found: Discoveries) -> tuple[str, ...]:
    if not found.selected:
        return ()
    held = "all the scores" if found.holds == "all" else "only selected scores"
    caveats = [
        f"The file is taken to hold {held}; the fit uses {found.scores_fitted:,}.",
        "Scores are taken to be independent and normal about their effects, with variance 1."
        + ("" if found.holds == "all" else " Selected scores alone cannot show that the variance is larger."),
    ]
    if found.level is not None and not found.effect:
        caveats.append("An effect of 0 looks like a tiny one, so the rate's interval reaches low; see --effect.")
    if found.target_fdr is not None and found.holds == "selected":
        caveats.append("A threshold chosen from selected scores alone tends to let more through than the target rate.")
    return tuple(caveats)


def _heading(sample: Sample, question: Question, threshold: float) -> Discoveries:
    return Discoveries(
        tail=question.tail,
        threshold=threshold,
        target_fdr=question.target_fdr,
        effect=question.effect,
        holds=sample.holds,
        scores=len(sample.scores),
        level=question.level,
    )


def _least_threshold(effects: Effects, effect: float, target: float) -> float:
    sample = effects.sample
    thresholds = effects.thresholds(max(sample.cut, 0.0))
    selected = len(sample.scores) - np.searchsorted(sample.scores, thresholds, side="right")
    rates = 1 - effects.sums(effects.exceeds(effect), thresholds) / selected
    if rates.min() > target:
        best = rates.argmin()
        raise NoSolutionError(
            f"no threshold reaches a false discovery rate of {target:g}. The least is {rates[best]:.3g}, for the "
            f"{counted(selected[best], 'score')} beyond {thresholds[best]:g}.",
            "report no discoveries at this rate, or raise --target-fdr" + (" or lower --effect." if effect else "."),
        )
    return float(thresholds[np.argmax(rates <= target)])


def _figures(effects: Effects, question: Question, threshold: float) -> Discoveries:
    """The total signal is the sum of the scores less that of their noise, which is bounded however large they are."""
    sample, whole = effects.sample, effects.sample.holds == "all"
    selected, plain_sum = len(sample.above(threshold)), float(sample.above(threshold).sum())
    is_true, noises = effects.exceeds(question.effect), effects.noise(threshold)
    true, noise = (effects.sum(values, threshold) for values in (is_true, noises))
    true = min(true, float(selected))
    sign = -1 if question.tail == "lower" else 1
    test = KernelTest.of(effects.cell)
    of_null = wide_null(sample) if whole else weak_effects(effects, threshold, question.effect)
    found = replace(
        _heading(sample, question, threshold),
        scores_fitted=round(effects.cell.size),
        selected=selected,
        sum_of_scores=sign * plain_sum,
        total_signal=sign * (plain_sum - noise),
        true_discoveries=true,
        false_discovery_rate=1 - true / selected,
        benjamini_hochberg=benjamini_hochberg(sample, threshold, question.target_fdr) if whole else None,
        fit_test=test,
        warnings=(*test.warnings(_MISFIT_ADVICE), *odd_scores(sample, threshold), *of_null, *few_selected(selected)),
    )
    if question.level is None:
        return found
    signals = [sign * (plain_sum - end) for end in effects.interval(noises, threshold, noise, question.level, False)]
    low, high = effects.interval(is_true, threshold, true, question.level, True)
    # The count is a whole number, and rounding outwards keeps the level where it is small.
    fewest, most = max(math.floor(low), 0), min(math.ceil(high), selected)
    return replace(
        found,
        total_signal_interval=(min(signals), max(signals)),
        true_discoveries_interval=(fewest, most),
        false_discovery_rate_interval=(1 - most / selected, 1 - fewest / selected),
    )
