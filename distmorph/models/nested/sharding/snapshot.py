"""The merged lexicon, as all shards read it: one range of keys from each shard, and no copy."""

from typing import NamedTuple

import numpy as np

from distmorph.kernels.addresses import array_at
from distmorph.kernels.jit import inline, kernel, view
from distmorph.kernels.morph_table import EMPTY, key_of, slot_of
from distmorph.kernels.words import Words, word_at
from distmorph.models.nested.lexicon import CACHES, PARTS, Lexicon, edges_of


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


@inline
def range_number(key: np.uint64, ranges: int) -> np.uint64:
    """The key is mixed again, since a table needs all its bits to vary."""
    high_bits = (key * np.uint64(0xD6E8FEB86659FD93)) >> np.uint64(32)
    return (high_bits * np.uint64(ranges)) >> np.uint64(32)


@view
def range_of(snapshot: Snapshot, key: np.uint64) -> Range:
    at = snapshot.locations[range_number(key, len(snapshot.locations))]
    return Range(
        array_at(at.marks, (at.slot_count,), np.uint8),
        array_at(at.slots, (at.slot_count,), np.int32),
        array_at(at.keys, (at.entry_count,), np.uint64),
        array_at(at.counts, (at.entry_count, len(CACHES)), np.int32),
        array_at(at.splits, (at.entry_count, PARTS), np.int64),
    )


@kernel
def read_splits(snapshot: Snapshot, words: Words, stems: np.ndarray, splits: np.ndarray) -> None:
    """As `analyses.read_splits`."""
    for index in range(len(stems)):
        word = word_at(words, index)
        edges = edges_of(word, stems[index, 0], stems[index, 1])
        splits[index] = 0
        for part in range(PARTS):
            key = key_of(word[edges[part] : edges[part + 1]])
            home = range_of(snapshot, key)
            splits[index] |= home.splits[home.slots[slot_of(home, key)], part] << edges[part]
