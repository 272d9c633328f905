"""Nonrespondents in a file that was read as respondents alone. Blank answers are allowed, so nothing else tells."""

from collections.abc import Iterator

import numpy as np

from mht_cli.notice import Notice
from mht_cli.reading.columns.effort import IF_NONRESPONDENTS
from mht_cli.sampling.factor import NOT_RECORDED
from mht_cli.sampling.roster import Roster

_FEWEST = 20
_LARGE_PART = 0.02
_MORE_OFTEN = 0.25


def unanswered_warnings(roster: Roster) -> Iterator[Notice]:
    """Questions may have been skipped by design, but those rows would not pile up at the last attempt."""
    measures = [*roster.numbers, *(ratio.top for ratio in roster.ratios)]
    efforts = roster.efforts
    if roster.whole_list or not (efforts and efforts.kind == "attempts" and (roster.questions or measures)):
        return
    blank = roster.responded.copy()
    for question in roster.questions:
        blank &= question.codes == NOT_RECORDED
    for measure in measures:
        blank &= np.isnan(measure.values)
    units, everyone = roster.units[blank].sum(), roster.units[roster.responded].sum()
    if not max(_FEWEST, _LARGE_PART * everyone) <= units < everyone:
        return
    at_most = roster.units * (efforts.values == efforts.most)
    if at_most[blank].sum() / units - at_most[~blank].sum() / (everyone - units) > _MORE_OFTEN:
        yield Notice(
            "respondents_without_answers",
            f"{units:,.0f} units, {units / everyone:.0%} of those counted as respondents, have no answer, and many of "
            f"them took the most attempts. {IF_NONRESPONDENTS[0].upper()}{IF_NONRESPONDENTS[1:]}",
        )
