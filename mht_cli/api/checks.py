"""Refuse options that have no meaning, alone or together, before any file is read."""

import math
import numbers
import os
from collections.abc import Collection, Iterable, Mapping
from typing import Any

import numpy as np

from mht_cli.api.options import Names, RosterOptions, SurveyOptions
from mht_cli.errors import UsageError
from mht_cli.limits import MAX_EFFORT, MAX_POPULATION, MAX_UNITS

REPLICATE_TYPES = ("jackknife", "jk1", "jk2", "jkn", "brr", "fay", "bootstrap", "sdr")

_CHOICES: dict[str, Collection[str]] = {
    "missing": ("error", "drop"),
    "over_max": ("error", "nonresponse"),
    "list_constraint": ("equal", "at-most", "off"),
    "single_psu": ("error", "certainty", "collapse"),
    "decimal": ("point", "comma"),
    "partials": ("respondent", "nonrespondent"),
    "replicate_type": REPLICATE_TYPES,
}
_COMMA_SEPARATED = ("na_values", "wave_columns")
_TEXTS = (
    *("class_column", "attempts", "responses", "responded", "status", "count", "weight", "stratum", "psu"),
    *("id_column", "grid"),
)
_LISTS_OF_TEXTS = (
    *("questions", "numbers", "ratios", "frame", "frame_numbers", "domains", "replicate_weights"),
    *("by", "split", "calibrate"),
)
_FLAGS = {
    "class_column": "--class",
    "id_column": "--id",
    "questions": "--question",
    "numbers": "--number",
    "ratios": "--ratio",
    "frame_numbers": "--frame-number",
    "domains": "--domain",
}
_EFFORTS = ("max_attempts", "waves", "wave_columns")
_WHOLE_LIST = ("responded", "status", "wave_columns")
_SAMPLE_NEEDS = {"single_psu": "stratum"} | dict.fromkeys(("outcomes", "eligibility", "partials"), "status")
_ROSTER_NEEDS = {
    "attempts": "max_attempts",
    "over_max": "max_attempts",
    "responses": "waves",
    "replicate_weights": "weight",
} | dict.fromkeys(("replicate_type", "replicate_scale", "fay"), "replicate_weights")
_FOR_FITTING = (
    *("max_attempts", "attempts", "waves", "responses", "wave_columns", "over_max"),
    *("list_constraint", "split", "calibrate", "margins", "method", "grid", "solver"),
)
_CONFLICTS = (
    (("model",), _FOR_FITTING, "the model file settles how the inflations were fitted"),
    (("max_attempts", "attempts", "over_max"), ("waves", "responses", "wave_columns"), "effort is attempts or waves"),
    (("wave_columns",), ("responses", "responded"), "the wave columns already say who answered, and how often"),
    (("responded",), ("status",), "each says who responded"),
    (_WHOLE_LIST, ("list_size",), "the file is then the whole list, which gives its size"),
    (("by",), ("list_size",), "each group has its own list, which --responded can give"),
)


def flag(name: str) -> str:
    return _FLAGS.get(name) or "--" + name.replace("_", "-")


def names(given: Names | None) -> tuple[str, ...]:
    return (given,) if isinstance(given, str) else tuple(given or ())


def _tidy(name: str, value: Any) -> Any:
    """NumPy's numbers as Python's, and lists of texts in one form; a value of the wrong kind is refused."""
    if isinstance(value, np.generic):
        return value.item()
    if name in _COMMA_SEPARATED:
        return [str(part).strip() for part in (value if isinstance(value, list | tuple) else str(value).split(","))]
    if name in _LISTS_OF_TEXTS and not isinstance(value, str):
        # A data frame's columns come as an index, and may be numbers.
        return [str(each) for each in value] if isinstance(value, Iterable) else [str(value)]
    if name in _TEXTS and not isinstance(value, str):
        raise UsageError(f"{flag(name)} is a {type(value).__name__}.", "give it as text, as on the command line.")
    if name == "model" and not isinstance(value, str | os.PathLike):
        raise UsageError(f"--model is a {type(value).__name__}.", "save the fit, and give the file's path.")
    return value


def given_options(options: Mapping[str, Any], known: Collection[str]) -> dict[str, Any]:
    """The options that were set, each checked if it is one of a few choices."""
    if unknown := [name for name in options if name not in known]:
        raise UsageError(f"there is no option {unknown[0]!r}.", f"the shared ones are {', '.join(known)}.")
    given = {
        name: _tidy(name, value)
        for name, value in options.items()
        if value is not None and value is not False and not (isinstance(value, list | tuple) and not value)
    }
    for name, value in given.items():
        if choices := _choices(name):
            check_choice(name, value, choices)
        if isinstance(value, str) and not value:
            raise UsageError(f"{flag(name)} is empty.", "give it a value, or leave it out.")
    return given


def _choices(name: str) -> Collection[str]:
    if name not in ("method", "solver"):
        return _CHOICES.get(name, ())
    # A questionnaire is read without loading the paper's estimator.
    from mht_cli.deconvolution.methods import METHODS
    from mht_cli.deconvolution.qp import SOLVERS

    return METHODS if name == "method" else SOLVERS


