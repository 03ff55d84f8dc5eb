"""Words as flat arrays."""

from typing import NamedTuple

import numpy as np

# One bit a position, so that all the boundaries of a word fit a signed 64-bit integer.
MAX_LENGTH = 62


class Words(NamedTuple):
    """Word w is symbols[offsets[w]:offsets[w + 1]], and counts weights[w] times."""

    symbols: np.ndarray  # int32; ids by falling frequency, then one id for all unknown letters
    offsets: np.ndarray  # int64 (words + 1,)
    weights: np.ndarray  # int64 (words,)


def offsets_of(lengths: np.ndarray) -> np.ndarray:
    return np.concatenate([[0], np.cumsum(lengths, dtype=np.int64)])


def positions_of(starts: np.ndarray, lengths: np.ndarray) -> np.ndarray:
    """The ranges [start, start + length), joined."""
    offsets = offsets_of(lengths)
    positions = np.repeat(starts - offsets[:-1], lengths)
    positions += np.arange(offsets[-1])
    return positions


def take_words(words: Words, chosen: np.ndarray) -> Words:
    lengths = np.diff(words.offsets)[chosen]
    symbols = words.symbols[positions_of(words.offsets[chosen], lengths)]
    return Words(symbols, offsets_of(lengths), words.weights[chosen])
