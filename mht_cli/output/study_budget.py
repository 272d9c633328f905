"""The ways to spend a budget, as a table for the terminal."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from mht_cli.output.terminal import Block, share, table, whole
from mht_cli.simulation.budget import Budget, Choice
from mht_cli.simulation.study import Study
from mht_cli.wording import counted


def budget_blocks(choices: Sequence[Choice], budget: Budget, study: Study) -> Iterator[Block]:
    prices = {"an attempt": budget.per_attempt, "a case": budget.per_case, "an interview": budget.per_interview}
    costs = ", ".join(f"{price:,.10g} {what}" for what, price in prices.items() if price)
    yield f"A budget of {budget.total:,.12g}, at {costs}"
    yield ""
    for (scenario, alpha), group in groupby(choices, key=lambda choice: (choice.scenario, choice.alpha)):
        yield from _scenario(scenario + ("" if alpha is None else f", alpha {alpha:g}"), list(group), study.methods)
    yield (
        f"The errors are root mean squared errors over {counted(study.replicates, 'sample')}. "
        '"as good" is within their Monte Carlo error of the best.'
    )


def _scenario(name: str, choices: Sequence[Choice], methods: Sequence[str]) -> Iterator[Block]:
    efforts = [heading for heading, cells in _efforts(choices).items() if any(cells)]
    columns = {heading: _efforts(choices)[heading] for heading in efforts} | {
        "list": [whole(each.list_size) for each in choices],
        "respondents": [whole(each.respondents) for each in choices],
        "naive error": [share(each.naive_rmse) for each in choices],
        f"{methods[0] if len(methods) == 1 else 'least'} error": [share(each.rmse) or "failed" for each in choices],
        **({"method": [each.method for each in choices]} if len(methods) > 1 else {}),
        "": ["best" if each.best else "as good" if each.near_best else "" for each in choices],
    }
    yield from table(f"{name}: the share of {choices[0].label}", list(columns), zip(*columns.values(), strict=True), 0)
    yield _verdict(choices)
    yield ""


def _efforts(choices: Sequence[Choice]) -> dict[str, list[str]]:
    return {
        "attempts": [whole(each.max_attempts) for each in choices],
        "waves": [whole(each.waves) for each in choices],
    }


def _verdict(choices: Sequence[Choice]) -> str:
    best = next((each for each in choices if each.best), None)
    if best is None:
        return "No choice gave an estimate often enough. The lists may be too short."
    effort = f"up to {counted(best.max_attempts, 'attempt')}" if best.max_attempts else counted(best.waves or 0, "wave")
    verdict = f"Best: a list of {best.list_size:,} with {effort}."
    if len(choices) > 1 and best.max_attempts == max(each.max_attempts or 0 for each in choices):
        verdict += " That is the most that was tried; --max-attempts tries more."
    naive = min(choices, key=lambda each: float("inf") if each.naive_rmse is None else each.naive_rmse)
    if naive.naive_rmse is not None and best.rmse is not None and naive.naive_rmse < 0.9 * best.rmse:
        verdict += f" Here the naive share does better still, with a list of {naive.list_size:,}."
    return verdict
