"""Accuracy and coverage of `mht discoveries` and `deconvolve`: python -m benchmarks.discoveries

The truth is each sample's own: the sum of its selected effects, and the part of them that are false.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks.measuring import show
from mht_cli import NoSolutionError, deconvolve, discoveries, normal_kernel

_MAIN_SAMPLES, _DECONVOLVED_SAMPLES, _SAMPLES = 200, 600, 40
_TARGET = 0.1


@dataclass(frozen=True)
class Trial:
    name: str
    scores: int
    real_share: float
    real_effects: Callable[[np.random.Generator, int], np.ndarray]
    threshold: float = 2
    tail: str = "upper"
    effect: float = 0
    null: float = 0
    noise: float = 1

    def samples(self, count):
        """Each sample's scores, and its effects in the direction that a score claims."""
        rng = np.random.default_rng(list(self.name.encode()))
        for _ in range(count):
            real = rng.random(self.scores) < self.real_share
            effects = np.where(real, self.real_effects(rng, self.scores), self.null)
            scores = effects + rng.normal(0, self.noise, self.scores)
            yield scores, effects * np.sign(scores)

    def selects(self, scores, threshold=None):
        return (np.abs(scores) if self.tail == "both" else scores) > (
            self.threshold if threshold is None else threshold
        )

    def analyse(self, scores, holds, **options):
        given = scores if holds == "all" else scores[self.selects(scores)]
        return discoveries(given, tail=self.tail, effect=self.effect, **options).summary


def _normal(mean, sd):
    return lambda rng, size: rng.normal(mean, sd, size)


MAIN = Trial("50,000, 10% N(3.5, 0.5)", 50_000, 0.1, _normal(3.5, 0.5))
NO_EFFECTS = Trial("10,000, no effects", 10_000, 0, _normal(0, 0))
OTHERS = (
    Trial("20,000, 10% N(2, 0.5)", 20_000, 0.1, _normal(2, 0.5)),
    Trial("20,000, 30% exponential, effect 1", 20_000, 0.3, lambda rng, size: rng.exponential(1.5, size), effect=1),
    Trial("20,000, 20% N(0, 2), both tails", 20_000, 0.2, _normal(0, 2), tail="both"),
    Trial("20,000, all N(0, 1)", 20_000, 1, _normal(0, 1)),
    Trial("50,000, 2% N(3.5, 0.5), the rest -0.5", 50_000, 0.02, _normal(3.5, 0.5), null=-0.5),
    Trial("500, 10% N(3, 1)", 500, 0.1, _normal(3, 1)),
    NO_EFFECTS,
)
WIDE_NULL = Trial("20,000, 10% N(3.5, 0.5), noise sd 1.2", 20_000, 0.1, _normal(3.5, 0.5), noise=1.2)


def _rms(errors):
    return float(np.sqrt(np.mean(np.square(errors))))


def _covers(interval, truth):
    return interval[0] - 1e-9 <= truth <= interval[1] + 1e-9


def _errors(trial, holds, count):
    """A row for each sample."""
    records = []
    for scores, effects in trial.samples(count):
        found = trial.analyse(scores, holds, threshold=trial.threshold)
        chosen = effects[trial.selects(scores)]
        signal, rate = chosen.sum(), np.mean(chosen <= trial.effect)
        records.append(
            {
                "truth": signal,
                "plain": found.sum_of_scores - signal,
                "signal": found.total_signal - signal,
                "rate": found.false_discovery_rate - rate,
                "signal_covered": _covers(found.total_signal_interval, signal),
                "rate_covered": _covers(found.false_discovery_rate_interval, rate),
                "warned": any(each.code != "few_selected" for each in found.warnings),
            }
        )
    return {key: np.array([record[key] for record in records]) for key in records[0]}


def _relative(errors, key):
    """Where there is no signal, the error is given as a part of the plain sum."""
    return _rms(errors[key]) / (errors["truth"].mean() or errors["plain"].mean())


