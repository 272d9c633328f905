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


@dataclass(frozen=True)
class Calls:
    """Some rows of a log."""

    case: NDArray[np.int32]
    status: NDArray[np.int8]
    time: Floats


@dataclass(frozen=True)
class CallHistories:
    """Each field has one value a case."""

    status: Ints
    attempts: Ints
    """Up to the first interview or, where there is none, the first partial one; 0 without either."""
    calls_made: Ints
    calls_after: Ints
    """Those later than that interview."""
    calls_tied: Ints
    """Those of another outcome at its very time, which count as attempts, since calling stops at an interview."""
    repeated: Bools
    """Whether it has several complete interviews."""
    seen: NDArray[np.uint8]
    """A bit for each status that a call had."""

    def had(self, status: Status) -> Bools:
        return (self.seen >> status.value & 1).astype(bool)


def is_respondent(status: NDArray[np.integer]) -> Bools:
    return status <= Status.PARTIAL


def settle_calls(log: Callable[[], Iterable[Calls]], cases: int) -> CallHistories:
    """`log` gives all the calls, and is run through twice, so that nothing is held for each call."""
    calls_made, interviews, earlier, tied, later = (np.zeros(cases, dtype=np.int64) for _ in range(5))
    had = np.zeros((len(Status), cases), dtype=bool)
    first = np.full((2, cases), np.inf)
    for calls in log():
        np.add.at(calls_made, calls.case, 1)
        had[calls.status, calls.case] = True
        for status in (Status.INTERVIEW, Status.PARTIAL):
            rows = np.flatnonzero(calls.status == status)
            np.minimum.at(first[status], calls.case[rows], calls.time[rows])
        np.add.at(interviews, calls.case[calls.status == Status.INTERVIEW], 1)
    final = np.select([had[status] for status in PRECEDENCE], np.array(PRECEDENCE, dtype=np.int8))
    deciding = np.select([had[Status.INTERVIEW], had[Status.PARTIAL]], list(first), np.nan)
    for calls in log():
        time = deciding[calls.case]
        np.add.at(earlier, calls.case[calls.time < time], 1)
        np.add.at(later, calls.case[calls.time > time], 1)
        rows = np.flatnonzero(calls.time == time)
        np.add.at(tied, calls.case[rows][calls.status[rows] != final[calls.case[rows]]], 1)
    attempts = np.where(is_respondent(final), earlier + tied + 1, 0)
    seen = np.packbits(had, axis=0, bitorder="little")[0]
    return CallHistories(final.astype(np.int64), attempts, calls_made, later, tied, interviews > 1, seen)
