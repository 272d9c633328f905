"""A number for each distinct text, kept from batch to batch. Arrow's hash tables last for one call only."""

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from mht_cli.arrays import Ints
from mht_cli.reading.buffers import text_bytes

Words = NDArray[np.uint64]
"""(words, texts): each text's bytes, eight to a word, behind as many zero bytes as it takes."""

LONGEST_TEXT = 256
"""In bytes. Every text is held at the length of the longest."""

_EMPTY = -1
_SLOTS_A_TEXT = 3
_TEXTS_AT_ONCE = 2**16
_ODD_MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)
_HALF_WORD = np.uint64(32)


def byte_lengths(texts: pa.Array) -> NDArray[np.int32]:
    bounds = np.frombuffer(texts.buffers()[1], np.int32, len(texts) + 1, texts.offset * 4)
    return bounds[1:] - bounds[:-1]


class Numbering:
    """Open addressing, with a whole batch probing at once."""

    def __init__(self) -> None:
        self._size = 0
        self._words: Words = np.zeros((1, 0), dtype=np.uint64)
        self._slots = np.full(2, _EMPTY, dtype=np.int32)

    def __len__(self) -> int:
        return self._size

    def numbers(self, texts: pa.Array) -> NDArray[np.int32]:
        """New texts get the next numbers, in no particular order."""
        words = _words_of(texts, len(self._words))
        self._make_room(*words.shape)
        slots = self._first_slots(words)
        numbers, other = self._probe(slots, words)
        rows = other
        while len(rows):
            slots, words = self._next_slots(slots.take(other)), words.take(other, axis=1)
            numbers[rows], other = self._probe(slots, words)
            rows = rows.take(other)
        return numbers

    def texts(self) -> pa.Array:
        """By their numbers."""
        return _texts_of(self._words[:, : self._size])

    def in_order(self) -> tuple[pa.Array, Ints]:
        """The texts and their numbers. Shorter texts come first, so that 9 stands before 10."""
        words = self._words[:, : self._size]
        keys = [word for word in words[::-1] if word.min() != word.max()]
        order = np.lexsort(keys) if len(keys) > 1 else np.argsort(keys[0]) if keys else np.arange(self._size)
        return _texts_of(words.take(order, axis=1)), order

    def _probe(self, slots: Ints, words: Words) -> tuple[NDArray[np.int32], Ints]:
        """The number in each slot, and which of the texts found another there."""
        found = self._slots.take(slots)
        if len(empty := np.flatnonzero(found == _EMPTY)):
            claimed = slots.take(empty)
            self._claim(claimed, words.take(empty, axis=1))
            found[empty] = self._slots.take(claimed)
        return found, np.flatnonzero((self._words.take(found, axis=1) != words).any(axis=0))

    def _claim(self, slots: Ints, words: Words) -> None:
        """Of the texts that want one slot, one gets it."""
        claims = np.arange(len(slots), dtype=np.int32)
        self._slots[slots] = claims
        won = np.flatnonzero(self._slots.take(slots) == claims)
        first, self._size = self._size, self._size + len(won)
        self._slots[slots[won]] = np.arange(first, self._size)
        self._words[:, first : self._size] = words.take(won, axis=1)

    def _make_room(self, width: int, more: int) -> None:
        known, needed = self._words[:, : self._size], self._size + more
        if width == len(known) and needed <= self._words.shape[1]:
            return
        capacity = 1 << (needed - 1).bit_length()
        self._words = np.zeros((width, capacity), dtype=np.uint64)
        self._words[width - len(known) :, : self._size] = known
        self._slots = np.full(_SLOTS_A_TEXT * capacity, _EMPTY, dtype=np.int32)
        for first in range(0, self._size, _TEXTS_AT_ONCE):
            last = min(first + _TEXTS_AT_ONCE, self._size)
            numbers, slots = np.arange(first, last, dtype=np.int32), self._first_slots(self._words[:, first:last])
            while len(numbers):
                empty = np.flatnonzero(self._slots.take(slots) == _EMPTY)
                self._slots[slots[empty]] = numbers[empty]
                other = np.flatnonzero(self._slots.take(slots) != numbers)
                numbers, slots = numbers[other], self._next_slots(slots[other])

    def _first_slots(self, words: Words) -> Ints:
        mixed = np.zeros(words.shape[1], dtype=np.uint64)
        for word in words:
            mixed = (mixed ^ word) * _ODD_MULTIPLIER
            mixed = (mixed ^ mixed >> _HALF_WORD) * _ODD_MULTIPLIER
        return ((mixed >> _HALF_WORD) * np.uint64(len(self._slots)) >> _HALF_WORD).view(np.int64)

    def _next_slots(self, slots: Ints) -> Ints:
        return (slots + 1) % len(self._slots)


def _texts_of(words: Words) -> pa.Array:
    padded = np.ascontiguousarray(words.T, dtype=">u8").view(np.uint8)
    filled = padded != 0
    lengths = np.bitwise_count(filled.view(np.uint64)).sum(axis=1, dtype=np.int32)
    bounds = np.pad(np.cumsum(lengths, dtype=np.int32), (1, 0))
    content = padded.reshape(-1) if bounds[-1] == padded.size else padded[filled]
    return pa.Array.from_buffers(pa.string(), len(lengths), [None, *map(pa.py_buffer, (bounds, content))])


def _words_of(texts: pa.Array, least_width: int) -> Words:
    lengths, content = byte_lengths(texts), np.frombuffer(text_bytes(texts), np.uint8)
    longest = int(lengths.max())
    width = 8 * max(least_width, -(-longest // 8))
    padded = np.zeros((len(texts), width), dtype=np.uint8)
    if lengths.min() == width:
        padded = content.reshape(len(texts), width)
    elif lengths.min() == longest:
        padded[:, width - longest :] = content.reshape(len(texts), longest)
    else:
        filled = np.arange(width) >= width - np.arange(longest + 1)[:, None]
        padded[filled.take(lengths, axis=0)] = content
    return np.ascontiguousarray(padded.view(">u8").T, dtype=np.uint64)
