"""Whether a panel's waves are alike.

If each wave is answered with a person's own fixed chance then, given how many waves they answered, every choice of
waves is as likely as any other. Each test here looks for one departure from that.
"""

from collections.abc import Iterator

import numpy as np

from mht_cli.arrays import Bools, Floats
from mht_cli.deconvolution.analysis import Analysis
from mht_cli.deconvolution.diagnostics.finding import Finding, use_tabulate
from mht_cli.deconvolution.diagnostics.misfit import LEVEL
from mht_cli.deconvolution.tails import chi_square_above, normal_below
from mht_cli.sampling.tally import Tally

_LEAST_INFORMATION = 10


def waves_not_exchangeable(analysis: Analysis) -> Iterator[Finding]:
    tally = analysis.tally
    if tally.presence is None or tally.presence.shape[1] < 2:
        return
    presence, units = tally.presence, tally.units / analysis.design_effect.largest
    rates = ", ".join(f"{rate:.0%}" for rate in np.average(presence, axis=0, weights=units))
    p_values = {
        f"the response rate changes from wave to wave ({rates})": chi_square_above(
            _cochran(presence, units), len(presence.T) - 1
        ),
        "people who miss a wave tend to stay away, as dropouts do": _streaks(presence, units),
        "the classes answered different waves": _class_by_wave(tally, presence[:, :-1], units),
    }
    if found := [sign for sign, p_value in p_values.items() if p_value < LEVEL / len(p_values)]:
        yield Finding(
            "waves_not_exchangeable",
            f"The waves are not alike: {'; '.join(found)}. The number of waves answered then does not measure the "
            "chance of answering this one, and this correction can go the wrong way under any --method.",
            course=use_tabulate(analysis.model),
            explains=("model_misfit", "unexplained_nonresponse", "mass_at_floor", "weak_evidence"),
        )


def _cochran(presence: Bools, units: Floats) -> float:
    """Cochran's Q for equal response rates."""
    waves, answered = presence.shape[1], presence.sum(axis=1)
    information = float(units @ (answered * (waves - answered)))
    if information < _LEAST_INFORMATION:
        return 0.0
    return float(waves**2 * (waves - 1) * np.var(units @ presence) / information)


def _streaks(presence: Bools, units: Floats) -> float:
    """The p-value of Wald and Wolfowitz's test, against too few changes between answering and not."""
    waves, answered = presence.shape[1], presence.sum(axis=1)
    changes = (presence[:, 1:] != presence[:, :-1]).sum(axis=1)
    expected = 2 * answered * (waves - answered) / waves
    variance = float(units @ (expected * (expected - 1))) / (waves - 1)
    return normal_below(units @ (changes - expected) / np.sqrt(variance)) if variance >= 1 else 1.0


def _class_by_wave(tally: Tally, earlier: Bools, units: Floats) -> float:
    """Only current respondents have a class, so this compares their earlier waves."""
    classes = [tally.classes.codes == code for code in np.unique(tally.classes.codes[tally.responded])]
    degrees = (len(classes) - 1) * (earlier.shape[1] - 1)
    if degrees < 1:
        return 1.0
    apart = sum(_cochran(earlier[members], units[members]) for members in classes)
    return chi_square_above(max(apart - _cochran(earlier[tally.responded], units[tally.responded]), 0), degrees)
