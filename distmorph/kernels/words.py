"""Words as flat arrays.

A word's *split* is a bit mask, with bit k set where a morph ends after k letters.
"""

from typing import Any, NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from distmorph.kernels.jit import inline, kernel, view
from distmorph.kernels.prefetch import prefetch

# One bit a position, so that all the boundaries of a word fit a signed 64-bit integer.
MAX_LENGTH = 62


class Words(NamedTuple):
    """Word w is symbols[offsets[w]:offsets[w + 1]], and counts weights[w] times."""

    symbols: np.ndarray  # int32; ids by falling frequency, then one id for all unknown letters
    offsets: np.ndarray  # int64 (words + 1,)
    weights: np.ndarray  # int64 (words,)


@view
def word_at(words: Words, index: int) -> np.ndarray:
    return words.symbols[words.offsets[index] : words.offsets[index + 1]]


@inline
def has_cut(split: int, position: int) -> bool:
    return (split >> position) & 1 != 0


@inline
def pop_cut(split: int) -> tuple[int, int]:
    """The position of the first cut, and the split without it."""
    return trailing_zeros(split), split & (split - 1)


@inline
def upcoming(order: np.ndarray, done: int, steps: int) -> Any:
    """The item that is visited so many steps from now, or else the last one."""
    return order[min(done + steps, len(order) - 1)]


@inline
def prefetch_words(words: Words, states: np.ndarray, order: np.ndarray, done: int) -> None:
    """Start loading the words that come next in a random order, and their rows of `states`."""
    far, near = upcoming(order, done, 4), upcoming(order, done, 2)
    prefetch(words.offsets, far)
    prefetch(words.weights, far)
    prefetch(states, far)
    prefetch(words.symbols, words.offsets[near])
    prefetch(words.symbols, words.offsets[near + 1] - 1)


def offsets_of(lengths: np.ndarray | list[int]) -> np.ndarray:
    offsets = np.zeros(len(lengths) + 1, np.int64)
    np.add.accumulate(lengths, dtype=np.int64, out=offsets[1:])
    return offsets


def positions_of(starts: np.ndarray, lengths: np.ndarray) -> np.ndarray:
    """The ranges [start, start + length), joined."""
    offsets = offsets_of(lengths)
    positions = np.repeat(starts - offsets[:-1], lengths)
    positions += np.arange(offsets[-1])
    return positions


def letters_of(words: Words, chosen: np.ndarray) -> np.ndarray:
    """The positions in `words.symbols` of the chosen words' letters. `chosen` has indices."""
    starts = words.offsets[chosen]
    return positions_of(starts, words.offsets[chosen + 1] - starts)


@kernel
def _copy_stretches(symbols: np.ndarray, starts: np.ndarray, taken: Words) -> None:
    for index in range(len(starts)):
        prefetch(symbols, upcoming(starts, index, 8))
        start, first = starts[index], taken.offsets[index]
        for letter in range(taken.offsets[index + 1] - first):
            taken.symbols[first + letter] = symbols[start + letter]


def take_words(words: Words, chosen: np.ndarray) -> Words:
    """`chosen` has indices."""
    starts = words.offsets[chosen]
    offsets = offsets_of(words.offsets[chosen + 1] - starts)
    taken = Words(np.empty(offsets[-1], words.symbols.dtype), offsets, words.weights[chosen])
    _copy_stretches(words.symbols, starts, taken)
    return taken


@kernel
def add_votes(votes: np.ndarray, offsets: np.ndarray, splits: np.ndarray) -> None:
    """`votes` has an element for each letter, and counts the cuts after it inside its word."""
    for word in range(len(splits)):
        for gap in range(1, min(offsets[word + 1] - offsets[word], MAX_LENGTH)):
            votes[offsets[word] + gap - 1] += has_cut(splits[word], gap)


def cuts_of(offsets: np.ndarray, splits: np.ndarray) -> np.ndarray:
    """1 for each letter after which its word is cut."""
    cuts = np.zeros(offsets[-1], np.uint32)
    add_votes(cuts, offsets, splits)
    return cuts
