"""What each numeric or yes/no column of a survey may hold, and what to say when it holds something else."""

import numpy as np

from mht_cli.arrays import Bools, Floats
from mht_cli.limits import MAX_EFFORT, MAX_UNITS
from mht_cli.reading.columns.faults import Fault
from mht_cli.reading.fields import MissingValues, is_top_code, small_number
from mht_cli.reading.limits import MAX_WEIGHT
from mht_cli.reading.survey.columns import Columns

MISSING_EFFORT = -1
OVER_MAX = 0

_IF_A_CODE = "if it is a code for a missing value, name it in --na-values."
NOT_A_STATUS = Fault(
    "not a yes or a no",
    "recode the column to 1/0, yes/no or true/false on every row, and remove cases that were not eligible.",
)


def missing_value(columns: Columns, of_respondents: bool) -> Fault:
    hint = "fill it in, or pass --missing drop to leave such rows out."
    if of_respondents and not (columns.responded or columns.wave_columns):
        hint += " If they are nonrespondents, name the column that says so with --responded."
    return Fault("", hint)


def effort(text: str, columns: Columns, missing: MissingValues) -> int | Fault:
    """A respondent's effort, MISSING_EFFORT, OVER_MAX, or what is wrong with it."""
    if missing.has_number(text):
        return MISSING_EFFORT
    number = small_number(text)
    if number is None:
        return _not_an_effort(text, columns)
    if number < 1:
        return _too_small(number, columns)
    if not number.is_integer():
        return Fault("not a whole number", "efforts are counts; check that this is the right column.")
    most = columns.max_effort or MAX_EFFORT
    if number <= most:
        return int(number)
    if columns.kind == "panel":
        return Fault(
            f"above --waves {most}", f"nobody can answer more waves than there were: raise --waves or, {_IF_A_CODE}"
        )
    if columns.over_max == "nonresponse":
        return OVER_MAX
    return Fault(
        f"above --max-attempts {most}",
        "raise --max-attempts, or pass --over-max nonresponse to count them as nonrespondents.",
    )


def _not_an_effort(text: str, columns: Columns) -> Fault:
    if is_top_code(text):
        hint = "give the exact number."
        if columns.kind == "attempts":
            hint += (
                " If it is lost, write the code's lowest value, set --max-attempts below that, "
                "and pass --over-max nonresponse."
            )
        return Fault("a top code and not an exact number", hint)
    if text.strip().casefold() == (columns.effort or "").casefold():
        return Fault("the header again", "remove the header rows that came with joining several files.")
    return Fault("not a number", f"write a whole number or, {_IF_A_CODE}")


def _too_small(number: float, columns: Columns) -> Fault:
    if number < 0:
        return Fault("below zero", f"correct it or, {_IF_A_CODE}")
    unit = "the current wave" if columns.kind == "panel" else "the attempt that succeeded"
    others = "" if columns.responded else " If these rows are nonrespondents, pass --responded."
    return Fault("but a respondent's is at least 1", f"the count includes {unit}; add 1 if yours starts at 0.{others}")


def count_faults(counts: Floats, missing: Bools) -> list[tuple[Bools, Fault]]:
    finite = np.isfinite(counts)
    whole = "--count takes the number of units that a row stands for, 0 or more."
    return [
        (missing, Fault("", f"{whole} Write 0 for an empty cell of a table.")),
        (~finite & ~missing, Fault("not a finite number", whole)),
        (finite & (counts < 0), Fault("below zero", whole)),
        (
            finite & (counts > 0) & (counts != np.floor(counts)),
            Fault("not a whole number", f"{whole} Design weights go in --weight."),
        ),
        (finite & (counts > MAX_UNITS), Fault(f"above the limit of {MAX_UNITS:,}", whole)),
    ]


def weight_faults(weights: Floats) -> list[tuple[Bools, Fault]]:
    finite = np.isfinite(weights)
    zero = "every listed unit needs its design weight, nonrespondents too; remove rows that were not in the sample."
    return [
        (~finite, Fault("not a finite number", f"write a number, with one decimal mark throughout or, {_IF_A_CODE}")),
        (weights == 0, Fault("but a weight must be above zero", zero)),
        (finite & (weights < 0), Fault("but a weight must be above zero", f"correct it or, {_IF_A_CODE}")),
        (
            finite & (weights > 0) & ((weights > MAX_WEIGHT) | (weights < 1 / MAX_WEIGHT)),
            Fault(f"outside {1 / MAX_WEIGHT:g} to {MAX_WEIGHT:g}", "correct it, or rescale the weights."),
        ),
    ]
