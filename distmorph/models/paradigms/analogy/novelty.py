"""How unlike the given forms a form is, by its runs of letters and of vowels.

An impossible form has runs that no given form has, and one that breaks a harmony has unlikely
runs of vowels.
"""

import math
from typing import NamedTuple

import numpy as np

from distmorph.kernels.jit import inline, kernel
from distmorph.kernels.key_table import slot_for, slots_of, table_of
from distmorph.models.paradigms.analogy.tables import Tables, extend_key, form_at, is_vowel

RUNS = (
    *(f"{length} letters" for length in range(1, 5)),
    *(f"{length} vowels" for length in range(1, 4)),
)
KINDS, FIRST_OF_VOWELS = len(RUNS), RUNS.index("1 vowels")
NOVELTIES = (
    *(f"{run} new anywhere" for run in RUNS),
    *(f"{run} new here" for run in RUNS),  # neither in the form's own table nor in its slot
    "surprise of letters",
    "surprise of vowels",
)
EDGE = 0
SPREAD = np.uint64(0x9E3779B97F4A7C15)  # keeps the keys of one run in several tables apart
SMOOTHING = 2.0  # what a shorter run's chance counts for, in tables


class SeenRuns(NamedTuple):
    """Key tables, of the given forms."""

    anywhere: np.ndarray
    counts: np.ndarray  # of each of those, the tables that have it
    by_slot: np.ndarray


@inline
def _list_runs(form: np.ndarray, runs: np.ndarray) -> None:
    """`runs` is (letter + 1, kind): the key of the run that ends there, or 0."""
    first = second = third = vowel = older_vowel = EDGE
    for at in range(len(form) + 1):
        letter = form[at] if at < len(form) else EDGE
        runs[at, 0] = extend_key(np.uint64(1), letter)
        runs[at, 1] = extend_key(runs[at, 0], first)
        runs[at, 2] = extend_key(runs[at, 1], second)
        runs[at, 3] = extend_key(runs[at, 2], third)
        runs[at, 4] = runs[at, 5] = runs[at, 6] = 0
        first, second, third = letter, first, second
        if is_vowel(letter):
            runs[at, 4] = extend_key(np.uint64(2), letter)
            runs[at, 5] = extend_key(runs[at, 4], vowel)
            runs[at, 6] = extend_key(runs[at, 5], older_vowel)
            vowel, older_vowel = letter, vowel


@kernel
def _list_all_runs(tables: Tables, cells: np.ndarray, runs: np.ndarray) -> None:
    done = 0
    for cell in cells:
        form = form_at(tables, cell[0], cell[1])
        _list_runs(form, runs[done:])
        done += len(form) + 1


def _given_runs(tables: Tables) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each run's key, and what is added to that for its table and for its slot."""
    cells = np.ascontiguousarray(np.argwhere(tables.trust == 1))
    sizes = np.diff(tables.starts)[tables.trust.ravel() == 1] + 1
    runs = np.zeros((sizes.sum(), KINDS), np.uint64)
    _list_all_runs(tables, cells, runs)
    owners = np.repeat(cells.astype(np.uint64), KINDS * sizes, axis=0)[runs.ravel() > 0]
    return runs[runs > 0], owners[:, 0] * SPREAD, owners[:, 1] * SPREAD


def _key_table(keys: np.ndarray) -> np.ndarray:
    keys = np.sort(keys)
    return slots_of(keys[np.diff(keys, prepend=np.uint64(0)) > 0])[0]


def runs_by_table(tables: Tables) -> np.ndarray:
    """A key table."""
    runs, owners, _ = _given_runs(tables)
    return _key_table(runs + owners)


def seen_runs(tables: Tables) -> SeenRuns:
    runs, owners, slots = _given_runs(tables)
    once_a_table = runs[np.unique(runs + owners, return_index=True)[1]]
    return SeenRuns(
        *table_of(*np.unique(once_a_table, return_counts=True)), _key_table(runs + slots)
    )


@inline
def _has(table: np.ndarray, run: np.uint64, owner: int) -> bool:
    return table[slot_for(table, run + np.uint64(owner) * SPREAD)] != 0


@inline
def _surprise(counts: np.ndarray, before: np.ndarray) -> float:
    """Of a letter, from the counts of the runs that end in it and in the one before."""
    chance = 0.1
    for kind in range(1, len(counts)):
        chance = (counts[kind] + SMOOTHING * chance) / (
            max(before[kind - 1], counts[kind]) + SMOOTHING
        )
        before[kind - 1] = counts[kind - 1]
    return -math.log(chance)


@kernel
def measure_novelty(
    texts: np.ndarray,
    tables: np.ndarray,
    slot: int,
    seen: SeenRuns,
    by_table: np.ndarray,
    runs: np.ndarray,
    counts: np.ndarray,
    novelties: np.ndarray,
) -> None:
    """`runs` is scratch, and so is `counts`, which is (2, kind): at this letter, and the last."""
    for row in range(len(texts)):
        length, own = 0, novelties[row]
        while length < texts.shape[1] and texts[row, length]:
            length += 1
        _list_runs(texts[row, :length], runs)
        counts[1] = 0
        for at in range(length + 1):
            has_vowel = runs[at, FIRST_OF_VOWELS] != 0
            for kind in range(KINDS if has_vowel else FIRST_OF_VOWELS):
                run = runs[at, kind]
                counts[0, kind] = seen.counts[slot_for(seen.anywhere, run)]
                if not _has(by_table, run, tables[row]) and not _has(seen.by_slot, run, slot):
                    own[kind] += counts[0, kind] == 0
                    own[KINDS + kind] += 1
            own[-2] += _surprise(counts[0, :FIRST_OF_VOWELS], counts[1, :FIRST_OF_VOWELS])
            if has_vowel:
                own[-1] += _surprise(counts[0, FIRST_OF_VOWELS:], counts[1, FIRST_OF_VOWELS:])
