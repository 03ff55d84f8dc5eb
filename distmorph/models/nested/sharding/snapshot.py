"""The merged lexicon, as all shards read it: one range of keys from each shard, and no copy."""

from typing import NamedTuple

import numpy as np

from distmorph.kernels.addresses import array_at
from distmorph.kernels.jit import inline, kernel, view
from distmorph.kernels.key_table import FREE, first_slot, slot_for
from distmorph.kernels.morph_table import (
    ABSENT,
    EMPTY,
    EMPTY_KEY,
    SPAN_ENDS,
    SPAN_STARTS,
    Spans,
    extend_key,
    is_marked,
    key_of,
    slot_of,
)
from distmorph.kernels.prefetch import prefetch
from distmorph.kernels.words import Words, word_at
from distmorph.models.nested.lexicon import CACHES, PARTS, Lexicon, edges_of, new_lexicon

# An excerpt has four slots for each substring of its word, so that they seldom collide.
USUAL_SLOTS, MOST_SLOTS = 256, 8192
FIRST_ENTRY = EMPTY + 1


class Range(NamedTuple):
    """The arrays of one shard's `Lexicon` that the others read."""

    marks: np.ndarray
    slots: np.ndarray
    keys: np.ndarray
    counts: np.ndarray
    splits: np.ndarray


LOCATION = np.dtype([(name, np.int64) for name in (*Range._fields, "slot_count", "entry_count")])


class Snapshot(NamedTuple):
    """It is valid while its ranges are alive and unchanged."""

    locations: np.ndarray  # LOCATION (range,): the addresses and lengths of each one's arrays
    items: np.ndarray  # these two are those of the whole lexicon
    types: np.ndarray
    empty_counts: np.ndarray  # (cache,)


def range_in(lexicon: Lexicon) -> Range:
    table, size = lexicon.table, lexicon.table.size[0]
    by_entry = table.keys[:size], lexicon.counts[:size], lexicon.splits[:size]
    return Range(table.marks, table.slots, *by_entry)


def snapshot_of(ranges: list[Range], items: np.ndarray, types: np.ndarray) -> Snapshot:
    locations = [
        (*(array.ctypes.data for array in arrays), len(arrays.slots), len(arrays.keys))
        for arrays in ranges
    ]
    empty_counts = np.sum([arrays.counts[EMPTY] for arrays in ranges], axis=0)
    return Snapshot(np.array(locations, LOCATION), items, types, empty_counts)


def new_excerpt() -> Lexicon:
    """Room for the rows of one word's substrings. Its table has only `keys`, used as slots."""
    return new_lexicon(room=FIRST_ENTRY + MOST_SLOTS)


@inline
def range_number(key: np.uint64, ranges: int) -> np.uint64:
    """The key is mixed again, since a table needs all its bits to vary."""
    high_bits = (key * np.uint64(0xD6E8FEB86659FD93)) >> np.uint64(32)
    return (high_bits * np.uint64(ranges)) >> np.uint64(32)


@view
def _range_of(snapshot: Snapshot, key: np.uint64) -> Range:
    at = snapshot.locations[range_number(key, len(snapshot.locations))]
    return Range(
        array_at(at.marks, (at.slot_count,), np.uint8),
        array_at(at.slots, (at.slot_count,), np.int32),
        array_at(at.keys, (at.entry_count,), np.uint64),
        array_at(at.counts, (at.entry_count, len(CACHES)), np.int32),
        array_at(at.splits, (at.entry_count, PARTS), np.int64),
    )


@inline
def _mark_hits(snapshot: Snapshot, word: np.ndarray, spans: Spans) -> int:
    """As the first loop of `find_spans`. Returns the number of hits."""
    hits = np.uint64(0)
    for start in range(len(word)):
        spans.partial_keys[start] = EMPTY_KEY
    for span in range(len(word) * (len(word) + 1) // 2):
        start, end = SPAN_STARTS[span], SPAN_ENDS[span]
        key = extend_key(spans.partial_keys[start], word[np.uint32(end - 1)])
        spans.partial_keys[start] = spans.keys[hits] = key
        spans.entries[end, start] = ABSENT
        spans.hits[hits].start, spans.hits[hits].end = start, end
        hits += is_marked(_range_of(snapshot, key), key)
        spans.offsets[end + 1] = hits
    return int(hits)


@inline
def _prefetch_rows(snapshot: Snapshot, key: np.uint64) -> None:
    home = _range_of(snapshot, key)
    likely = home.slots[first_slot(home.slots, key)]
    prefetch(home.keys, likely)
    prefetch(home.counts, likely)
    prefetch(home.splits, likely)


@inline
def _copy_rows(snapshot: Snapshot, key: np.uint64, excerpt: Lexicon, entry: np.uint64) -> None:
    home = _range_of(snapshot, key)
    source = np.uint32(home.slots[slot_of(home, key)])
    for cache in range(len(CACHES)):
        excerpt.counts[entry, cache] = home.counts[source, cache]
    for part in range(PARTS):
        excerpt.splits[entry, part] = home.splits[source, part]


@inline
def fill_excerpt(snapshot: Snapshot, word: np.ndarray, spans: Spans, excerpt: Lexicon) -> None:
    """Copy all that a move of this word reads, so that the move can take the word out of it."""
    hits = _mark_hits(snapshot, word, spans)
    for hit in range(hits):
        _prefetch_rows(snapshot, spans.keys[hit])
    slots = excerpt.table.keys[: USUAL_SLOTS if 4 * hits <= USUAL_SLOTS else MOST_SLOTS]
    for slot in range(len(slots)):
        slots[slot] = FREE
    for hit in range(hits):
        key = spans.keys[hit]
        place = slot_for(slots, key)  # a string that recurs in the word has one entry
        slots[place], entry = key, place + np.uint64(FIRST_ENTRY)
        _copy_rows(snapshot, key, excerpt, entry)
        spans.hits[hit].entry = spans.entries[spans.hits[hit].end, spans.hits[hit].start] = entry
    for cache in range(len(CACHES)):
        excerpt.counts[EMPTY, cache] = snapshot.empty_counts[cache]
        excerpt.items[cache], excerpt.types[cache] = snapshot.items[cache], snapshot.types[cache]


@kernel
def read_splits(snapshot: Snapshot, words: Words, stems: np.ndarray, splits: np.ndarray) -> None:
    """As `analyses.read_splits`."""
    for index in range(len(stems)):
        word = word_at(words, index)
        edges = edges_of(word, stems[index, 0], stems[index, 1])
        splits[index] = 0
        for part in range(PARTS):
            key = key_of(word[edges[part] : edges[part + 1]])
            home = _range_of(snapshot, key)
            splits[index] |= home.splits[home.slots[slot_of(home, key)], part] << edges[part]