def check_choice(name: str, value: object, choices: Collection[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise UsageError(f"{flag(name)} is {value!r}.", f"choose from {', '.join(choices)}.")


def check_whole_number(name: str, value: object, least: int, most: float = math.inf) -> None:
    if value is not None and not (isinstance(value, numbers.Integral) and least <= int(value) <= most):
        allowed = f"from {least} to {most:,}" if math.isfinite(most) else f"of {least} or more"
        raise UsageError(f"{flag(name)} is {value!r}.", f"give a whole number {allowed}.")


def check_level(level: float) -> None:
    if not 0.5 <= level <= 0.9999:
        raise UsageError(f"--level is {level!r}.", "give a fraction from 0.5 to 0.9999, such as 0.95.")


def check_survey_options(options: SurveyOptions) -> dict[str, Any]:
    """Returns the options that were set."""
    from mht_cli.deconvolution.methods import METHODS

    given = given_options(options, SurveyOptions.__annotations__)
    _check_sample(given)
    if not given.keys() & {"model", *_EFFORTS}:
        raise UsageError(
            "the kind of effort is not given.",
            "pass --max-attempts M0, the most attempts that fieldwork allowed; or, for a panel, --waves W or "
            "--wave-columns.",
        )
    if given.get("list_constraint", "off") != "off" and not given.keys() & {"list_size", *_WHOLE_LIST}:
        raise UsageError(
            f"--list-constraint {given['list_constraint']} needs the list's size.", "pass --list-size or --responded."
        )
    if "solver" in given and not METHODS[given.get("method", "moments")].uses_qp_solver:
        raise UsageError(f"--solver cannot apply to --method {given['method']}, which solves no QP.", "drop it.")
    return given


def check_roster_options(options: RosterOptions) -> dict[str, Any]:
    """Returns the options that were set."""
    given = given_options(options, RosterOptions.__annotations__)
    _check_sample(given)
    _check_needs(given, _ROSTER_NEEDS)
    for name in ("frame", "frame_numbers"):
        if name in given and not given.keys() & _WHOLE_LIST:
            raise UsageError(
                f"{flag(name)} needs the whole list, with a row for each nonrespondent.",
                "say who responded with --responded, --status or --wave-columns. If the file has respondents only, "
                "give the list's shares with --margins.",
            )
    if "replicate_weights" in given and not given.keys() & {"replicate_type", "replicate_scale", "fay"}:
        raise UsageError(
            "--replicate-weights needs --replicate-type, since each type has its own formula for the variance.",
            f"choose from {', '.join(REPLICATE_TYPES)}, as the file's documentation says.",
        )
    if "fay" in given:
        _check_number("fay", given["fay"], 0, 0.99, "give Fay's coefficient, from 0 to 0.99, such as 0.5.")
        if given.setdefault("replicate_type", "fay") not in ("brr", "fay"):
            raise UsageError(f"--fay cannot apply to --replicate-type {given['replicate_type']}.", "drop it.")
    if "replicate_scale" in given:
        given["replicate_scale"] = _scales(given["replicate_scale"])
    return given


def _check_sample(given: Mapping[str, Any]) -> None:
    for first, second, reason in _CONFLICTS:
        for one, other in ((one, other) for one in first for other in second if one in given and other in given):
            raise UsageError(f"{flag(other)} cannot apply with {flag(one)}: {reason}.", "drop one of them.")
    check_whole_number("max_attempts", given.get("max_attempts"), 1, MAX_EFFORT)
    check_whole_number("waves", given.get("waves"), 1, MAX_EFFORT)
    check_whole_number("list_size", given.get("list_size"), 1, MAX_UNITS)
    size = given.get("population_size", 1)
    _check_number("population_size", size, 1, MAX_POPULATION, "give the number of units in it.")
    _check_number("eligibility", given.get("eligibility", 1), 0, 1, "give a fraction from 0 to 1, such as 0.8.")
    _check_needs(given, _SAMPLE_NEEDS)
    if columns := names(given.get("wave_columns")):
        if not 2 <= len(columns) <= MAX_EFFORT:
            raise UsageError(
                f"--wave-columns needs 2 to {MAX_EFFORT} columns.", "name each, in order: --wave-columns w1,w2,w3."
            )
        if given.get("waves", len(columns)) != len(columns):
            raise UsageError(
                f"--waves is {given['waves']}, but {len(columns)} wave columns are named.", "drop --waves."
            )


def _check_needs(given: Mapping[str, Any], needs: Mapping[str, str]) -> None:
    for name, needed in needs.items():
        if name in given and needed not in given:
            raise UsageError(f"{flag(name)} cannot apply without {flag(needed)}.", f"pass {flag(needed)}, or drop it.")


def _check_number(name: str, value: Any, least: float, most: float, hint: str) -> None:
    if not (isinstance(value, int | float) and least <= value <= most):
        raise UsageError(f"{flag(name)} is {value!r}.", hint)


def _scales(given: Any) -> list[float]:
    """A scale may be written as a fraction, as in 4/80."""
    try:
        parts = given.split(",") if isinstance(given, str) else np.atleast_1d(given).tolist()
        scales = [float(top) / float(bottom or 1) for top, _, bottom in (str(part).partition("/") for part in parts)]
    except (ValueError, ZeroDivisionError):
        scales = [math.nan]
    if not all(0 <= scale < math.inf for scale in scales) or not any(scales):
        raise UsageError(f"--replicate-scale is {given!r}.", "give a number above 0, or one for each replicate.")
    return scales
