"""The merged lexicon, as all shards read it: one range of keys from each shard, and no copy.

A look-up is bound by memory. So a range holds only live strings, each in one line of the
processor's cache, at the place that its key gives.
"""

from typing import Any, NamedTuple

import numpy as np

from distmorph.kernels.addresses import array_at
from distmorph.kernels.jit import inline, kernel, view
from distmorph.kernels.key_table import FREE
from distmorph.kernels.morph_table import key_of
from distmorph.kernels.prefetch import prefetch
from distmorph.kernels.words import Words, word_at
from distmorph.models.nested.lexicon import CACHES, PARTS, Lexicon, edges_of, uses_of

LINE = 64  # bytes
ROW = np.dtype(
    {
        "names": ["key", "counts", "splits"],
        "formats": [np.uint64, (np.int32, len(CACHES)), (np.int64, PARTS)],
        "itemsize": LINE,
    }
)
LOCATION = np.dtype([(name, np.int64) for name in ("marks", "mark_count", "rows", "row_count")])
ROWS_A_STRING = 1.6
AHEAD = 12  # strings whose rows are being loaded


class Range(NamedTuple):
    marks: np.ndarray  # uint64; a Bloom filter of the keys, with a power of two of words
    rows: np.ndarray  # ROW; open addressing. A free row is all zeros.


class Snapshot(NamedTuple):
    """It is valid while its ranges are alive."""

    locations: np.ndarray  # LOCATION (range,): the addresses and lengths of each one's arrays
    items: np.ndarray  # these two are those of the whole lexicon
    types: np.ndarray


@inline
def range_number(key: np.uint64, ranges: int) -> np.uint64:
    """The key is mixed again, since a table needs all its bits to vary."""
    high_bits = (key * np.uint64(0xD6E8FEB86659FD93)) >> np.uint64(32)
    return (high_bits * np.uint64(ranges)) >> np.uint64(32)


@view
def range_of(snapshot: Snapshot, key: np.uint64) -> Range:
    at = snapshot.locations[range_number(key, len(snapshot.locations))]
    return Range(array_at(at.marks, at.mark_count, np.uint64), array_at(at.rows, at.row_count, ROW))


@inline
def _mark_of(home: Range, key: np.uint64) -> tuple[np.uint64, np.uint64]:
    """The word of the filter, and the two bits in it that mark a key."""
    one, low_six = np.uint64(1), np.uint64(63)
    bits = one << (key >> np.uint64(58)) | one << (key & low_six)
    return (key >> np.uint64(32)) & np.uint64(len(home.marks) - 1), bits


@inline
def is_marked(home: Range, key: np.uint64) -> np.uint64:
    """0 if the key is surely absent, else 1."""
    place, bits = _mark_of(home, key)
    return np.uint64(home.marks[place] & bits == bits)


@inline
def first_row(home: Range, key: np.uint64) -> np.uint64:
    return (key & np.uint64(0xFFFFFFFF)) * np.uint64(len(home.rows)) >> np.uint64(32)


@inline
def row_for(home: Range, key: np.uint64) -> np.uint64:
    """The row that holds the key, or else the free one where it belongs."""
    row = first_row(home, key)
    while home.rows[row].key != key and home.rows[row].key != np.uint64(FREE):
        row = row + np.uint64(1) if row + np.uint64(1) < len(home.rows) else np.uint64(0)
    return row


@kernel
def _fill_range(lexicon: Lexicon, entries: np.ndarray, home: Range) -> None:
    keys = lexicon.table.keys
    for done in range(len(entries)):
        prefetch(home.rows, first_row(home, keys[entries[min(done + AHEAD, len(entries) - 1)]]))
        entry = entries[done]
        place, bits = _mark_of(home, keys[entry])
        home.marks[place] |= bits
        row = home.rows[row_for(home, keys[entry])]
        row.key = keys[entry]
        for cache in range(len(CACHES)):
            row.counts[cache] = lexicon.counts[entry, cache]
        for part in range(PARTS):
            row.splits[part] = lexicon.splits[entry, part]


def range_in(lexicon: Lexicon) -> Range:
    """Common strings mostly come first in a lexicon, and so get the rows that are tried first."""
    entries = np.flatnonzero(uses_of(lexicon))
    marks = np.zeros(1 << (len(entries) // 8).bit_length(), np.uint64)
    home = Range(marks, _aligned_rows(int(ROWS_A_STRING * len(entries)) + 1))
    _fill_range(lexicon, entries, home)
    return home


def _aligned_rows(count: int) -> np.ndarray:
    memory = np.zeros((count + 1) * LINE, np.uint8)
    first = -memory.ctypes.data % LINE
    return memory[first : first + count * LINE].view(ROW)


def snapshot_of(ranges: list[Range], items: np.ndarray, types: np.ndarray) -> Snapshot:
    locations = [(m.ctypes.data, len(m), rows.ctypes.data, len(rows)) for m, rows in ranges]
    return Snapshot(np.array(locations, LOCATION), items, types)


@inline
def prefetch_row(snapshot: Snapshot, key: np.uint64) -> None:
    home = range_of(snapshot, key)
    prefetch(home.rows, first_row(home, key))
    prefetch(home.rows, first_row(home, key) + np.uint64(1))  # where it is if that was taken


@inline
def copy_row(snapshot: Snapshot, key: np.uint64, lexicon: Lexicon, entry: Any) -> None:
    home = range_of(snapshot, key)
    row = home.rows[row_for(home, key)]
    for cache in range(len(CACHES)):
        lexicon.counts[entry, cache] = row.counts[cache]
    for part in range(PARTS):
        lexicon.splits[entry, part] = row.splits[part]


@kernel
def read_splits(snapshot: Snapshot, words: Words, stems: np.ndarray, splits: np.ndarray) -> None:
    """As `analyses.read_splits`."""
    for index in range(len(stems)):
        ahead = min(index + AHEAD, len(stems) - 1)
        prefetch_row(snapshot, key_of(word_at(words, ahead)[stems[ahead, 0] : stems[ahead, 1]]))
        word = word_at(words, index)
        edges = edges_of(word, stems[index, 0], stems[index, 1])
        splits[index] = 0
        for part in range(PARTS):
            key = key_of(word[edges[part] : edges[part + 1]])
            home = range_of(snapshot, key)
            splits[index] |= home.rows[row_for(home, key)].splits[part] << edges[part]
