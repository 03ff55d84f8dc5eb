"""The counts of the six caches, and the only functions that change them.

A word has three parts. Part p has the outer cache p and the inner cache INNER + p. A *split* is a
bit mask with bit k set where a morph ends k letters into the string, the last morph included.
"""

from typing import Any, NamedTuple

import numpy as np

from distmorph.kernels.jit import inline, kernel
from distmorph.kernels.key_table import first_slot
from distmorph.kernels.morph_table import (
    ABSENT,
    EMPTY,
    MorphTable,
    intern,
    new_table,
    pad,
    rebuild,
    spelling_of,
)
from distmorph.kernels.prefetch import prefetch
from distmorph.kernels.words import pop_cut, upcoming

PREFIX, STEM, SUFFIX = range(3)
AFFIXES = (PREFIX, SUFFIX)
PARTS = 3
INNER = 3
CACHES = ("prefix_chains", "stems", "suffix_chains", "prefixes", "roots", "suffixes")
NO_MORPHS = 0  # the split of the empty string
SAME_SPLIT = 0  # in a change: the type keeps its split


class Lexicon(NamedTuple):
    table: MorphTable
    counts: np.ndarray  # int32 (entry, cache)
    splits: np.ndarray  # int64 (entry, part); meaningful while the outer count is positive
    items: np.ndarray  # int64 (cache,): the sum of the counts
    types: np.ndarray  # int64 (cache,): how many are positive

    def grow(self) -> "Lexicon":
        return _rebuild(self, np.arange(self.table.size[0]))


@inline
def count(lexicon: Lexicon, cache: int, entry: int, change: int) -> None:
    before = lexicon.counts[entry, cache]
    lexicon.counts[entry, cache] = before + change
    lexicon.items[cache] += change
    lexicon.types[cache] += int(before + change > 0) - int(before > 0)


@inline
def count_morphs(lexicon: Lexicon, part: int, entry: int, split: int, change: int) -> None:
    """Add the morphs of an outer type to the inner cache, or take them out."""
    spelling = spelling_of(lexicon.table, entry)
    if split == 1 << len(spelling):  # a single morph, which has the same entry
        count(lexicon, INNER + part, entry, change)
        return
    start = 0
    while split:
        end, split = pop_cut(split)
        count(lexicon, INNER + part, intern(lexicon.table, spelling[start:end]), change)
        start = end


@inline
def add_part(lexicon: Lexicon, part: int, entry: int, split: int, weight: int) -> None:
    """Count an outer string. The split matters only if the string is new."""
    if lexicon.counts[entry, part] == 0:
        lexicon.splits[entry, part] = split
        count_morphs(lexicon, part, entry, split, 1)
    count(lexicon, part, entry, weight)


@inline
def change_type(lexicon: Lexicon, part: int, entry: int, uses: int, split: int) -> tuple[int, int]:
    """Add uses to an outer type, or take some away, and give it this split or SAME_SPLIT.

    Returns the split whose morphs the inner cache must lose, and that whose morphs it must gain.
    Either may be NO_MORPHS.
    """
    lost = lexicon.splits[entry, part] if lexicon.counts[entry, part] > 0 else NO_MORPHS
    count(lexicon, part, entry, uses)
    if split != SAME_SPLIT:
        lexicon.splits[entry, part] = split
    gained = lexicon.splits[entry, part] if lexicon.counts[entry, part] > 0 else NO_MORPHS
    return (NO_MORPHS, NO_MORPHS) if lost == gained else (lost, gained)


@inline
def prefetch_rows(lexicon: Lexicon, slot: np.uint64) -> None:
    """Of the entry in this slot."""
    entry = lexicon.table.slots[slot]
    prefetch(lexicon.table.keys, entry)
    prefetch(lexicon.table.starts, entry)
    prefetch(lexicon.counts, entry)
    prefetch(lexicon.splits, entry)


@inline
def prefetch_upcoming(lexicon: Lexicon, keys: np.ndarray, done: int) -> None:
    """A slot leads to an entry's rows, and one of those to its spelling."""
    table, slots = lexicon.table, lexicon.table.slots
    prefetch(slots, first_slot(slots, upcoming(keys, done, 12)))
    prefetch_rows(lexicon, first_slot(slots, upcoming(keys, done, 8)))
    prefetch(table.pool, table.starts[slots[first_slot(slots, upcoming(keys, done, 4))]])


@inline
def edges_of(word: np.ndarray, stem_start: int, stem_end: int) -> tuple[Any, Any, Any, Any]:
    """Part p lies between edges p and p + 1."""
    return np.int64(0), np.int64(stem_start), np.int64(stem_end), len(word)


@inline
def split_between(split: int, start: int, end: int) -> int:
    """The split of a substring, from that of its word."""
    inside = ((1 << (end - start)) - 1) << 1  # bits 1 to the substring's length
    return (split >> start) & inside


def new_lexicon(room: int = 0) -> Lexicon:
    table = new_table(room)
    return Lexicon(
        table,
        counts=np.zeros((len(table.keys), len(CACHES)), np.int32),
        splits=np.zeros((len(table.keys), PARTS), np.int64),
        items=np.zeros(len(CACHES), np.int64),
        types=np.zeros(len(CACHES), np.int64),
    )


def live_entries(lexicon: Lexicon, cache: int) -> np.ndarray:
    return np.flatnonzero(lexicon.counts[: lexicon.table.size[0], cache] > 0)


def in_key_order(lexicon: Lexicon, entries: np.ndarray) -> np.ndarray:
    """An order that does not depend on the table's history."""
    return entries[np.argsort(lexicon.table.keys[entries])]


@kernel
def _fill_uses(counts: np.ndarray, uses: np.ndarray) -> None:
    for entry in range(len(uses)):
        total = 0
        for cache in range(len(CACHES)):
            total += counts[entry, cache]
        uses[entry] = min(total, 2**15 - 1)


def uses_of(lexicon: Lexicon) -> np.ndarray:
    """Of each entry, in all caches. Capped at 16 bits, which NumPy sorts in linear time."""
    uses = np.empty(lexicon.table.size[0], np.int16)
    _fill_uses(lexicon.counts, uses)
    return uses


def compact(lexicon: Lexicon) -> Lexicon:
    """Drop dead entries once they are many. This renumbers the others."""
    size = lexicon.table.size[0]
    # Most stems are roots too, so the larger cache is a cheap lower bound on the live entries.
    if size < 1024 + 3 * lexicon.types.max() // 2:
        return lexicon
    uses = uses_of(lexicon)[EMPTY + 1 :]
    live = np.count_nonzero(uses)
    if live > 0.8 * size:
        return lexicon
    # Common entries go side by side, where they share the processor's cache.
    kept = np.argsort(-uses, kind="stable")[:live] + EMPTY + 1
    return _rebuild(lexicon, np.concatenate([[ABSENT, EMPTY], kept]))


def _rebuild(lexicon: Lexicon, kept: np.ndarray) -> Lexicon:
    table = rebuild(lexicon.table, kept)
    counts = pad(lexicon.counts.take(kept, axis=0), len(table.keys))
    splits = pad(lexicon.splits.take(kept, axis=0), len(table.keys))
    return lexicon._replace(table=table, counts=counts, splits=splits)
