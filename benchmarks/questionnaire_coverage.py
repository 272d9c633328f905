"""`tabulate` on synthetic surveys: the built-in scenarios, a clustered design, and changes where there are none."""

from collections import defaultdict
from itertools import product

import numpy as np

from mht_cli.deconvolution.kernels import Fieldwork
from mht_cli.simulation.builtin import FAMILIES, builtin_scenario
from mht_cli.simulation.sampling import draw
from mht_cli.simulation.scenario import Trial
from tests.questionnaire.rosters import counted, figures_of, people, roster_of, tabulated, two_rounds

SAMPLES = 100
FIELDWORKS = (("attempts", 4), ("attempts", 7), ("panel", 4))


def outcomes(trial, rng):
    """The corrected error over the naive one; and the share of samples that are covered, or covered or warned."""
    truth, found = trial.scenario.true_shares[1], []
    for counts in draw(trial, SAMPLES, rng).counts:
        result = tabulated(counted(counts, trial.fieldwork.kind), list_size=trial.list_size)
        figure = result.questions[0].classes[1].figure
        covered = figure.interval[0] <= truth <= figure.interval[1]
        warned = any(each.code == "steep_trend" for each in result.warnings)
        found.append(((figure.estimate - truth) ** 2, (figure.naive - truth) ** 2, covered, covered or warned))
    error, naive, covered, honest = np.mean(found, axis=0)
    return np.sqrt(error / naive), covered, honest


def scenarios(rng):
    everything = []
    for name, family in FAMILIES.items():
        settings = product((0.2, 0.4) if family.max_alpha else (0, 0), FIELDWORKS, (1_000, 10_000))
        found = np.array(
            [
                outcomes(Trial(builtin_scenario(name, alpha), Fieldwork.of(kind, most, None), size), rng)
                for alpha, (kind, most), size in settings
                if family.only_kind in (None, kind)
            ]
        )
        everything += list(found)
        errors, covered, honest = found.T
        target = "below 1" if family.max_alpha else "at most 1.1"
        yield f"{name}: error over naive", f"{errors.mean():.2f} ({errors.min():.2f} to {errors.max():.2f})", target
        shares = f"{covered.mean():.0%}; {honest.mean():.0%} (least {honest.min():.0%})"
        yield f"{name}: covered; covered or warned", shares, "at least 90%"
    yield "all scenarios: covered or warned", f"{np.mean(everything, axis=0)[2]:.1%}", "at least 90%"


def clustered(rng):
    census = figures_of(tabulated(roster_of(rng, people(rng, 100_000, 10), True), level=None, quantiles=(0.5, 0.9)))
    covered = defaultdict(list)
    for _ in range(6 * SAMPLES):
        for name, figure in figures_of(tabulated(roster_of(rng, people(rng)), quantiles=(0.5, 0.9))).items():
            kind = next((each for each in (":", "mean", "quantile", "rate") if each in name), "share")
            covered[kind].append(figure.interval[0] <= census[name].estimate <= figure.interval[1])
    for kind, found in covered.items():
        label = {":": "figures within domains", "rate": "ratios"}.get(kind, f"{kind}s")
        yield f"40 PSUs of 30: coverage of {label}", f"{np.mean(found):.1%}", "at least 93%"


def changes(rng):
    for tie, label in (("psus", "shared PSUs"), ("ids", "shared units"), (None, "fresh samples")):
        later = (tabulated(two_rounds(rng, tie), changes=True)[1] for _ in range(2 * SAMPLES))
        intervals = np.array([figure.change.interval for each in later for figure in figures_of(each).values()])
        yield (
            f"no real change, {label}: changes called real",
            f"{np.mean(intervals.prod(axis=1) > 0):.1%}",
            "at most 7%",
        )


def rows():
    for part in (scenarios, clustered, changes):
        yield from part(np.random.default_rng(1))
