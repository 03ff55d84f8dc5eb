"""Changes to the lexicon, on their way to the shards whose ranges of keys they are in.

A shard gathers them in a `Lexicon` of differences, whose splits are mostly SAME_SPLIT.
"""

from typing import NamedTuple

import numpy as np

from distmorph.kernels.jit import inline, kernel
from distmorph.kernels.morph_table import can_take_a_word, has_room, intern, run_growing, strings_at
from distmorph.kernels.words import Words, offsets_of, word_at
from distmorph.models.nested.lexicon import (
    CACHES,
    INNER,
    PARTS,
    SAME_SPLIT,
    Lexicon,
    change_type,
    count,
    prefetch_upcoming,
)
from distmorph.models.nested.sharding.snapshot import range_number

UNCHANGED = -1


class Changes(NamedTuple):
    """A row for each string."""

    strings: Words  # their weights are their keys
    counts: np.ndarray  # int32 (row, cache): to be added
    splits: np.ndarray  # int64 (row, part)

    def copy_rows(self, first: int, last: int) -> "Changes":
        """Arrays from Ray are read-only, and Numba would compile anew for those."""
        (symbols, offsets, keys), counts, splits = self
        offsets = offsets[first : last + 1]
        symbols = symbols[offsets[0] : offsets[-1]].copy()
        strings = Words(symbols, offsets - offsets[0], keys[first:last].copy())
        return Changes(strings, counts[first:last].copy(), splits[first:last].copy())


class Outbox(NamedTuple):
    changes: Changes
    first_rows: np.ndarray  # range r has the rows from first_rows[r] up to first_rows[r + 1]

    def for_range(self, number: int) -> Changes:
        return self.changes.copy_rows(*self.first_rows[number : number + 2])


class Reduction(NamedTuple):
    """A shard's range of the lexicon, and what its changes mean for morphs of any range."""

    lexicon: Lexicon
    morphs: Lexicon

    def grow(self) -> "Reduction":
        return Reduction(*(each if can_take_a_word(each.table) else each.grow() for each in self))


@inline
def note_change(changes: Lexicon, spelling: np.ndarray, part: int, uses: int, split: int) -> None:
    entry = intern(changes.table, spelling)
    changes.counts[entry, part] += uses
    if split != SAME_SPLIT:
        changes.splits[entry, part] = split


@inline
def _is_changed(changes: Lexicon, entry: int) -> bool:
    is_changed = False
    for part in range(PARTS):
        is_changed |= (changes.counts[entry, part] | changes.counts[entry, INNER + part]) != 0
        is_changed |= changes.splits[entry, part] != SAME_SPLIT
    return is_changed


@kernel
def _fill_ranges(changes: Lexicon, ranges: int, numbers: np.ndarray) -> None:
    for entry in range(len(numbers)):
        number = np.int64(range_number(changes.table.keys[entry], ranges))
        numbers[entry] = number if _is_changed(changes, entry) else UNCHANGED


def outbox_of(changes: Lexicon, ranges: int) -> Outbox:
    numbers = np.empty(changes.table.size[0], np.int16 if ranges < 2**15 else np.int32)
    _fill_ranges(changes, ranges, numbers)
    entries = np.flatnonzero(numbers != UNCHANGED)
    entries = entries[np.argsort(numbers[entries], kind="stable")]
    first_rows = offsets_of(np.bincount(numbers[entries], minlength=ranges))
    return Outbox(rows_of(changes, entries), first_rows)


def rows_of(lexicon: Lexicon, entries: np.ndarray) -> Changes:
    strings = strings_at(lexicon.table, entries)._replace(weights=lexicon.table.keys[entries])
    return Changes(strings, *(rows.take(entries, 0) for rows in (lexicon.counts, lexicon.splits)))


@kernel
def _apply(reduction: Reduction, changes: Changes, done: int) -> int:
    (lexicon, morphs), (strings, counts, splits) = reduction, changes
    while done < len(counts) and has_room(lexicon.table) and has_room(morphs.table):
        prefetch_upcoming(lexicon, strings.weights, done)
        entry = intern(lexicon.table, word_at(strings, done))
        for part in range(PARTS):
            if counts[done, part] != 0 or splits[done, part] != SAME_SPLIT:
                change_type(lexicon, morphs, part, entry, counts[done, part], splits[done, part])
        for cache in range(INNER, len(CACHES)):
            count(lexicon, cache, entry, counts[done, cache])
        done += 1
    return done


def apply_changes(reduction: Reduction, all_changes: list[Changes]) -> Reduction:
    """Where several give a type a split, the last one wins."""
    for changes in all_changes:
        reduction = run_growing(_apply, len(changes.counts), reduction, changes)
    return reduction
