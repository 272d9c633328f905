"""What a file's own replicate weights mean: the scale of each one's squared deviation, from their type."""

from collections import Counter

import numpy as np

from mht_cli.arrays import Bools, Floats, Ints
from mht_cli.errors import InputError, UsageError
from mht_cli.reading.roster.columns import RosterColumns
from mht_cli.sampling.roster import FileReplicates

_ROUNDING = 0.002
_NEAR_ZERO = 0.05
_UNEVEN = 0.03
"""The most by which a variance is overstated, if large strata are taken for none."""


def file_replicates(
    weights: Floats, design_weights: Floats, strata: Ints | None, columns: RosterColumns
) -> tuple[FileReplicates, list[str]]:
    """`weights` is (entries, replicates), and is changed in place. A design weight of 0 is one that is not known."""
    count, known = weights.shape[1], design_weights > 0
    if count < 2:
        raise UsageError("--replicate-weights names one column.", 'name them all, as in --replicate-weights "rw*".')
    notes = _as_whole_weights(weights, design_weights, columns)
    if columns.replicate_scales:
        if len(columns.replicate_scales) not in (1, count):
            raise UsageError(
                f"--replicate-scale has {len(columns.replicate_scales)} numbers, for {count} replicates.",
                "give one number, or one for each replicate.",
            )
        scales = np.broadcast_to(columns.replicate_scales, count).astype(np.float64)
    else:
        scales = _scales(_Factors(weights, design_weights, known), None if strata is None else strata[known], columns)
    span = f"{scales.min():.6g}" + (f" to {scales.max():.6g}" if np.ptp(scales) > 1e-9 else "")
    notes.append(f"Sampling errors come from the file's {count:,} replicate weights, with the scale {span}.")
    return FileReplicates(weights, scales), notes


class _Factors:
    """Replicate weights over design weights, a column at a time, to spare memory."""

    def __init__(self, weights: Floats, design_weights: Floats, known: Bools) -> None:
        self.count = weights.shape[1]
        self._weights, self._design_weights, self._known = weights, design_weights[known], known

    def __getitem__(self, replicate: int) -> Floats:
        return self._weights[self._known, replicate] / self._design_weights


def _as_whole_weights(weights: Floats, design_weights: Floats, columns: RosterColumns) -> list[str]:
    sums = weights.sum(axis=0)
    if not sums.all():
        raise InputError(
            f"{columns.replicate_weights[int(np.argmin(sums))]} is 0 on every row.",
            "leave it out of --replicate-weights.",
        )
    notes = []
    if not 2 / 3 < sums.mean() / design_weights.sum() < 3 / 2:
        if not 2 / 3 < sums.mean() / np.count_nonzero(design_weights) < 3 / 2:
            raise InputError(
                f"the replicate weights add up to {sums.mean():,.6g} on average, but {columns.weight} adds up to "
                f"{design_weights.sum():,.6g}.",
                "give --weight the full-sample weight that they are replicates of.",
            )
        weights *= design_weights[:, None]
        sums = weights.sum(axis=0)
        notes.append(f"The replicate weights average 1, so they were taken as factors on {columns.weight}.")
    odd = int(np.argmax(np.abs(np.log(sums / np.median(sums)))))
    if not 1 / 10 < sums[odd] / np.median(sums) < 10:
        raise InputError(
            f"{columns.replicate_weights[odd]} adds up to {sums[odd]:,.6g}, and the other replicate weights to about "
            f"{np.median(sums):,.6g}.",
            "if it is no replicate weight, narrow the pattern of --replicate-weights.",
        )
    return notes


def _scales(factors: _Factors, strata: Ints | None, columns: RosterColumns) -> Floats:
    count, kind = factors.count, columns.replicate_type
    if kind in ("jackknife", "jkn"):
        return _jackknife_scales(factors, strata)
    if kind in ("brr", "fay"):
        return np.full(count, 1 / (count * (1 - _fay(factors, columns.fay)) ** 2))
    return np.full(
        count, {"jk1": (count - 1) / count, "jk2": 1.0, "bootstrap": 1 / count, "sdr": 4 / count}[kind or ""]
    )


