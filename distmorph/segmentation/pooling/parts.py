"""Divide a long list into parts that can be pooled alone, side by side and in bounded memory.

Each part has the commonest words, among which the stems of the others mostly are, and an even share
of the rest. So it looks like the natural lists to which the weights were fitted.
"""

import math

import numpy as np

from distmorph.kernels.words import Words

COMMON_WORDS, RARE_WORDS_A_PART = 100_000, 300_000


def count_parts(words: int) -> int:
    return max(math.ceil((words - COMMON_WORDS) / RARE_WORDS_A_PART), 1)


def parts_of(known: Words, counts: np.ndarray) -> list[np.ndarray]:
    """The indices of each part's words. Of equally common words, the shorter count as commoner."""
    parts = count_parts(len(counts))
    if parts == 1:
        return [np.arange(len(counts))]
    ranked = np.lexsort((np.diff(known.offsets), -counts))
    common, rare = ranked[:COMMON_WORDS], ranked[COMMON_WORDS:]
    return [np.sort(np.concatenate([common, rare[part::parts]])) for part in range(parts)]
