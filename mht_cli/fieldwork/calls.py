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

_BITS = 8
_FINAL = np.array([next((each for each in PRECEDENCE if seen >> each & 1), 0) for seen in range(2**_BITS)], np.int8)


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
    seen: NDArray[np.uint8]
    """A bit for each status that a call had."""

    def take(self, cases: Ints) -> "CallHistories":
        return CallHistories(*(values.take(cases) for values in vars(self).values()))

    def had(self, status: Status) -> Bools:
        return (self.seen >> status.value & 1).astype(bool)


def is_respondent(status: NDArray[np.integer]) -> Bools:
    return status <= Status.PARTIAL.value


def settle_calls(log: Callable[[], Iterable[Calls]], cases: int) -> CallHistories:
    """`log` gives all the calls, and is run through twice, so that nothing is held for each call."""
    calls_made, interviews, earlier, equal, tied = np.zeros((5, cases), dtype=np.int32)
    had = np.zeros((cases, _BITS), dtype=bool)
    first = np.full((2, cases), np.inf)
    for calls in log():
        case = calls.case.astype(np.int64)
        _count(calls_made, case)
        had.put(case * _BITS + calls.status, True)
        rows = np.flatnonzero(is_respondent(calls.status))
        np.minimum.at(first.reshape(-1), calls.status[rows].astype(np.int64) * cases + case[rows], calls.time[rows])
        _count(interviews, case[rows[calls.status[rows] == Status.INTERVIEW.value]])
    seen = np.packbits(had.reshape(-1), bitorder="little")
    final = _FINAL.take(seen)
    deciding = np.where(final == Status.INTERVIEW.value, *first)
    deciding[~is_respondent(final)] = np.nan
    for calls in log():
        time = deciding.take(calls.case)
        _count(earlier, calls.case.compress(calls.time < time))
        rows = np.flatnonzero(calls.time == time)
        at_once = calls.case[rows]
        _count(equal, at_once)
        _count(tied, at_once[calls.status[rows] != final[at_once]])
    responded = is_respondent(final)
    attempts, later = (earlier + tied + 1) * responded, (calls_made - earlier - equal) * responded
    return CallHistories(final, attempts, calls_made, later, tied, interviews > 1, seen)


def _count(counts: NDArray[np.int32], cases: NDArray[np.integer]) -> None:
    np.add.at(counts, cases, np.int32(1))