def _fay(factors: _Factors, given: float | None) -> float:
    """Half the sample has the factor rho, and half 2 - rho. Taking Fay's for plain BRR would shrink every error."""
    shown = max(1 - float(np.median(np.abs(factors[0] - 1))), 0.0)
    if given is None and shown < 2 * _NEAR_ZERO:
        return 0.0
    if given is None and np.ptp(np.abs(factors[0] - 1)) < _ROUNDING and shown < 1 - _NEAR_ZERO:
        return round(shown, 3)
    if given is None:
        raise InputError(
            f"the replicate weights are about {shown:.2f} and {2 - shown:.2f} times the design weights, not 0 and 2.",
            "pass Fay's coefficient with --fay, as the file's documentation gives it; or check --replicate-type.",
        )
    return given


def _jackknife_scales(factors: _Factors, strata: Ints | None) -> Floats:
    """(n - 1) / m for a stratum of n PSUs, of which m are dropped in turn. A stratum with one replicate is a pair."""
    replicates = range(factors.count)
    if not all((factors[replicate] < _NEAR_ZERO).any() for replicate in replicates):
        raise _unknown_jackknife("a replicate drops no row")
    is_plain = all(_is_plain(factors[replicate]) for replicate in replicates)
    if not is_plain and _is_unstratified(factors):
        return np.full(factors.count, (factors.count - 1) / factors.count)
    sizes, homes = np.zeros(factors.count), []
    for replicate in replicates:
        each = factors[replicate]
        dropped = each < _NEAR_ZERO
        if is_plain:
            raised = each > (1 + each.max()) / 2
            sizes[replicate] = 1 / (1 - 1 / np.median(each[raised]))
            # A stratum goes by its first row.
            homes.append(int(np.argmax(dropped | raised)))
        elif strata is not None and np.ptp(strata[dropped]) == 0:
            homes.append(int(strata[dropped][0]))
        else:
            raise _unknown_jackknife("they were adjusted after the PSUs were dropped")
    shared = Counter(homes)
    counts = np.array([shared[home] for home in homes], dtype=np.float64)
    # Rounded weights blur the size of a large stratum, which is then the number of its replicates.
    psus = np.where(sizes > 1.5 * counts, np.round(sizes), np.maximum(counts, 2))
    return np.asarray((psus - 1) / counts)


def _is_plain(factors: Floats) -> bool:
    """Whether every row is dropped, left alone, or raised by one factor."""
    tolerance, kept = (factors.max() - 1) / 10, factors[factors >= _NEAR_ZERO]
    return bool(tolerance > 0 and (np.minimum(np.abs(kept - 1), factors.max() - kept) < tolerance).all())


def _is_unstratified(factors: _Factors) -> bool:
    """Every row is dropped once, and the others are raised too evenly for small strata, even if they were adjusted.

    In strata of n PSUs, the squared rises add up to about 1 / (n - 1) for each row.
    """
    drops, rises = np.zeros_like(factors[0]), np.zeros_like(factors[0])
    for each in (factors[replicate] for replicate in range(factors.count)):
        drops += each < _NEAR_ZERO
        rises += np.where(each < _NEAR_ZERO, 0, (each - 1) ** 2)
    return bool((drops == 1).all() and rises.mean() < 1 / (factors.count - 1) + _UNEVEN)


def _unknown_jackknife(reason: str) -> InputError:
    return InputError(
        f"the replicate weights do not show which kind of jackknife they are: {reason}.",
        "pass --replicate-type jk1 if there are no strata, or jk2 if each replicate stands for a pair of PSUs. For a "
        "stratified jackknife, pass --stratum, or give each replicate's (n - 1) / n with --replicate-scale.",
    )
