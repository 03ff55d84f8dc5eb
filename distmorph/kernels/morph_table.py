"""A growable hash table that gives each stored string a small integer, its entry.

Models keep their counts in arrays indexed by entry. Entry 0 stands for every absent string and is
never counted, so a count can be read without a test. Entry numbers depend on the table's history:
no result may depend on their order. Keys depend on the spelling alone.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, Protocol, Self, TypeVar

import numpy as np

from distmorph.kernels.jit import inline, kernel, view
from distmorph.kernels.key_table import first_slot, slots_needed
from distmorph.kernels.loops import keep_rolled
from distmorph.kernels.prefetch import prefetch
from distmorph.kernels.words import MAX_LENGTH, Words, take_words, upcoming, word_at

ABSENT = 0
EMPTY = 1  # the entry of the empty string
EMPTY_KEY = np.uint64(0x243F6A8885A308D3)
USUAL_LENGTH = 8
# A substring of a word that the table probably holds.
HIT = np.dtype([("start", np.uint32), ("end", np.uint32), ("entry", np.uint32)])


class MorphTable(NamedTuple):
    marks: np.ndarray  # uint8; a Bloom filter of the keys, small enough to stay in the CPU's cache
    slots: np.ndarray  # int32; open addressing, holding entries
    keys: np.ndarray  # uint64 (capacity,)
    starts: np.ndarray  # int64 (capacity + 1,); entry e is spelled pool[starts[e]:starts[e + 1]]
    pool: np.ndarray  # int32
    size: np.ndarray  # int64 (1,); entries in use


class Spans(NamedTuple):
    """The entries of all the substrings of one word."""

    entries: np.ndarray  # uint32 (end, start)
    hits: np.ndarray  # HIT, in the order of their ends; a false hit has the entry ABSENT
    offsets: np.ndarray  # uint32; the hits that end at j are hits[offsets[j]:offsets[j + 1]]
    keys: np.ndarray  # uint64, scratch: the key of each hit
    partial_keys: np.ndarray  # uint64, scratch: the key so far of the span from each start


# Every span of the longest word, by end and then by start. A shorter word's spans come first.
SPAN_ENDS, SPAN_STARTS = np.array(np.tril_indices(MAX_LENGTH + 1, -1), np.uint32)


class Growable(Protocol):
    """A table with a model's arrays beside it."""

    def grow(self) -> Self:
        """The same entries, with room for more."""


State = TypeVar("State", bound=Growable)


def run_growing(step: Callable[..., int], total: int, state: State, *arguments: Any) -> State:
    """Run `step(state, *arguments, done)`, which returns how far it got before the table filled."""
    done = step(state, *arguments, 0)
    while done < total:
        state = state.grow()
        done = step(state, *arguments, done)
    return state


def new_spans() -> Spans:
    positions = MAX_LENGTH + 1
    return Spans(
        entries=np.eye(positions, dtype=np.uint32) * np.uint32(EMPTY),
        hits=np.zeros(positions**2, HIT),
        offsets=np.zeros(positions + 1, np.uint32),
        keys=np.zeros(positions**2, np.uint64),
        partial_keys=np.zeros(positions, np.uint64),
    )


@inline
def extend_key(key: np.uint64, symbol: int) -> np.uint64:
    # The shift makes this non-polynomial: modulo 2^64 a polynomial collides on structured strings.
    mixed = (key ^ np.uint64(symbol)) * np.uint64(0x9E3779B97F4A7C15)
    return mixed ^ (mixed >> np.uint64(32))


@inline
def key_of(spelling: np.ndarray) -> np.uint64:
    key = EMPTY_KEY
    for symbol in spelling:
        keep_rolled()
        key = extend_key(key, symbol)
    return key


@view
def spelling_of(table: MorphTable, entry: int) -> np.ndarray:
    return table.pool[table.starts[entry] : table.starts[entry + 1]]


@inline
def _mark_of(table: MorphTable, key: np.uint64) -> tuple[np.uint64, np.uint64]:
    """The byte and the bit that mark a key."""
    return (key >> np.uint64(32)) & np.uint64(len(table.marks) - 1), key >> np.uint64(61)


@inline
def _is_marked(table: MorphTable, key: np.uint64) -> np.uint64:
    """0 if the key is surely absent, else 1."""
    byte, bit = _mark_of(table, key)
    return (table.marks[byte] >> bit) & np.uint64(1)


@inline
def _slot_of(table: MorphTable, key: np.uint64) -> np.uint64:
    """The slot that holds the key, or else the free one where it belongs."""
    slot = first_slot(table.slots, key)
    while table.keys[np.uint32(table.slots[slot])] != key and table.slots[slot] != ABSENT:
        slot = first_slot(table.slots, slot + np.uint64(1))
    return slot


@inline
def _link(table: MorphTable, entry: int) -> None:
    key = table.keys[entry]
    table.slots[_slot_of(table, key)] = entry
    byte, bit = _mark_of(table, key)
    table.marks[byte] |= np.uint64(1) << bit


@inline
def find(table: MorphTable, key: np.uint64) -> int:
    return table.slots[_slot_of(table, key)] if _is_marked(table, key) else ABSENT


@inline
def intern(table: MorphTable, spelling: np.ndarray) -> int:
    """The entry of a string, which is added if absent. The caller has made room."""
    return intern_by_key(table, key_of(spelling), spelling)


