"""Trials on real surveys whose nonrespondents' answers are known from an earlier interview.

The folder holds calls/*.csv, with `attempts` and `responded`, and panels/*.csv, with waves `w1`, `w2` and so on. The
other columns are questions, but for `weight` and those that start with `num_`.
"""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from mht_cli.sampling.factor import Factor
from mht_cli.sampling.roster import Efforts, Roster

SETTINGS = ("final", "short", "late", "panel")
_FRAME = r"sex|age(_group|_\d+)?|birth_year|education|schooling|grade_\d+|region"
_SHARING_PEOPLE = (r"anes_199[012].*", r"anes_200[46].*", r"ces_2019.*")
_STOPS = (0.5, 0.7, 0.85)
"""The parts of the interviews after which fieldwork is cut short."""
_LEAST_ANSWERED = 0.8


@dataclass(frozen=True)
class Trial:
    survey: str
    setting: str
    roster: Roster
    truths: dict
    """For each question that is scored, its shares on the list."""

    @property
    def family(self):
        """Surveys that share people are left out of a fit together."""
        return next((each for each in _SHARING_PEOPLE if re.fullmatch(each, self.survey)), self.survey)

    @property
    def row(self):
        return self.setting, bool(self.roster.frame)


def trials_in(folder):
    for path in sorted(folder.glob("*/*.csv")):
        table = pd.read_csv(path, dtype=str, keep_default_na=False, na_values=[""])
        waves = table.filter(regex=r"^w\d+$")
        answers = table.drop(columns=[*waves, "attempts", "responded", "weight"], errors="ignore")
        answers = answers.loc[:, ~answers.columns.str.startswith("num_")]
        known = [name for name in answers if re.fullmatch(_FRAME, name)]
        for setting, efforts in _panels(waves) if len(waves.columns) else _fieldworks(table):
            for frame in ([], known):
                yield _trial(path.stem, setting, efforts, answers.drop(columns=frame), answers[frame])


def _panels(waves):
    presence = waves.eq("1").to_numpy()
    windows = [presence] if presence.shape[1] <= 4 else [presence[:, :4], presence[:, -4:], presence]
    return [("panel", Efforts("panel", each.shape[1], each.sum(axis=1) * each[:, -1], each)) for each in windows]


def _fieldworks(table):
    attempts = pd.to_numeric(table.attempts).where(table.responded.eq("1"), 0).fillna(0).to_numpy(int)
    interviews = attempts[attempts > 0]
    has_refusers = len(interviews) < 0.97 * len(attempts)
    done_by = np.cumsum(np.bincount(interviews)) / len(interviews)
    stops = sorted({2 + int(np.argmin(np.abs(done_by[2:] - part))) for part in _STOPS})
    ends = [("short" if has_refusers else "late", stop) for stop in stops if done_by[stop] < 0.96]
    if has_refusers:
        ends.append(("final", min(int(np.quantile(interviews, 0.995)), 30)))
    return [(setting, Efforts("attempts", stop, attempts * (attempts <= stop))) for setting, stop in ends]


def _trial(survey, setting, efforts, answers, frame):
    responded, size = efforts.values > 0, len(answers)
    questions = tuple(_factor(column.where(responded)) for _, column in answers.items())
    truths = {
        question.name: column.value_counts(normalize=True)[list(question.levels)].to_numpy()
        for question, (_, column) in zip(questions, answers.items(), strict=True)
        if 1 < len(question.levels) == column.nunique()
        and min(column[responded].notna().mean(), column[~responded].notna().mean()) >= _LEAST_ANSWERED
    }
    roster = Roster(
        np.arange(size),
        responded,
        np.ones(size),
        np.ones(size),
        whole_list=True,
        efforts=efforts,
        questions=questions,
        frame=tuple(_factor(column.fillna("unknown")) for _, column in frame.items()),
    )
    return Trial(survey, setting, roster, truths)


def _factor(column):
    codes, levels = pd.factorize(column, sort=True)
    return Factor(column.name, tuple(levels), codes)
