"""Total signal and false discovery rate among the z-scores beyond a threshold."""

import numbers
import os
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np

from mht_cli.api.checks import check_choice, check_level, flag, given_options
from mht_cli.api.options import Data, ReadingOptions
from mht_cli.api.survey import file_options
from mht_cli.errors import InputError, UsageError
from mht_cli.output.discoveries_rows import discoveries_rows
from mht_cli.output.json_text import envelope, plain
from mht_cli.reading.files.source import open_source
from mht_cli.reading.scores import read_scores
from mht_cli.z_scores.estimate import caveats_of, estimate_discoveries
from mht_cli.z_scores.results import LARGEST_THRESHOLD, Discoveries, Holds, Question, Tail

if TYPE_CHECKING:
    import pandas
    from numpy.typing import ArrayLike


@dataclass(frozen=True)
class DiscoveriesResult:
    summary: Discoveries
    """Its warnings include those about the file."""
    notes: tuple[str, ...]
    caveats: tuple[str, ...]
    """What the figures assume, to be shown wherever they are."""
    record: Mapping[str, Any]
    """What is needed to repeat the analysis."""

    def to_dict(self) -> dict[str, Any]:
        """The JSON that the command prints."""
        rest = {"notes": self.notes, "caveats": self.caveats, **self.record}
        return envelope("discoveries", plain(self.summary) | plain(rest))

    def to_frame(self) -> "pandas.DataFrame":
        """The row that the command prints as CSV."""
        import pandas

        return pandas.DataFrame(discoveries_rows(self.summary))


def discoveries(
    data: "Data | ArrayLike",
    *,
    score: str | None = None,
    threshold: float | None = None,
    target_fdr: float | None = None,
    effect: float = 0.0,
    tail: Tail = "upper",
    holds: Holds | None = None,
    level: float | None = 0.95,
    **reading: Unpack[ReadingOptions],
) -> DiscoveriesResult:
    """`data` is a path, "-", a data frame, or the scores themselves. `level=None` leaves out the intervals."""
    question = _checked(Question(threshold, target_fdr, effect, tail, holds, level))
    given = given_options(reading, ReadingOptions.__annotations__)
    if "exact_labels" in given:
        raise UsageError("--exact-labels cannot apply to scores, which have no labels.", "drop it.")
    with open_source(_table_of(data, score), file_options(given)) as source:
        read = read_scores(source, score, given.get("missing", "error"))
        provenance = source.provenance()
    found = estimate_discoveries(read.scores, question)
    settings = {"score": score, **plain(question), **given}
    return DiscoveriesResult(
        replace(found, warnings=(*read.warnings, *found.warnings)),
        read.notes,
        caveats_of(found),
        {"dropped": read.dropped, "solver": "nnls", "seed": None, "settings": settings, "input": provenance},
    )


def _table_of(data: "Data | ArrayLike", score: str | None) -> Data:
    """Bare scores become a column, so that they are checked and digested like any other."""
    if isinstance(data, str | os.PathLike):
        return data
    import pandas

    if isinstance(data, pandas.DataFrame):
        return data
    if score is not None:
        raise UsageError("score cannot apply to bare scores, which have no columns.", "drop it.")
    if (column := np.asarray(data)).ndim != 1:
        raise InputError(f"the scores have shape {column.shape}.", "give a path, a data frame or a list of numbers.")
    return pandas.DataFrame({"score": column})


def _checked(question: Question) -> Question:
    check_choice("tail", question.tail, ("upper", "lower", "both"))
    if question.holds is not None:
        check_choice("holds", question.holds, ("all", "selected"))
    if question.level is not None:
        check_level(question.level)
    threshold, target = question.threshold, question.target_fdr
    effect = _distance("effect", question.effect, question.tail)
    if threshold is not None and target is not None:
        raise UsageError("--threshold cannot apply with --target-fdr, which chooses it.", "drop one of them.")
    if threshold is not None:
        return replace(question, threshold=_distance("threshold", threshold, question.tail), effect=effect)
    if target is None:
        raise UsageError("no threshold is given.", "pass --threshold T, or --target-fdr Q to have one chosen.")
    if not (isinstance(target, numbers.Real) and 0 < float(target) < 1):
        raise UsageError(f"--target-fdr is {target!r}.", "give a fraction between 0 and 1, such as 0.1.")
    return replace(question, target_fdr=float(target), effect=effect)


def _distance(name: str, value: object, tail: Tail) -> float:
    """In the lower tail, -2 and 2 can only mean the same."""
    least = -LARGEST_THRESHOLD if tail == "lower" else 0
    if not (isinstance(value, numbers.Real) and least <= float(value) <= LARGEST_THRESHOLD):
        raise UsageError(
            f"{flag(name)} is {value!r}.",
            f"give its distance from 0, from 0 to {LARGEST_THRESHOLD:g}; --tail says on which side.",
        )
    return abs(float(value))
