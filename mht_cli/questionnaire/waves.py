"""Questions whose classes were in a panel at different times, which the number of waves answered cannot show."""

from collections.abc import Iterator

import numpy as np

from mht_cli.questionnaire.groups import Group
from mht_cli.sampling.variance import sums_by

_LARGE_GAP = 0.15
"""Between a class's presence at two earlier waves, beyond the gap that everybody shows."""
_NOISE = 2.0
"""About three standard errors of that gap, for one respondent."""


def tied_to_waves(group: Group) -> Iterator[str]:
    roster = group.roster
    if roster.efforts is None or roster.efforts.presence is None or roster.efforts.most < 3:
        return
    earlier = roster.efforts.presence[group.respondents, :-1].T.astype(float)
    earlier -= np.average(earlier, axis=1, weights=group.units)[:, None]
    parts = np.vstack([earlier * group.units, group.units])
    known = {each.name for each in (*roster.frame, *roster.covariates)}
    for question in (each for each in roster.questions if each.name not in known):
        sums = sums_by(question.codes[group.respondents].astype(np.int64) + 1, parts, len(question.levels) + 1)[:, 1:]
        sizes = np.maximum(sums[-1], 1)
        if (np.ptp(sums[:-1], axis=0) / sizes > _LARGE_GAP + _NOISE / np.sqrt(sizes)).any():
            yield question.name
