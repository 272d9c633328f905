"""Errors, coverage and width, as the manual defines them."""

import numpy as np
import pandas as pd

import mht_cli
from benchmarks.continuum.surveys import SETTINGS
from mht_cli.parallel.runner import Runner
from mht_cli.questionnaire.plan import Plan
from mht_cli.questionnaire.tabulation import tabulate_roster


def scores_of(trial, **settings):
    """One for each scored question. The list is the population, since the truth is the list's."""
    (found,) = tabulate_roster(trial.roster, Plan(population_size=len(trial.roster), **settings), Runner())
    for question in (each for each in found.questions if each.question in trial.truths):
        figures = [each.figure for each in question.classes]
        columns = np.array([(each.naive, each.calibrated, each.estimate, *each.interval) for each in figures]).T
        yield score(trial, question.question, question.respondents, *columns)


def is_steep(trial, **settings):
    (found,) = tabulate_roster(trial.roster, Plan(level=None, **settings), Runner())
    return any(each.code == "steep_trend" for each in found.warnings)


def scores_of_paper_method(trial, method):
    """`mht estimate`, a question at a time. Only `pooled` is told the list's size: the grid often cannot meet it."""
    roster = trial.roster
    if roster.efforts.kind == "panel":
        rows = pd.DataFrame(roster.efforts.presence.astype(int)).add_prefix("w")
        options = {"wave_columns": list(rows)}
    else:
        attempts = pd.Series(roster.efforts.values, dtype="Int64").where(roster.responded)
        rows = pd.DataFrame({"attempts": attempts, "responded": roster.responded.astype(int)})
        options = {"responded": "responded", "max_attempts": roster.efforts.most}
    if method != "pooled":
        options["list_constraint"] = "off"
    for question in (each for each in roster.questions if each.name in trial.truths):
        rows["class"] = pd.Categorical.from_codes(question.codes, question.levels).astype(object)
        classes = mht_cli.estimate(rows, method=method, missing="drop", **options).to_dict()["classes"]
        found = {each["class"]: (each["naive"], each["naive"], each["estimate"], *each["interval"]) for each in classes}
        columns = np.array([found[level] for level in question.levels]).T
        yield score(trial, question.name, (question.codes >= 0).sum(), *columns)


def score(trial, question, respondents, naive, raked, estimates, lows, highs):
    truth = trial.truths[question]
    textbook = 2 * 1.96 * np.sqrt(naive * (1 - naive) / respondents)
    return {
        "setting": trial.setting,
        "frame": trial.row[1],
        "survey": trial.survey,
        **{
            name: np.mean((each - truth) ** 2)
            for name, each in [("naive", naive), ("raking", raked), ("error", estimates)]
        },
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
