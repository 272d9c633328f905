"""From a case's calls, in any order, to its final status and its attempts."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from mht_cli.arrays import Bools, Floats, Ints
from mht_cli.sampling.status import Status

PRECEDENCE = (
    Status.INTERVIEW,
    Status.PARTIAL,
    Status.INELIGIBLE,
    Status.REFUSAL,
    Status.OTHER,
    Status.NONCONTACT,
    Status.UNKNOWN,
)
"""A case ends in the first of these that any of its calls had."""

_BY_RANK = np.array(PRECEDENCE, np.int8)
_RANK = np.argsort(_BY_RANK).astype(np.int8)


@dataclass(frozen=True)
class Calls:
    """Some rows of a log."""

    case: NDArray[np.int32]
    status: NDArray[np.int8]
    time: Floats


@dataclass(frozen=True)
class CallHistories:
    """Each field has one value a case."""

    status: NDArray[np.int8]
    attempts: NDArray[np.int32]
    """Up to the first interview or, where there is none, the first partial one; 0 without either."""
    calls_made: NDArray[np.int32]
    calls_after: NDArray[np.int32]
    """Those later than that interview."""
    calls_tied: NDArray[np.int32]
    """Those of another outcome at its very time, which count as attempts, since calling stops at an interview."""
    repeated: Bools
    """Whether it has several complete interviews."""
    ever_refused: Bools
    ever_ineligible: Bools

    def take(self, cases: Ints) -> "CallHistories":
        return CallHistories(*(values.take(cases) for values in vars(self).values()))


def is_respondent(status: NDArray[np.integer]) -> Bools:
    return status <= Status.PARTIAL.value


def settle_calls(log: Callable[[], Iterable[Calls]], cases: int) -> CallHistories:
    """`log` gives all the calls, and is run through twice, so that nothing is held for each call."""
    calls_made, interviews, earlier, equal, tied = np.zeros((5, cases), dtype=np.int32)
    rank = np.full(cases, len(PRECEDENCE), dtype=np.int8)
    refused, ineligible = np.zeros((2, cases), dtype=bool)
    first = np.full((2, cases), np.inf)
    for calls in log():
        case = calls.case.astype(np.int64)
        _count(calls_made, case)
        np.minimum.at(rank, case, _RANK.take(calls.status))
        refused[case.compress(calls.status == Status.REFUSAL.value)] = True
        ineligible[case.compress(calls.status == Status.INELIGIBLE.value)] = True
        rows = np.flatnonzero(is_respondent(calls.status))
        case, status = case.take(rows), calls.status.take(rows)
        np.minimum.at(first.reshape(-1), status.astype(np.int64) * cases + case, calls.time.take(rows))
        _count(interviews, case.compress(status == Status.INTERVIEW.value))
    final = _BY_RANK.take(rank)
    responded, deciding = is_respondent(final), np.where(final == Status.INTERVIEW.value, *first)
    for calls in log():
        rows = np.flatnonzero(responded.take(calls.case))
        case = calls.case.take(rows).astype(np.int64)
        wait = deciding.take(case) - calls.time.take(rows)
        _count(earlier, case.compress(wait > 0))
        at_once = np.flatnonzero(wait == 0)
        case, status = case.take(at_once), calls.status.take(rows.take(at_once))
        _count(equal, case)
        _count(tied, case.compress(status != final.take(case)))
    attempts, later = (earlier + tied + 1) * responded, (calls_made - earlier - equal) * responded
    return CallHistories(final, attempts, calls_made, later, tied, interviews > 1, refused, ineligible)


def _count(counts: NDArray[np.int32], cases: NDArray[np.integer]) -> None:
    np.add.at(counts, cases, np.int32(1))