def _line(errors):
    return (
        f"signal {_relative(errors, 'signal'):.1%}, rate {_rms(errors['rate']):.3f} ({errors['rate'].mean():+.3f}), "
        f"cover {errors['signal_covered'].mean():.0%} {errors['rate_covered'].mean():.0%}, "
        f"warned {errors['warned'].mean():.0%}"
    )


def _main_rows():
    errors, name = _errors(MAIN, "selected", _MAIN_SAMPLES), f"discoveries, {MAIN.name}, selected"
    yield f"{name}: plain sum, RMSE", f"{_relative(errors, 'plain'):.1%}", ""
    yield f"{name}: total signal, RMSE", f"{_relative(errors, 'signal'):.1%}", "at most 3%"
    yield f"{name}: rate, RMSE", f"{_rms(errors['rate']):.3f} (bias {errors['rate'].mean():+.3f})", "at most 0.07"
    yield f"{name}: total signal, coverage", f"{errors['signal_covered'].mean():.1%}", "at least 93%"
    yield f"{name}: rate, coverage", f"{errors['rate_covered'].mean():.1%}", "at least 93%"
    yield f"{name}: warned", f"{errors['warned'].mean():.1%}", ""
    yield f"discoveries, {MAIN.name}, all", _line(_errors(MAIN, "all", _SAMPLES)), ""


def _other_rows():
    covered = []
    for trial in (*OTHERS, WIDE_NULL):
        for holds in ("selected", "all"):
            errors = _errors(trial, holds, _SAMPLES)
            yield f"discoveries, {trial.name}, {holds}", _line(errors), ""
            if trial.noise == 1:
                covered.append([errors["signal_covered"].mean(), errors["rate_covered"].mean()])
    signal, rate = np.mean(covered, axis=0)
    yield (
        "discoveries, other designs with noise sd 1: coverage",
        f"signal {signal:.1%}, rate {rate:.1%}",
        "at least 93%",
    )


def _target_row(trial, holds):
    """The threshold is chosen on the scores that it is then judged on. Selecting nothing makes no false discovery."""
    rates, covered = [], []
    for scores, effects in trial.samples(_SAMPLES):
        try:
            found = trial.analyse(scores, holds, target_fdr=_TARGET)
        except NoSolutionError:
            rates.append(0)
            continue
        rates.append(np.mean(effects[trial.selects(scores, found.threshold)] <= trial.effect))
        covered.append(_covers(found.false_discovery_rate_interval, rates[-1]))
    measured = f"true rate {np.mean(rates):.3f}, covered in {sum(covered)} of {len(covered)}"
    return f"--target-fdr {_TARGET}, {trial.name}, {holds}", measured, ""


def _deconvolve_rows():
    """The plain maximum likelihood, on the main design's selected scores."""
    grid, edges = np.arange(71) / 10, np.append(np.arange(2, 8, 0.25), np.inf)
    kernel, rates, observed, everyone = normal_kernel(grid, edges), [], [], []
    for scores, effects in MAIN.samples(_DECONVOLVED_SAMPLES):
        fitted, chosen = deconvolve(np.histogram(scores, edges)[0], kernel), effects[scores > 2]
        rates.append(fitted.total(grid == 0, over="observed", level=None).estimate / len(chosen) - np.mean(chosen == 0))
        observed.append(_covers(fitted.total(grid, over="observed").interval, chosen.sum()))
        everyone.append(_covers(fitted.total(grid, over="all").interval, np.abs(effects).sum()))
    name = f"deconvolve, {MAIN.name}"
    yield f"{name}: unsmoothed rate, RMSE", f"{_rms(rates):.3f} (bias {np.mean(rates):+.3f})", ""
    measured = f"observed {np.mean(observed):.0%}, all {np.mean(everyone):.0%}"
    yield f"{name}: sum of effects, coverage", measured, "at least 93%"


def rows():
    with threadpool_limits(1):
        targets = [_target_row(each, holds) for each in (MAIN, OTHERS[0], NO_EFFECTS) for holds in ("selected", "all")]
        return [*_main_rows(), *_other_rows(), *targets, *_deconvolve_rows()]


if __name__ == "__main__":
    show(rows())
