"""Merge the levels of a frame that its respondents cannot stand for."""

from dataclasses import replace

import numpy as np

from mht_cli.arrays import Floats, Ints
from mht_cli.sampling.factor import Factor
from mht_cli.sampling.roster import Roster
from mht_cli.wording import quoted

_FEW = 5
_STEEP_FACTOR = 5
"""Over the mean factor. A level of few respondents is kept if they need no more than this."""


def usable_frame(roster: Roster, frame: tuple[Factor, ...], least: int) -> tuple[tuple[Factor, ...], list[str]]:
    """The frame with at least `least` respondents in every level on the list, and notes on what is rare."""
    results = [_merged(roster, factor, [other for other in frame if other is not factor], least) for factor in frame]
    return tuple(factor for factor, _ in results), [note for _, notes in results for note in notes]


def _merged(roster: Roster, factor: Factor, others: list[Factor], least: int) -> tuple[Factor, list[str]]:
    size, weight, codes = len(factor.levels), roster.list_weight, factor.codes.astype(np.int64)
    listed, reached = np.bincount(codes, weight, size), np.bincount(codes, weight * roster.responded, size)
    respondents = np.bincount(codes, roster.units * roster.responded, size)
    steep = listed * reached.sum() > _STEEP_FACTOR * reached * listed.sum()
    weak = (listed > 0) & ((respondents < least) | ((respondents < _FEW) & steep))
    weak[np.argmax(respondents)] = False
    into, notes = np.arange(size), []
    if weak.any():
        sound = np.flatnonzero(~weak & (listed > 0))
        likeness = _likeness(codes, size, others, weight)[np.ix_(weak, sound)]
        # Of the levels that are about equally alike, the smallest, so that the large ones stay exact.
        near = likeness >= likeness.max(axis=1, keepdims=True) - 0.1
        into[weak] = sound[np.where(near, listed[sound], np.inf).argmin(axis=1)]
        pairs = [f"{quoted(factor.levels[at])} with {quoted(factor.levels[into[at]])}" for at in np.flatnonzero(weak)]
        notes.append(f"In {factor.name}, levels with too few respondents to weight were merged: {_some(pairs)}.")
    if (rare := ~weak & (listed > 0) & (respondents < _FEW)).any():
        levels = _some([quoted(factor.levels[at]) for at in np.flatnonzero(rare)])
        notes.append(f"In {factor.name}, fewer than {_FEW} respondents stand for {levels}. The weights meet the frame.")
    return replace(factor, codes=into[codes]), notes


def _likeness(codes: Ints, size: int, others: list[Factor], weight: Floats) -> Floats:
    """(levels, levels): how far two levels' members agree on the other variables. A district stays in its region."""
    likeness = np.zeros((size, size))
    for other in others:
        span = len(other.levels)
        mix = np.bincount(codes * span + other.codes, weight, size * span).reshape(size, span)
        roots = np.sqrt(mix / np.maximum(mix.sum(axis=1, keepdims=True), 1e-300))
        likeness += roots @ roots.T
    return likeness


def _some(texts: list[str]) -> str:
    return ", ".join(texts[:5]) + (f" and {len(texts) - 5:,} more" if len(texts) > 5 else "")
