"""A simulation's results as tables for the terminal."""

from collections.abc import Iterator, Sequence

from mht_cli.output.terminal import Block, share, table, whole
from mht_cli.simulation.results import SampleSummary, TrialSummary
from mht_cli.simulation.study import Study
from mht_cli.wording import counted

Row = dict[str, str]

_MAY_BE_SHARED = ("alpha", "attempts", "waves", "list", "class", "truth")


def study_blocks(summaries: Sequence[TrialSummary], study: Study) -> Iterator[Block]:
    yield f"{counted(study.replicates, 'sample')} of each trial; list constraint {study.list_constraint}"
    yield ""
    # Only the efforts differ within a table, which keeps it within 80 columns.
    groups: dict[tuple[str, float | None, int], list[TrialSummary]] = {}
    for summary in summaries:
        groups.setdefault((summary.scenario, summary.alpha, summary.list_size), []).append(summary)
    for (scenario, _, _), trials in groups.items():
        yield from _table(scenario, "accuracy", [row for each in trials for row in _accuracy(each)])
        if study.level is not None:
            title = f"{100 * study.level:g}% intervals, and how often the fit test fails at the 1% level"
            yield from _table(scenario, title, [row for each in trials for row in _coverage(each, study.methods)])
        yield from _table(scenario, "mean fieldwork", [row for each in trials for row in _fieldwork(each)])
    yield "s.e. is the Monte Carlo standard error. The oracle knows each respondent's probability of responding."


def sample_blocks(summary: SampleSummary) -> Iterator[Block]:
    trial = ", ".join(f"{name} {value}" for name, value in _trial(summary).items() if value)
    rows = [(each.label, share(each.share), whole(each.respondents)) for each in summary.classes]
    title = f"{counted(summary.rows, 'row')} from {summary.scenario}: {trial}"
    yield from table(title, ("class", "true share", "respondents"), rows)


def _table(scenario: str, subject: str, rows: Sequence[Row]) -> list[Block]:
    """To save width, a column with nothing in it is left out, and what all the trials share moves to the title."""
    keys = dict.fromkeys(key for row in rows for key in row)
    values = {key: {row[key] for row in rows if key in row} for key in keys}
    shared = {key: min(values[key]) for key in keys if key in _MAY_BE_SHARED and len(values[key]) == 1}
    headings = [key for key in keys if any(values[key]) and key not in shared]
    title = ", ".join([scenario, *(f"{key} {value}" for key, value in shared.items() if value)]) + f": {subject}"
    labels = max((at for at, key in enumerate(headings, 1) if key in ("class", "estimator", "method")), default=1)
    cells = [[row.get(heading, "") for heading in headings] for row in rows]
    return table(title, [heading.partition("_")[0] for heading in headings], cells, labels)


def _trial(summary: TrialSummary | SampleSummary) -> Row:
    return {
        "alpha": "" if summary.alpha is None else f"{summary.alpha:g}",
        "attempts": whole(summary.max_attempts),
        "waves": whole(summary.waves),
        "list": whole(summary.list_size),
    }


def _shown_classes(summary: TrialSummary) -> list[int]:
    """Of two classes, the second's figures would only mirror the first's."""
    focus = summary.estimators["naive"].label
    return [code for code, each in enumerate(summary.classes) if len(summary.classes) > 2 or each.label == focus]


def _accuracy(summary: TrialSummary) -> Iterator[Row]:
    lead = _trial(summary)
    for code in _shown_classes(summary):
        lead |= {"class": summary.classes[code].label, "truth": share(summary.classes[code].share)}
        for name, estimator in summary.estimators.items():
            figures = estimator.classes[code]
            yield lead | {
                "estimator": name,
                "mean": share(figures.mean),
                "bias": "" if figures.bias is None else f"{figures.bias:+z.4f}",
                "s.e._mean": share(figures.mean_monte_carlo_error),
                "rmse": share(figures.rmse),
                "s.e._rmse": share(figures.rmse_monte_carlo_error),
                "failed": whole(estimator.failures or None),
            }
            lead = {}


def _coverage(summary: TrialSummary, methods: Sequence[str]) -> Iterator[Row]:
    lead = _trial(summary)
    for code in _shown_classes(summary):
        lead |= {"class": summary.classes[code].label}
        for name in methods:
            estimator = summary.estimators[name]
            yield lead | {
                "method": name,
                "coverage": _percent(estimator.classes[code].coverage),
                "mean width": share(estimator.classes[code].mean_width),
                "misfit": _percent(estimator.misfit_rate),
                "failed": whole(estimator.interval_failures or None),
            }
            lead = {}


def _fieldwork(summary: TrialSummary) -> Iterator[Row]:
    lead, spent = _trial(summary), whole(summary.mean_attempts)
    for each in summary.classes:
        yield lead | {"class": each.label, "respondents": whole(each.mean_respondents), "attempts spent": spent}
        lead, spent = {}, ""


def _percent(rate: float | None) -> str:
    return "" if rate is None else f"{rate:.1%}"
