"""Replicate weights that repeat the whole adjustment. They come in chunks with seeds of their own."""

import os
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mht_cli.arrays import Floats
from mht_cli.errors import UsageError
from mht_cli.parallel.runner import Runner
from mht_cli.questionnaire.groups import Group
from mht_cli.questionnaire.plan import Plan
from mht_cli.questionnaire.weighting.adjustment import Adjustment
from mht_cli.sampling.roster import Roster

MAX_REPLICATE_WEIGHTS = 300_000_000
_IN_DOUBLE_PRECISION = 50_000_000
_FLOATS_IN_A_CHUNK = 5_000_000
_MOST_IN_A_CHUNK = 20
_THREADS = 2
"""Each holds a chunk in memory."""
_WORTH_THREADS = 10_000


@dataclass(frozen=True)
class Replicates:
    """A figure's variance is the sum of scale * (replicate's figure - figure)^2."""

    weights: NDArray[np.floating[Any]]
    """(replicates, respondents)."""
    scales: Floats
    eased: int


def replicate_scales(roster: Roster, plan: Plan) -> Floats | None:
    if roster.replicates is not None:
        return roster.replicates.scales
    return np.full(plan.replicates, 1 / plan.replicates) if plan.replicates else None


def weights_type(count: int) -> type[np.floating[Any]]:
    """For this many replicate weights, which must fit in memory."""
    if count > MAX_REPLICATE_WEIGHTS:
        raise UsageError(
            f"the replicates need {count:,} weights, above the limit of {MAX_REPLICATE_WEIGHTS:,}.",
            "ask for fewer replicates, or none: standard errors are then linearised.",
        )
    return np.float64 if count <= _IN_DOUBLE_PRECISION else np.float32


def replicate(adjustment: Adjustment, runner: Runner) -> Replicates | None:
    group = adjustment.group
    scales = replicate_scales(group.roster, adjustment.plan)
    if scales is None:
        return None
    shape = len(scales), len(group.respondents)
    weights, eased = np.empty(shape, weights_type(shape[0] * shape[1])), 0
    # Groups that share draws must be cut into the same chunks.
    entries = (group.sampling and group.sampling.resampled.shared_entries) or len(group.roster)
    size = min(max(_FLOATS_IN_A_CHUNK // entries, 1), _MOST_IN_A_CHUNK)
    chunks = [slice(start, min(start + size, len(scales))) for start in range(0, len(scales), size)]
    threads = min(_THREADS, os.cpu_count() or 1) if shape[1] >= _WORTH_THREADS and not group.by else 1
    found = replace(runner, threads=threads).map(partial(_chunk, adjustment), chunks, "Replicates")
    for chunk, (made, were_eased) in zip(chunks, found, strict=True):
        weights[chunk], eased = made, eased + were_eased
    return Replicates(weights, scales, eased)


def _chunk(adjustment: Adjustment, chunk: slice) -> tuple[Floats, int]:
    group, roster = adjustment.group, adjustment.group.roster
    if roster.replicates is not None:
        listed = np.ascontiguousarray(roster.replicates.weights[:, chunk].T, dtype=float)
        listed *= roster.units * roster.eligible
        return adjustment.replicate(listed, (row[group.respondents] for row in listed))
    listed, weights = _factors(group, adjustment.plan.seed, chunk), roster.list_weight
    reached, own = listed.take(group.respondents, axis=1), weights[group.respondents]
    # A finite population shrinks the departures: the list's by more than the respondents', whose chance stays.
    for factors, unsampled in zip((listed, reached), group.unsampled, strict=True):
        if unsampled < 1:
            factors[:] = 1 + np.sqrt(unsampled) * (factors - 1)
    listed *= weights
    return adjustment.replicate(listed, (row * own for row in reached))


def _factors(group: Group, seed: int, chunk: slice) -> Floats:
    """Rao and Wu's, on each entry's design weight."""
    count = chunk.stop - chunk.start
    if group.sampling is None:
        return np.ones((count, len(group.roster)))
    design = group.sampling.resampled
    selections = design.select(count, np.random.default_rng([seed, group.sampling.stream, chunk.start]))
    factors = design.rescaled(selections).take(design.draw_of_entry, axis=1)
    if group.sampling.stream == 0 and design is not group.sampling.design:
        # Units are drawn across the groups, but each group's size was fixed.
        factors /= np.maximum(np.average(factors, axis=1, weights=group.roster.units), 1e-300)[:, None]
    return factors
