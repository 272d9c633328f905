"""The options that belong to a nonresponse bias analysis, checked and matched to the file's figures."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypedDict, get_args

import numpy as np

from mht_cli.api.checks import check_choice
from mht_cli.api.options import Names
from mht_cli.errors import UsageError
from mht_cli.fieldwork.response.correction import EligibilityBy, FigureName
from mht_cli.labels import label_key
from mht_cli.sampling.roster import Roster
from mht_cli.wording import listed, quoted

_MOST_MULTIPLES = 20


class ResponseOptions(TypedDict, total=False):
    eligibility_by: EligibilityBy | None
    benchmarks: Names
    """Each is COL=LEVEL:SHARE or COL:MEAN, with :ERROR after it if it has a standard error."""
    move: float | str | Sequence[float | str] | None
    """A fraction for every figure, or COL=AMOUNT for one variable, in its own units."""
    multiples: float | Sequence[float]
    stepwise: bool


@dataclass(frozen=True)
class Asked:
    """Checked as far as it can be without the file."""

    settled: Mapping[str, Any]
    benchmarks: Sequence[str]
    moves: Mapping[str, float]

    @classmethod
    def of(cls, own: Mapping[str, Any], others: Mapping[str, Any]) -> "Asked":
        settled: dict[str, Any] = {"stepwise": bool(own.get("stepwise"))}
        if (by := own.get("eligibility_by")) is not None:
            check_choice("eligibility_by", by, get_args(EligibilityBy))
            if not others.get("status") or others.get("eligibility") is not None:
                raise UsageError("--eligibility-by applies with --status, and without --eligibility.", "drop it.")
            settled["eligibility_by"] = by
        if settled["stepwise"] and not (others.get("frame") or others.get("frame_numbers")):
            raise UsageError("--stepwise cannot apply without --frame.", "name the frame's columns, or drop it.")
        has_figures = any(others.get(name) for name in ("questions", "numbers", "ratios"))
        for name, flag in (("benchmarks", "--benchmark"), ("move", "--move"), ("multiples", "--multiple")):
            if _each(own.get(name)) and not has_figures:
                raise UsageError(f"{flag} cannot apply without a figure.", "pass --question, --number or --ratio.")
        if multiples := _multiples(own.get("multiples")):
            settled["multiples"] = multiples
        moves = dict(map(_move, _each(own.get("move"))))
        if "" in moves:
            settled["move"] = moves.pop("")
        return cls(settled, _each(own.get("benchmarks")), moves)

    @property
    def settings(self) -> dict[str, Any]:
        """For the record."""
        moves = [f"{name}={amount:.15g}" for name, amount in self.moves.items()]
        given = {**self.settled, "benchmarks": list(self.benchmarks), "moves": moves}
        return {name: value for name, value in given.items() if value}

    def for_roster(self, roster: Roster) -> dict[str, Any]:
        """The fields of a `Request`."""
        figures = dict(_figures(roster))
        variables = {label_key(variable): variable for variable, _ in figures}
        for name, amount in self.moves.items():
            if (variable := variables.get(label_key(name))) is None:
                raise UsageError(
                    f"--move names {quoted(name)}, which is not analysed.",
                    f"name one of {listed([*variables.values()])}.",
                )
            if amount >= 1 and (variable, None) not in figures:
                raise UsageError(f"--move for {variable} is {amount:g}.", "give a fraction: 0.02 is two points.")
        return {
            **self.settled,
            "moves": {variables[label_key(name)]: amount for name, amount in self.moves.items()},
            "benchmarks": dict(_benchmark(str(text), figures) for text in self.benchmarks),
        }


def _each(given: Any) -> list[Any]:
    return [] if given is None else list(given) if isinstance(given, list | tuple | np.ndarray) else [given]


def _number(text: object) -> float:
    try:
        value = float(str(text))
    except ValueError:
        return math.nan
    return value if math.isfinite(value) else math.nan


def _multiples(given: Any) -> tuple[float, ...]:
    for each in _each(given):
        if not 0 <= _number(each) <= 1000:
            raise UsageError(f"--multiple is {each!r}.", "give a factor from 0 to 1,000, such as 0.8.")
    if len(multiples := sorted(set(map(_number, _each(given))))) > _MOST_MULTIPLES:
        raise UsageError(f"{len(multiples)} multiples are asked for.", f"ask for {_MOST_MULTIPLES} or fewer.")
    return tuple(multiples)


def _move(given: object) -> tuple[str, float]:
    name, _, text = str(given).rpartition("=")
    if not 0 < (amount := _number(text)) < (1e50 if name else 1):
        raise UsageError(
            f"--move is {given!r}.", "give a fraction, as 0.02 for two points; or COL=AMOUNT, as in income=500."
        )
    return name, amount


def _figures(roster: Roster) -> Iterator[tuple[FigureName, str]]:
    """Each with its name on the command line."""
    for question in roster.questions:
        yield from (((question.name, level), f"{question.name}={level}") for level in question.levels)
    for name in (*(each.name for each in roster.numbers), *(each.name for each in roster.ratios)):
        yield (name, None), name


def _benchmark(text: str, figures: Mapping[FigureName, str]) -> tuple[FigureName, tuple[float, float]]:
    """A level may hold a colon, so the name is whichever start of the text is a figure's."""
    by_key = {label_key(name): figure for figure, name in figures.items()}
    for numbers in (1, 2):
        name, *rest = text.rsplit(":", numbers)
        if rest and (figure := by_key.get(label_key(name))):
            value, error, *_ = *map(_number, rest), 0.0
            is_share = figure[1] is not None
            if math.isnan(value) or not error >= 0 or (is_share and not (0 <= value <= 1 and error < 1)):
                raise UsageError(
                    f"--benchmark is {quoted(text)}.",
                    "write its value, and any standard error, with a point for decimals. A share is a fraction: 0.61.",
                )
            return figure, (value, error)
    raise UsageError(
        f"--benchmark {quoted(text)} names no figure of this analysis.",
        f"write NAME:VALUE or NAME:VALUE:ERROR, where the name is one of {listed(list(figures.values()))}.",
    )
