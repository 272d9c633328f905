"""`python -m benchmarks.continuum FOLDER [METHOD ...]` scores methods on real surveys; `surveys` describes the folder.

For `continuum`, the default, it prints the constants that all the surveys give, and then scores each survey with
constants fitted without it and without any survey that shares its people.
"""

import sys
from pathlib import Path

from benchmarks.continuum.fitting import Observed, fit
from benchmarks.continuum.scoring import is_steep, scores_of, scores_of_paper_method, summary
from benchmarks.continuum.surveys import trials_in


def left_out_scores(trials):
    observed = [Observed(trial) for trial in trials]
    print(fit(observed), flush=True)
    steep = 0
    for family in sorted({trial.family for trial in trials}):
        constants = fit([each for each in observed if each.trial.family != family])
        for trial in (trial for trial in trials if trial.family == family):
            yield from scores_of(trial, constants=constants)
            steep += is_steep(trial, constants=constants)
    print(f"steep_trend came with {steep} of {len(trials)} runs.")


def scores(trials, method):
    if method == "continuum":
        return list(left_out_scores(trials))
    if method == "calibration":
        return [each for trial in trials for each in scores_of(trial, method=method)]
    return [each for trial in trials if not trial.roster.frame for each in scores_of_paper_method(trial, method)]


if len(sys.argv) < 2 or not (trials := list(trials_in(Path(sys.argv[1])))):
    raise SystemExit(__doc__)
for method in sys.argv[2:] or ["continuum"]:
    table = summary(scores(trials, method)).astype(float)
    table.loc[("mean", ""), :] = table.mean()
    print(f"{method}\n{table.round(3).to_string()}\n", flush=True)
