"""Errors, coverage and width, as the manual defines them."""

import numpy as np
import pandas as pd

from benchmarks.continuum.surveys import SETTINGS
from mht_cli.parallel.runner import Runner
from mht_cli.questionnaire.plan import Plan
from mht_cli.questionnaire.tabulation import tabulate_roster


def scores_of(trial, **settings):
    """One for each scored question. The list is the population, since the truth is the list's."""
    (found,) = tabulate_roster(trial.roster, Plan(population_size=len(trial.roster), **settings), Runner())
    steep = any(each.code == "steep_trend" for each in found.warnings)
    for question in (each for each in found.questions if each.question in trial.truths):
        figures = [each.figure for each in question.classes]
        columns = np.array([(each.naive, each.calibrated, each.estimate, *each.interval) for each in figures]).T
        yield score(trial, question.question, question.respondents, *columns) | {"steep": steep}


def score(trial, question, respondents, naive, raked, estimates, lows, highs):
    truth = trial.truths[question]
    textbook = 2 * 1.96 * np.sqrt(naive * (1 - naive) / respondents)
    return {
        "setting": trial.setting,
        "frame": trial.row[1],
        "survey": trial.survey,
        **{name: np.mean((each - truth) ** 2) for name, each in [("naive", naive), ("raking", raked), ("error", estimates)]},
        "coverage": np.mean((lows <= truth) & (truth <= highs)),
        "width": np.mean((highs - lows) / textbook),
    }


def by_survey(scores):
    table = pd.DataFrame(scores).groupby(["setting", "frame", "survey"]).mean()
    over_naive = {name: np.sqrt(table[name] / table.naive) for name in ("raking", "error")}
    return table.assign(**over_naive, worst=np.sqrt(table.error / table.raking)).drop(columns="naive")


def summary(scores):
    surveys = by_survey(scores)
    rows = surveys.groupby(["setting", "frame"])
    errors = np.exp(np.log(surveys[["raking", "error"]]).groupby(["setting", "frame"]).mean())
    table = rows.mean().assign(**errors, worst=rows.worst.max(), surveys=rows.size())
    return table.loc[[each for each in SETTINGS if each in table.index.levels[0]]]
