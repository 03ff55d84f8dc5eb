"""Align two forms of one table by the stretches of letters that they share.

What lies before the first stretch is the edit at the front, and what lies after the last is the
edit at the end. Each gap between two stretches is an edit inside.
"""

import numpy as np

from distmorph.kernels.jit import inline, kernel
from distmorph.models.paradigms.analogy.tables import Tables, form_at, is_vowel

MAX_STRETCHES = 8
SOURCE, TARGET, LENGTH = range(3)  # the columns of a stretch


@inline
def _longest_shared(source: np.ndarray, target: np.ndarray) -> tuple[int, int, int]:
    """Where it starts in each, and its length. Of equals, the one that moves least."""
    best_source, best_target, best_length = 0, 0, 0
    for i in range(len(source)):
        if len(source) - i < best_length:
            break
        for j in range(len(target) - max(best_length - 1, 0)):
            length = 0
            while (
                i + length < len(source)
                and j + length < len(target)
                and source[i + length] == target[j + length]
            ):
                length += 1
            is_nearer = length == best_length and abs(i - j) < abs(best_source - best_target)
            if length > best_length or is_nearer:
                best_source, best_target, best_length = i, j, length
    return best_source, best_target, best_length


@inline
def _insert(stretches: np.ndarray, count: int, at: int, i: int, j: int, length: int) -> None:
    for row in range(count, at, -1):
        for column in range(3):
            stretches[row, column] = stretches[row - 1, column]
    stretches[at, SOURCE], stretches[at, TARGET], stretches[at, LENGTH] = i, j, length


@inline
def _align(source: np.ndarray, target: np.ndarray, stretches: np.ndarray) -> int:
    """Take the longest stretch, then the longest in each gap that is left. Returns how many."""
    count, gap = 0, 0
    while gap <= count < MAX_STRETCHES:
        first_i, first_j, last_i, last_j = 0, 0, len(source), len(target)
        if gap:
            first_i = stretches[gap - 1, SOURCE] + stretches[gap - 1, LENGTH]
            first_j = stretches[gap - 1, TARGET] + stretches[gap - 1, LENGTH]
        if gap < count:
            last_i, last_j = stretches[gap, SOURCE], stretches[gap, TARGET]
        i, j, length = _longest_shared(source[first_i:last_i], target[first_j:last_j])
        # A letter that two affixes share by chance is no part of the stem.
        is_outer = count > 0 and (gap == 0 or gap == count)
        is_stray = is_outer and length == 1 and is_vowel(source[first_i + i])
        if length == 0 or is_stray:
            gap += 1
        else:
            _insert(stretches, count, gap, first_i + i, first_j + j, length)
            count += 1
    if count == 0:  # the end edit then replaces the whole form
        _insert(stretches, 0, 0, 0, 0, 0)
    return max(count, 1)


@kernel
def align_all(tables: Tables, cells: np.ndarray, stretches: np.ndarray, counts: np.ndarray) -> None:
    """`cells` has a table, a source slot and a target slot in each row."""
    for row in range(len(cells)):
        source = form_at(tables, cells[row, 0], cells[row, 1])
        target = form_at(tables, cells[row, 0], cells[row, 2])
        counts[row] = _align(source, target, stretches[row])
