"""The merged lexicon, as all shards read it: one range of keys from each shard, and no copy.

A look-up is bound by memory. So a range holds the counts of each live string in half a line of the
processor's cache, at the place that its key gives. Splits, seldom read, have their own table.
"""

from typing import Any, NamedTuple

import numpy as np

from distmorph.kernels.addresses import array_at
from distmorph.kernels.jit import inline, kernel, view
from distmorph.kernels.key_table import FREE
from distmorph.kernels.morph_table import key_of
from distmorph.kernels.prefetch import prefetch
from distmorph.kernels.words import Words, upcoming, word_at
from distmorph.models.nested.lexicon import CACHES, PARTS, STEM, Lexicon, edges_of, uses_of

COUNT_ROW = np.dtype([("key", np.uint64), ("counts", np.int32, len(CACHES))])
SPLIT_ROW = np.dtype([("key", np.uint64), ("split", np.int64)])
LOCATION = np.dtype([("address", np.int64), ("length", np.int64)])
ROWS_A_KEY = 1.6
AHEAD = 12  # strings whose rows are being loaded


class Range(NamedTuple):
    """Both tables use open addressing. A free row is all zeros."""

    marks: np.ndarray  # uint64; a Bloom filter of the keys, with a power of two of words
    counts: np.ndarray  # COUNT_ROW
    splits: np.ndarray  # SPLIT_ROW, by `_type_key`: of the outer types that have several morphs


class Snapshot(NamedTuple):
    """It is valid while its ranges are alive."""

    locations: np.ndarray  # LOCATION (range, field of `Range`)
    items: np.ndarray  # these two are those of the whole lexicon
    types: np.ndarray


@inline
def range_number(key: np.uint64, ranges: int) -> np.uint64:
    """The key is mixed again, since a table needs all its bits to vary."""
    high_bits = (key * np.uint64(0xD6E8FEB86659FD93)) >> np.uint64(32)
    return (high_bits * np.uint64(ranges)) >> np.uint64(32)


@view
def range_of(snapshot: Snapshot, key: np.uint64) -> Range:
    at, number = snapshot.locations, range_number(key, len(snapshot.locations))
    return Range(
        array_at(at[number, 0].address, at[number, 0].length, np.uint64),
        array_at(at[number, 1].address, at[number, 1].length, COUNT_ROW),
        array_at(at[number, 2].address, at[number, 2].length, SPLIT_ROW),
    )


@inline
def _mark_place(home: Range, key: np.uint64) -> np.uint64:
    """The word of the filter in which a key is marked."""
    return (key >> np.uint64(32)) & np.uint64(len(home.marks) - 1)


@inline
def _mark_bits(key: np.uint64) -> np.uint64:
    one, low_six = np.uint64(1), np.uint64(63)
    return one << (key >> np.uint64(58)) | one << (key & low_six)


@inline
def prefetch_mark(snapshot: Snapshot, key: np.uint64) -> np.uint64:
    """Returns its address, for `is_marked`."""
    home = range_of(snapshot, key)
    place = _mark_place(home, key)
    prefetch(home.marks, place)
    return home.marks.ctypes.data + place * np.uint64(home.marks.itemsize)


@inline
def is_marked(address: np.uint64, key: np.uint64) -> np.uint64:
    """0 if the key is surely absent, else 1."""
    bits = _mark_bits(key)
    return np.uint64(array_at(address, 1, np.uint64)[0] & bits == bits)


@inline
def _first_row(table: np.ndarray, key: np.uint64) -> np.uint64:
    return (key & np.uint64(0xFFFFFFFF)) * np.uint64(len(table)) >> np.uint64(32)


@inline
def _row_for(table: np.ndarray, key: np.uint64) -> np.uint64:
    """The row that holds the key, or else the free one where it belongs."""
    row = _first_row(table, key)
    while table[row].key != key and table[row].key != np.uint64(FREE):
        row += np.uint64(1)
        row = row if row < np.uint64(len(table)) else np.uint64(0)  # mixed signs compare as floats
    return row


@inline
def _type_key(key: np.uint64, part: int) -> np.uint64:
    return key + np.uint64(part)


@inline
def _has_several_morphs(lexicon: Lexicon, entry: int, part: int) -> bool:
    split = lexicon.splits[entry, part]
    return (lexicon.counts[entry, part] > 0) & (split & (split - 1) != 0)


