"""The columns whose means the continuum predicts: each class, and each number with the bands of its distribution."""

from collections.abc import Iterator

import numpy as np

from mht_cli.arrays import Floats, Ints
from mht_cli.errors import InputError
from mht_cli.sampling.factor import NOT_RECORDED, Factor
from mht_cli.sampling.model_matrix import ModelMatrix, Term
from mht_cli.sampling.quantiles import Distribution
from mht_cli.sampling.roster import Measure, Roster

MAX_COLUMNS = 6_000
_TAIL = 0.01
"""Of a number's values at each end, pulled in so that a few extreme ones do not steer the weights."""
_BANDS = 5


def answer_matrix(roster: Roster, respondents: Ints, weights: Floats) -> tuple[ModelMatrix, Floats]:
    """Over the respondents; and for each term, the share of the weight that has an answer.

    A number is centred and scaled, and is 0 where it is blank.
    """
    terms: list[Term] = [question.take(respondents) for question in roster.questions if question.levels]
    answered = [weights @ (term.codes >= 0) for term in terms if isinstance(term, Factor)]
    for number in _numbers(roster, respondents, [term for term in terms if isinstance(term, Factor)]):
        for term in _terms_of(number.name, number.values, weights):
            terms.append(term)
            answered.append(weights @ ~np.isnan(number.values))
    matrix = ModelMatrix(len(respondents), terms)
    if matrix.width > MAX_COLUMNS:
        raise InputError(
            f"the questions and numbers make {matrix.width:,} columns to correct, above the limit of {MAX_COLUMNS:,}.",
            "leave out questions with very many answers, such as open ones; or use --method calibration.",
        )
    return matrix, np.array(answered, dtype=float)


def _numbers(roster: Roster, respondents: Ints, questions: list[Factor]) -> list[Measure]:
    """A ratio's side counts only if it is new, so that asking for a rate of a question leaves the weight as it was."""
    numbers = [number.take(respondents) for number in roster.numbers]
    for side in (side.take(respondents) for ratio in roster.ratios for side in (ratio.top, ratio.bottom)):
        known = ~np.isnan(side.values)
        repeats = any(np.array_equal(side.values[known], other.values[known]) for other in numbers)
        if not repeats and not any(_is_function(side.values[known], each.codes[known]) for each in questions):
            numbers.append(side)
    return numbers


def _is_function(values: Floats, codes: Ints) -> bool:
    examples = np.zeros(int(codes.max(initial=0)) + 2)
    examples[codes] = values
    return np.array_equal(examples[codes], values)


def _terms_of(name: str, values: Floats, weights: Floats) -> Iterator[Term]:
    known = ~np.isnan(values)
    if not known.any() or np.ptp(values[known]) == 0:
        return
    distribution = Distribution(values)
    low, high, *cuts = distribution.quantiles(weights, np.array([_TAIL, 1 - _TAIL, *np.arange(1, _BANDS) / _BANDS]))
    pulled = np.clip(values[known], low, high) if low < high else np.sign(values[known] - low)
    pulled = pulled / np.abs(pulled).max()
    pulled -= np.average(pulled, weights=weights[known])
    centred = np.zeros(len(values))
    centred[known] = pulled / np.abs(pulled).max()
    yield Measure(name, centred)
    if len(np.unique(pulled)) > 2:
        edges = np.unique(cuts)
        bands = np.where(known, np.searchsorted(edges, values), NOT_RECORDED)
        yield Factor(name, tuple(map(str, range(len(edges) + 1))), bands)
