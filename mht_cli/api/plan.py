"""Open a questionnaire as its options describe it, with the plan of its analysis."""

import math
import numbers
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any, cast, get_args

import numpy as np

from mht_cli.api.checks import check_choice, check_level, check_whole_number
from mht_cli.api.options import Data, RosterOptions
from mht_cli.api.roster import OpenRoster, open_roster
from mht_cli.errors import UsageError
from mht_cli.questionnaire.plan import Method, Plan
from mht_cli.sampling.seeds import draw_seed

MOST_REPLICATES = 10_000
MOST_QUANTILES = 100


class PlanOptions(RosterOptions, total=False):
    method: Method | None
    cap: float | None
    quantiles: float | Sequence[float]
    """Those to give beside the median."""
    level: float | None
    """None leaves out the standard errors and the intervals."""
    changes: bool
    replicates: int | None
    seed: int | None


_OWN = PlanOptions.__annotations__.keys() - RosterOptions.__annotations__.keys()


@dataclass(frozen=True)
class Questionnaire:
    opened: OpenRoster
    plan: Plan
    notes: tuple[str, ...]
    """About the files and the options."""

    def record(self) -> dict[str, Any]:
        """What is needed to repeat the analysis."""
        settings = {name: getattr(self.plan, name) for name in sorted(_OWN)}
        return self.opened.record(settings | {"seed": self.plan.seed if self.plan.replicates else None})


@contextmanager
def open_questionnaire(data: Data, options: PlanOptions) -> Iterator[Questionnaire]:
    """The options are checked before any file is read."""
    plan = _plan(options)
    unused_seed = options.get("seed") is not None and not plan.replicates
    notes = ["--seed was not needed: without --replicates, nothing is random."] * unused_seed
    with open_roster(data, cast(RosterOptions, {k: v for k, v in options.items() if k not in _OWN})) as opened:
        if plan.changes:
            opened = _in_time_order(opened)
        known = replace(
            plan,
            margins=opened.margins,
            list_size=opened.list_size,
            population_size=opened.population_size,
            single_psu=opened.single_psu,
        )
        yield Questionnaire(opened, known, (*opened.notes, *notes))


def _in_time_order(opened: OpenRoster) -> OpenRoster:
    """Changes run along the last --by column."""
    from mht_cli.reading.roster.periods import in_time_order

    *others, last = opened.roster.groups
    periods, notes = in_time_order(last, opened.codebooks[last.name])
    return replace(opened, roster=replace(opened.roster, groups=(*others, periods)), notes=(*opened.notes, *notes))


def _plan(options: Mapping[str, Any]) -> Plan:
    level, cap, replicates, seed = options.get("level", 0.95), *map(options.get, ("cap", "replicates", "seed"))
    if level is not None:
        check_level(level)
    if cap is not None and not (isinstance(cap, numbers.Real) and 1 <= float(cap) < math.inf):
        raise UsageError(f"--cap is {cap!r}.", "give the largest factor on a design weight, 1 or more.")
    check_whole_number("replicates", replicates, 2, MOST_REPLICATES)
    check_whole_number("seed", seed, 0)
    if replicates and options.get("replicate_weights"):
        raise UsageError("--replicates cannot apply with --replicate-weights, the file's own.", "drop one of them.")
    if options.get("changes") and not options.get("by"):
        raise UsageError("--changes cannot apply without --by.", "name the column of periods, as in --by month.")
    return Plan(
        method=_method(options),
        cap=None if cap is None else float(cap),
        quantiles=_quantiles(options),
        level=None if level is None else float(level),
        changes=bool(options.get("changes")),
        replicates=replicates and int(replicates),
        seed=int(seed) if seed is not None else draw_seed() if replicates else 0,
    )


def _method(options: Mapping[str, Any]) -> Method:
    method = "continuum" if options.get("method") is None else options["method"]
    if method not in get_args(Method) and _is_of_one_question(method):
        raise UsageError(
            f"--method {method} corrects one question at a time.",
            f"choose continuum or calibration; or use `mht estimate --method {method} --class COL`.",
        )
    check_choice("method", method, get_args(Method))
    if method == "continuum" and all(options.get(name) is None for name in ("max_attempts", "waves", "wave_columns")):
        raise UsageError(
            "the kind of effort is not given.",
            "pass --max-attempts M0, the most attempts that fieldwork allowed; or, for a panel, --waves W or "
            "--wave-columns. If no efforts were recorded, pass --method calibration.",
        )
    return cast(Method, method)


def _is_of_one_question(method: object) -> bool:
    from mht_cli.deconvolution.methods import METHODS

    return isinstance(method, str) and method in METHODS


def _quantiles(options: Mapping[str, Any]) -> tuple[float, ...]:
    asked = [] if options.get("quantiles") is None else np.atleast_1d(options["quantiles"]).tolist()
    for each in asked:
        if not (isinstance(each, float) and 0 < each < 1):
            raise UsageError(f"--quantile is {each!r}.", "give a fraction between 0 and 1, such as 0.9.")
    if len(asked) > MOST_QUANTILES:
        raise UsageError(f"{len(asked):,} quantiles are asked for.", f"ask for {MOST_QUANTILES} or fewer.")
    if asked and not options.get("numbers"):
        raise UsageError("--quantile cannot apply without --number.", "name a column of numbers, or drop it.")
    return tuple(sorted({0.5, *asked}))
