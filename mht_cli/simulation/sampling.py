"""Draw surveys as tables of counts, so that a long list costs no more than a short one."""

import hashlib
import json
from dataclasses import dataclass

import numpy as np

from mht_cli.model.arrays import Floats
from mht_cli.model.kernels import SURVEY_KERNELS
from mht_cli.model.kernels.attempts import attempts_kernel
from mht_cli.simulation.scenario import Design, Subpopulation


@dataclass(frozen=True)
class Samples:
    counts: Floats
    """(replicates, cells, efforts)."""
    nonrespondents: Floats
    """(replicates, cells)."""
    oracle_totals: Floats
    """(replicates, cells): the sum over respondents of 1 / their true probability of responding."""


def generator(seed: int, design: Design, chunk: int) -> np.random.Generator:
    """The random stream of one chunk. It is keyed by what the design is, not by its place in a study."""
    scenario, fieldwork = design.scenario, design.fieldwork
    identity = json.dumps([scenario.name, scenario.alpha, fieldwork.kind, fieldwork.max_effort, design.list_size])
    key = int.from_bytes(hashlib.sha256(identity.encode()).digest()[:8])
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(key, chunk)))


def draw(design: Design, replicates: int, rng: np.random.Generator) -> Samples:
    """Each replicate is a fresh list, whose members' cells, chances and efforts are all drawn anew."""
    scenario = design.scenario
    listed = rng.multinomial(design.list_size, scenario.cell_shares, size=replicates)
    counts = np.empty((*listed.shape, design.fieldwork.max_effort))
    oracle_totals = np.empty(listed.shape)
    for cell, members in enumerate(scenario.members):
        outcomes = _outcome_probabilities(design, members)
        # The last category takes the remainder, which is the nonrespondents.
        drawn = rng.multinomial(listed[:, cell], np.append(outcomes * members.chances.weights, 0))
        respondents = drawn[:, :-1].reshape(replicates, *outcomes.shape)
        counts[:, cell] = respondents.sum(axis=2)
        oracle_totals[:, cell] = (respondents.sum(axis=1) / outcomes.sum(axis=0)).sum(axis=1)
    return Samples(counts, listed - counts.sum(axis=2), oracle_totals)


def expected_counts(design: Design) -> Floats:
    """(cells, efforts)."""
    scenario = design.scenario
    rates = np.array(
        [_outcome_probabilities(design, members) @ members.chances.weights for members in scenario.members]
    )
    return np.asarray(design.list_size * scenario.cell_shares[:, None] * rates)


def _outcome_probabilities(design: Design, members: Subpopulation) -> Floats:
    """(efforts, points): the probability that a list member with each chance responds, with each effort."""
    fieldwork, effects = design.fieldwork, design.scenario.attempt_effects
    if effects:
        kernel = attempts_kernel(members.chances.values, fieldwork.max_effort, effects)
    else:
        kernel = SURVEY_KERNELS[fieldwork.kind].build(members.chances.values, fieldwork.max_effort)
    waves_missed = np.arange(fieldwork.max_effort)[::-1, None]
    reachable = (1 - members.never_respond) * (1 - members.dropout) ** waves_missed
    return np.asarray(reachable * kernel.probabilities * kernel.response_probability)
