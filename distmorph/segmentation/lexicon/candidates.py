"""The stretches of each word that might be its family's stem."""

from typing import NamedTuple

import numpy as np

from distmorph.kernels.jit import inline, kernel
from distmorph.kernels.morph_table import extend_key, key_of
from distmorph.kernels.words import Words


class Limits(NamedTuple):
    """A stem starts and ends where a cut is likely enough. It may also lose a last letter."""

    least_at_start: float
    least_at_end: float
    shortest: int  # letters


class StemCandidates(NamedTuple):
    """In the order of their words. A frame is what stands before and after the stem."""

    word: np.ndarray
    start: np.ndarray
    end: np.ndarray
    stem: np.ndarray  # its key
    frame: np.ndarray  # its key
    at_edges: np.ndarray  # the probability of the cuts at its two ends
    uncut: np.ndarray  # the probability of no cut inside it


@inline
def _is_candidate(cuts: np.ndarray, start: int, end: int, limits: Limits) -> bool:
    can_start = start == 0 or cuts[start - 1] > limits.least_at_start
    can_end = end >= len(cuts) - 1 or cuts[end - 1] > limits.least_at_end
    return can_start and can_end and end - start >= min(limits.shortest, len(cuts))


@kernel
def _list(words: Words, probabilities: np.ndarray, limits: Limits, found: StemCandidates) -> int:
    """Count the candidates, and fill in as many as `found` has room for."""
    count = 0
    for index in range(len(words.weights)):
        word = words.symbols[words.offsets[index] : words.offsets[index + 1]]
        cuts = probabilities[words.offsets[index] : words.offsets[index + 1]]
        for start in range(len(word)):
            uncut, opening = 1.0, cuts[start - 1] if start else 1.0
            for end in range(start + 1, len(word) + 1):
                if _is_candidate(cuts, start, end, limits):
                    if count < len(found.word):
                        found.word[count], found.start[count], found.end[count] = index, start, end
                        found.stem[count] = key_of(word[start:end])
                        before = extend_key(key_of(word[:start]), -1)
                        found.frame[count] = before + key_of(word[end:])
                        found.at_edges[count] = opening * (cuts[end - 1] if end < len(word) else 1)
                        found.uncut[count] = uncut
                    count += 1
                uncut *= 1.001 - cuts[end - 1]
    return count


def list_candidates(words: Words, probabilities: np.ndarray, limits: Limits) -> StemCandidates:
    kinds = (np.int32, np.int8, np.int8, np.uint64, np.uint64, float, float)
    no_room = StemCandidates(*(np.empty(0, kind) for kind in kinds))
    count = _list(words, probabilities, limits, no_room)
    found = StemCandidates(*(np.empty(count, kind) for kind in kinds))
    _list(words, probabilities, limits, found)
    return found
