"""Draw surveys as counts, so that a long list costs no more than a short one."""

import hashlib
import json
from dataclasses import dataclass

import numpy as np

from mht_cli.arrays import Floats
from mht_cli.deconvolution.kernels import SURVEY_KERNELS
from mht_cli.deconvolution.kernels.attempts import attempts_kernel
from mht_cli.simulation.scenario import Subpopulation, Trial


@dataclass(frozen=True)
class Samples:
    counts: Floats
    """(replicates, cells, efforts)."""
    nonrespondents: Floats
    """(replicates, cells)."""
    oracle_totals: Floats
    """(replicates, cells): the sum over respondents of 1 / their true probability of responding."""


def generator(seed: int, trial: Trial, chunk: int) -> np.random.Generator:
    """The random stream of one chunk. It is keyed by what the trial is, not by its place in a study."""
    scenario, fieldwork = trial.scenario, trial.fieldwork
    identity = json.dumps([scenario.name, scenario.alpha, fieldwork.kind, fieldwork.max_effort, trial.list_size])
    key = int.from_bytes(hashlib.sha256(identity.encode()).digest()[:8])
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(key, chunk)))


def draw(trial: Trial, replicates: int, rng: np.random.Generator) -> Samples:
    """Each replicate is a fresh list, whose members' cells, chances and efforts are all drawn anew."""
    scenario = trial.scenario
    listed = rng.multinomial(trial.list_size, scenario.cell_shares, size=replicates)
    counts = np.empty((*listed.shape, trial.fieldwork.max_effort))
    oracle_totals = np.empty(listed.shape)
    for cell, members in enumerate(scenario.members):
        outcomes = _outcome_probabilities(trial, members)
        # The last category takes the remainder, which is the nonrespondents.
        drawn = rng.multinomial(listed[:, cell], np.append(outcomes * members.chances.weights, 0))
        respondents = drawn[:, :-1].reshape(replicates, *outcomes.shape)
        counts[:, cell] = respondents.sum(axis=2)
        oracle_totals[:, cell] = (respondents.sum(axis=1) / outcomes.sum(axis=0)).sum(axis=1)
    return Samples(counts, listed - counts.sum(axis=2), oracle_totals)


def expected_counts(trial: Trial) -> Floats:
    """(cells, efforts)."""
    scenario = trial.scenario
    rates = np.array([_outcome_probabilities(trial, members) @ members.chances.weights for members in scenario.members])
    return np.asarray(trial.list_size * scenario.cell_shares[:, None] * rates)


def _outcome_probabilities(trial: Trial, members: Subpopulation) -> Floats:
    """(efforts, points): the probability that a list member with each chance responds, with each effort."""
    fieldwork, effects = trial.fieldwork, trial.scenario.attempt_effects
    if effects:
        kernel = attempts_kernel(members.chances.values, fieldwork.max_effort, effects)
    else:
        kernel = SURVEY_KERNELS[fieldwork.kind].build(members.chances.values, fieldwork.max_effort)
    waves_missed = np.arange(fieldwork.max_effort)[::-1, None]
    reachable = (1 - members.never_respond) * (1 - members.dropout) ** waves_missed
    return np.asarray(reachable * kernel.probabilities * kernel.response_probability)