@kernel
def _count_splits(lexicon: Lexicon) -> int:
    count = 0
    for entry in range(lexicon.table.size[0]):
        for part in range(PARTS):
            count += _has_several_morphs(lexicon, entry, part)
    return count


@kernel
def _fill_range(lexicon: Lexicon, entries: np.ndarray, home: Range) -> None:
    keys = lexicon.table.keys
    for done in range(len(entries)):
        later = keys[upcoming(entries, done, AHEAD)]
        prefetch(home.counts, _first_row(home.counts, later))
        prefetch(home.splits, _first_row(home.splits, later))
        entry = entries[done]
        home.marks[_mark_place(home, keys[entry])] |= _mark_bits(keys[entry])
        row = home.counts[_row_for(home.counts, keys[entry])]
        row.key = keys[entry]
        for cache in range(len(CACHES)):
            row.counts[cache] = lexicon.counts[entry, cache]
        for part in range(PARTS):
            if _has_several_morphs(lexicon, entry, part):
                key = _type_key(keys[entry], part)
                split_row = home.splits[_row_for(home.splits, key)]
                split_row.key, split_row.split = key, lexicon.splits[entry, part]


def range_in(lexicon: Lexicon) -> Range:
    """Common strings mostly come first in a lexicon, and so get the rows that are tried first."""
    entries = np.flatnonzero(uses_of(lexicon))
    marks = np.zeros(1 << (len(entries) // 8).bit_length(), np.uint64)
    counts = _new_table(len(entries), COUNT_ROW)
    home = Range(marks, counts, _new_table(_count_splits(lexicon), SPLIT_ROW))
    _fill_range(lexicon, entries, home)
    return home


def _new_table(keys: int, row: np.dtype) -> np.ndarray:
    """Aligned, so that no row lies across two lines of the cache."""
    size = (int(ROWS_A_KEY * keys) + 1) * row.itemsize
    memory = np.zeros(size + row.itemsize, np.uint8)
    first = -memory.ctypes.data % row.itemsize
    return memory[first : first + size].view(row)


def snapshot_of(ranges: list[Range], items: np.ndarray, types: np.ndarray) -> Snapshot:
    locations = [[(array.ctypes.data, len(array)) for array in arrays] for arrays in ranges]
    return Snapshot(np.array(locations, LOCATION), items, types)


@inline
def prefetch_counts(snapshot: Snapshot, key: np.uint64) -> None:
    table = range_of(snapshot, key).counts
    prefetch(table, _first_row(table, key))
    prefetch(table, _first_row(table, key) + np.uint64(1))  # where it is if that was taken


@inline
def copy_counts(snapshot: Snapshot, key: np.uint64, lexicon: Lexicon, entry: Any) -> None:
    table = range_of(snapshot, key).counts
    row = table[_row_for(table, key)]
    for cache in range(len(CACHES)):
        lexicon.counts[entry, cache] = row.counts[cache]


@inline
def prefetch_split(snapshot: Snapshot, key: np.uint64, part: int) -> None:
    table = range_of(snapshot, key).splits
    prefetch(table, _first_row(table, _type_key(key, part)))


@inline
def split_of(snapshot: Snapshot, spelling: np.ndarray, part: int) -> int:
    """Of a live outer type."""
    if len(spelling) == 0:
        return 0
    key = key_of(spelling)
    table = range_of(snapshot, key).splits
    return table[_row_for(table, _type_key(key, part))].split | 1 << len(spelling)


@kernel
def read_splits(snapshot: Snapshot, words: Words, stems: np.ndarray, splits: np.ndarray) -> None:
    """As `analyses.read_splits`."""
    for index in range(len(stems)):
        ahead = min(index + AHEAD, len(stems) - 1)
        later_stem = word_at(words, ahead)[stems[ahead, 0] : stems[ahead, 1]]
        prefetch_split(snapshot, key_of(later_stem), STEM)
        word = word_at(words, index)
        edges = edges_of(word, stems[index, 0], stems[index, 1])
        splits[index] = 0
        for part in range(PARTS):
            start, end = edges[part], edges[part + 1]
            splits[index] |= split_of(snapshot, word[start:end], part) << start
