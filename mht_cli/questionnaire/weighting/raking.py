"""Rake one group's respondents to the frame's shares on the list, and to the margins. Weights add up to 1."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mht_cli.arrays import Floats, Ints
from mht_cli.errors import InputError, NoSolutionError
from mht_cli.labels import label_key
from mht_cli.questionnaire.weighting.frame_levels import usable_frame
from mht_cli.sampling.calibration import Calibration
from mht_cli.sampling.factor import Factor
from mht_cli.sampling.margins import Margin
from mht_cli.sampling.model_matrix import ModelMatrix, Term
from mht_cli.sampling.roster import Measure, Roster
from mht_cli.wording import listed, quoted

MAX_CONSTRAINTS = 1_000
_LEAST_RESPONDENTS = (1, 5, 20)
"""In a level of the frame. Rare levels of two variables can clash, so each is tried in turn."""
_LEAST_FACTOR = 1e-7
"""Below it, the targets are met only by giving somebody no weight."""


@dataclass(frozen=True)
class Raking:
    frame: ModelMatrix
    """Over the whole list. Its columns are the first constraints, and the first of them is the constant."""
    calibration: Calibration
    """Over the respondents."""
    to_frame_alone: Calibration | None
    """Where there are both a frame and margins."""

    @classmethod
    def of(cls, respondents: Ints, frame: ModelMatrix, covariates: list[Factor], margins: list[Margin]) -> "Raking":
        of_respondents = frame.take(respondents)
        terms = [*of_respondents.terms, *(factor.take(respondents) for factor in covariates)]
        matrix = ModelMatrix(len(respondents), terms)
        if matrix.width > MAX_CONSTRAINTS:
            raise InputError(
                f"the frame and the margins have {matrix.width - 1:,} levels, above the limit of {MAX_CONSTRAINTS:,}.",
                "merge levels, or give a column of numbers to --frame-number.",
            )
        transform = np.eye(matrix.width, frame.width + len(margins))
        transform[:, frame.width :] = 0
        spans = dict(zip((factor.name for factor in covariates), matrix.spans[len(frame.terms) :], strict=True))
        levels = {factor.name: factor.levels for factor in covariates}
        for column, margin in enumerate(margins, start=frame.width):
            # A share among those who have a value, so that a blank costs nobody their weight.
            transform[spans[margin.variable], column] = -margin.share
            transform[spans[margin.variable].start + levels[margin.variable].index(margin.level), column] += 1
        alone = Calibration(of_respondents, np.eye(frame.width)) if margins and frame.width > 1 else None
        return cls(frame, Calibration(matrix, transform), alone)

    @property
    def has_frame(self) -> bool:
        return self.frame.width > 1

    def targets(self, frame_totals: Floats) -> Floats:
        """For each constraint, from the list's totals of the frame's columns."""
        targets = np.zeros(self.calibration.transform.shape[1])
        targets[: self.frame.width] = frame_totals / frame_totals[0]
        return targets


def find_raking(roster: Roster, respondents: Ints, margins: tuple[Margin, ...]) -> tuple[Raking, list[str]]:
    """A raking that the full sample can meet, and notes on how."""
    given = {label_key(margin.variable) for margin in margins}
    frame = tuple(factor for factor in roster.frame if label_key(factor.name) not in given)
    notes = [
        f"{factor.name} is in both the frame and the margins; the weights meet its margins."
        for factor in roster.frame
        if label_key(factor.name) in given
    ]
    covariates = [factor for factor in roster.covariates if label_key(factor.name) in given]
    kept = list(_possible(roster, covariates, margins))
    numbers = _standardised(roster, notes)
    for least in _LEAST_RESPONDENTS if frame else _LEAST_RESPONDENTS[:1]:
        merged, merges = usable_frame(roster, frame, least)
        if raking := _if_met(roster, respondents, [*merged, *numbers], covariates, kept):
            return raking, notes + merges
    raise _unmet(roster, respondents, [*merged, *numbers], covariates, kept)


def _if_met(
    roster: Roster, respondents: Ints, frame: list[Term], covariates: list[Factor], margins: list[Margin]
) -> Raking | None:
    weight = roster.list_weight
    matrix = ModelMatrix(len(roster), [Measure("constant", np.ones(len(roster))), *frame])
    raking, base = Raking.of(respondents, matrix, covariates, margins), weight[respondents] / weight[respondents].sum()
    weights = raking.calibration.weights(base, raking.targets(matrix.totals(weight[None])[0]))
    return raking if weights is not None and (weights / base).min() > _LEAST_FACTOR else None


def _possible(roster: Roster, covariates: list[Factor], margins: tuple[Margin, ...]) -> Iterator[Margin]:
    """Refuses a margin that fails by itself, and leaves out a share of 0 for a level that nobody has."""
    for factor in covariates:
        present = {factor.levels[code] for code in np.unique(factor.codes[roster.responded]).tolist() if code >= 0}
        for margin in (margin for margin in margins if margin.variable == factor.name):
            if (margin.level in present) != (margin.share > 0):
                who = "no respondent has" if margin.share else "some respondents have"
                raise NoSolutionError(
                    f"the margin {margin} cannot be met: {who} {factor.name} {quoted(margin.level)}.",
                    "merge that level with another, in the file and in the margins.",
                )
            if margin.share:
                yield margin


def _standardised(roster: Roster, notes: list[str]) -> list[Measure]:
    numbers = []
    for measure in roster.frame_numbers:
        if np.ptp(measure.values) == 0:
            notes.append(f"{measure.name} is the same for the whole list, so it adds nothing to the frame.")
            continue
        values = measure.values / np.abs(measure.values).max()
        numbers.append(Measure(measure.name, (values - values.mean()) / values.std()))
    return numbers


def _unmet(
    roster: Roster, respondents: Ints, frame: list[Term], covariates: list[Factor], margins: list[Margin]
) -> NoSolutionError:
    """Names a set of variables that clash, and of which none can be left out."""
    clashing: list[Term] = [*frame, *covariates]
    for term in list(clashing):
        rest = {id(each) for each in clashing if each is not term}
        left = [each for each in covariates if id(each) in rest]
        their_margins = [margin for margin in margins if margin.variable in {each.name for each in left}]
        if not _if_met(roster, respondents, [each for each in frame if id(each) in rest], left, their_margins):
            clashing = [each for each in clashing if each is not term]
    names = listed([term.name for term in clashing])
    if len(clashing) == 1 and isinstance(clashing[0], Measure):
        return NoSolutionError(
            f"no positive weights meet the frame: the list's mean of {names} lies outside the respondents' values.",
            "check the column for codes that mean missing, or cut it into categories and give those to --frame.",
        )
    return NoSolutionError(
        f"no positive weights meet the frame and the margins: the respondents cannot match the shares of {names}"
        + (" at once." if len(clashing) > 1 else "."),
        "check that their shares agree with each other; or merge their small levels, or leave one of them out.",
    )
