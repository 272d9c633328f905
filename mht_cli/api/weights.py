"""The input rows with their adjusted weights."""

from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager
from typing import Any, Unpack, get_args

from mht_cli.api.checks import flag, given_options
from mht_cli.api.options import Data, RosterOptions, SurveyOptions
from mht_cli.api.weighing.base import Weighing
from mht_cli.api.weighing.result import WeightedData
from mht_cli.errors import UsageError
from mht_cli.parallel.runner import Runner
from mht_cli.questionnaire.plan import Method


class WeightOptions(SurveyOptions, RosterOptions, total=False):
    cap: float | None
    replicates: int | None
    seed: int | None
    quantiles: float | Sequence[float]
    changes: bool


_ASKING_FOR_ONE_WEIGHT = ("questions", "numbers", "ratios", "frame", "frame_numbers")
_OF_ONE_QUESTION = SurveyOptions.__annotations__.keys() - RosterOptions.__annotations__.keys() - {"method"}
_OF_QUESTIONNAIRE = {
    "quantiles",
    "changes",
} | RosterOptions.__annotations__.keys() - SurveyOptions.__annotations__.keys()


def weights(
    data: Data, *, jobs: int = 1, scheduler: str | None = None, **options: Unpack[WeightOptions]
) -> WeightedData:
    """Every row with its weight, and with replicate weights if `replicates` or `replicate_weights` is given.

    With `questions`, `numbers`, `ratios` or a frame, it is the one weight of `tabulate`. Otherwise it gives the shares
    of `estimate`. `data` is a path, "-" or a data frame, and `options` are as for those functions.
    """
    with open_weighing(data, options, Runner(jobs, scheduler), held=True) as weighing:
        return WeightedData(weighing, data)


def open_weighing(
    data: Data, options: Mapping[str, Any], runner: Runner, held: bool
) -> AbstractContextManager[Weighing]:
    """`held` says whether all the rows will be in memory at once."""
    method = options.get("method")
    # Each way of weighing has its own methods, and checks them.
    given = given_options({**options, "method": None}, WeightOptions.__annotations__)
    given |= {} if method is None else {"method": method}
    asking = [flag(name) for name in _ASKING_FOR_ONE_WEIGHT if name in given]
    asking += [f"--method {method}"] * (method in get_args(Method))
    if stray := [name for name in given if name in (_OF_ONE_QUESTION if asking else _OF_QUESTIONNAIRE)]:
        raise _stray_option(flag(stray[0]), asking)
    if asking:
        from mht_cli.api.weighing.questionnaire import weigh_questionnaire

        return weigh_questionnaire(data, given, runner, held)
    from mht_cli.api.weighing.one_question import weigh_one_question

    return weigh_one_question(data, given, runner, held)


def _stray_option(stray: str, asking: list[str]) -> UsageError:
    if not asking:
        return UsageError(
            f"{stray} applies only to the one weight of a questionnaire.", "name its questions with --question."
        )
    return UsageError(
        f"{stray} is for one question under the paper's estimator, and {asking[0]} asks for the one weight of a "
        "questionnaire.",
        "give that column as --question." if stray == "--class" else "drop one of them.",
    )