@inline
def intern_by_key(table: MorphTable, key: np.uint64, spelling: np.ndarray) -> int:
    entry = table.slots[_slot_of(table, key)]
    if entry != ABSENT:
        return entry
    entry = table.size[0]
    table.size[0] += 1
    table.keys[entry] = key
    start = table.starts[entry]
    for i in range(len(spelling)):
        keep_rolled()
        table.pool[start + i] = spelling[i]
    table.starts[entry + 1] = start + len(spelling)
    _link(table, entry)
    return entry


@inline
def find_spans(table: MorphTable, word: np.ndarray, spans: Spans, counts: np.ndarray) -> None:
    """Look up every substring. Most are absent, and the marks rule those out without a branch.

    `counts` is the array that the caller will read by entry.
    """
    hits = np.uint64(0)
    for start in range(len(word)):
        keep_rolled()
        spans.partial_keys[start] = EMPTY_KEY
    # One flat loop, since the end of each inner loop would be a mispredicted branch.
    for span in range(len(word) * (len(word) + 1) // 2):
        start, end = SPAN_STARTS[span], SPAN_ENDS[span]
        key = extend_key(spans.partial_keys[start], word[np.uint32(end - 1)])
        spans.partial_keys[start] = key
        spans.entries[end, start] = ABSENT
        spans.keys[hits] = key
        spans.hits[hits].start = start
        spans.hits[hits].end = end
        hits += _is_marked(table, key)
        spans.offsets[end + 1] = hits
    # In a loop without branches, the loads for all the hits can overlap.
    for hit in range(hits):
        keep_rolled()
        likely = table.slots[first_slot(table.slots, spans.keys[hit])]
        prefetch(table.keys, likely)
        prefetch(counts, likely)
    for hit in range(hits):
        entry = table.slots[_slot_of(table, spans.keys[hit])]
        spans.hits[hit].entry = entry
        spans.entries[spans.hits[hit].end, spans.hits[hit].start] = entry


@inline
def prefetch_entries(table: MorphTable, rows: np.ndarray, order: np.ndarray, done: int) -> None:
    """Start loading the spellings of the entries that come next, and their `rows`."""
    far, near = upcoming(order, done, 4), upcoming(order, done, 2)
    prefetch(table.starts, far)
    prefetch(rows, far)
    prefetch(table.pool, table.starts[near])


def can_take_a_word(table: MorphTable) -> bool:
    """Whether any analysis of one more word is sure to fit."""
    size = table.size[0]
    has_entries = size + 4 * MAX_LENGTH < len(table.keys)
    return has_entries and table.starts[size] + MAX_LENGTH**2 < len(table.pool)


has_room = inline(can_take_a_word)  # the same, for kernels


@kernel
def _link_all(table: MorphTable) -> None:
    for entry in range(EMPTY, table.size[0]):
        _link(table, entry)


@kernel
def _fill_keys(words: Words, keys: np.ndarray) -> None:
    for word in range(len(keys)):
        keys[word] = key_of(word_at(words, word))


def word_keys(words: Words) -> np.ndarray:
    keys = np.empty(len(words.weights), np.uint64)
    _fill_keys(words, keys)
    return keys


def shard_of(keys: np.ndarray, shards: int) -> np.ndarray:
    return (keys >> np.uint64(32)) % np.uint64(shards)


def places(known: np.ndarray, keys: np.ndarray) -> np.ndarray:
    """Each key's place among the sorted known ones, or -1."""
    nearest = np.minimum(np.searchsorted(known, keys), len(known) - 1)
    return np.where(known[nearest] == keys, nearest, -1).astype(np.int32)


def new_table(room: int = 0) -> MorphTable:
    """It takes about `room` short strings before it must grow."""
    keys = np.array([0, EMPTY_KEY], np.uint64)
    return _table_of(keys, np.zeros(3, np.int64), np.zeros(0), room, USUAL_LENGTH * room)


def table_of_keys(keys: np.ndarray) -> MorphTable:
    """A table without spellings, for look-ups only. The keys become the entries after EMPTY."""
    keys = np.concatenate([np.array([0, EMPTY_KEY], np.uint64), keys])
    return _table_of(keys, np.zeros(len(keys) + 1, np.int64), np.zeros(0), len(keys) // 2, 0)


def rebuild(table: MorphTable, kept: np.ndarray) -> MorphTable:
    """A table with room to grow whose entry e is kept[e]. `kept` starts with ABSENT and EMPTY."""
    symbols, offsets, _ = strings_at(table, kept)
    return _table_of(table.keys[kept], offsets, symbols, len(kept) // 2, len(symbols) // 2)


def strings_at(table: MorphTable, entries: np.ndarray) -> Words:
    """The spellings of these entries. The weights mean nothing."""
    return take_words(Words(table.pool, table.starts, table.starts), entries)


def spellings(table: MorphTable, entries: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The lengths of these entries, and their symbols joined."""
    symbols, offsets, _ = strings_at(table, entries)
    return np.diff(offsets), symbols


def pad(values: np.ndarray, rows: int, dtype: type | None = None) -> np.ndarray:
    result = np.zeros((rows, *values.shape[1:]), dtype or values.dtype)
    result[: len(values)] = values
    return result


def _table_of(
    keys: np.ndarray, starts: np.ndarray, symbols: np.ndarray, more_keys: int, more_symbols: int
) -> MorphTable:
    capacity = len(keys) + more_keys + 1024
    slots = slots_needed(capacity)
    table = MorphTable(
        marks=np.zeros(slots, np.uint8),
        slots=np.zeros(slots, np.int32),
        keys=pad(keys, capacity),
        starts=pad(starts, capacity + 1),
        pool=pad(symbols, len(symbols) + more_symbols + 8192, np.int32),
        size=np.array([len(keys)], np.int64),
    )
    _link_all(table)
    return table
