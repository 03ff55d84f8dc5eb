"""Changes to the lexicon, on their way to the shards whose ranges of keys they are in.

A shard appends them to a log. Most are to a string that it changed a moment ago, such as a common
affix, and are added to that row. So a log is nearly as short as a table of sums, and needs none of
that table's look-ups.
"""

from typing import NamedTuple

import numpy as np

from distmorph.kernels.jit import inline, kernel
from distmorph.kernels.key_table import first_slot
from distmorph.kernels.loops import keep_rolled
from distmorph.kernels.morph_table import key_of, pad, run_growing, spelling_of
from distmorph.kernels.words import MAX_LENGTH, offsets_of
from distmorph.models.nested.lexicon import INNER, SAME_SPLIT, Lexicon
from distmorph.models.nested.sharding.snapshot import range_number

# A string gains `uses` in a cache. It is spelled symbols[start:start + length].
CHANGE = np.dtype(
    [
        ("key", np.uint64),
        ("split", np.int64),
        ("start", np.int64),
        ("uses", np.int32),
        ("length", np.int16),
        ("cache", np.int16),
    ]
)
RECENT = np.dtype([("key", np.uint64), ("row", np.uint64)])
ROWS, SYMBOLS = range(2)
RECENT_ROWS = 2**13
SYMBOLS_A_ROW = 7
MOST_A_MOVE = 2 * MAX_LENGTH  # rows, and symbols: for the old analysis and the new one


class Changes(NamedTuple):
    rows: np.ndarray  # CHANGE
    symbols: np.ndarray  # int32


class ChangeLog(NamedTuple):
    rows: np.ndarray  # CHANGE
    symbols: np.ndarray
    used: np.ndarray  # int64 (ROWS or SYMBOLS,)
    recent: np.ndarray  # RECENT (RECENT_ROWS,): by a hash, the last key that had it

    def grow(self) -> "ChangeLog":
        rows, symbols = (pad(each, 3 * len(each) // 2) for each in (self.rows, self.symbols))
        return self._replace(rows=rows, symbols=symbols)


class Outbox(NamedTuple):
    changes: Changes
    first_rows: np.ndarray  # range r has the rows from first_rows[r] up to first_rows[r + 1]

    def for_range(self, number: int) -> Changes:
        """Read-only, as arrays from Ray are, so that Numba compiles for one type alone."""
        first, last = self.first_rows[number : number + 2]
        rows, symbols = self.changes.rows[first:last], self.changes.symbols[:]
        rows.flags.writeable = symbols.flags.writeable = False
        return Changes(rows, symbols)


def new_log(room: int = 0) -> ChangeLog:
    """It takes about `room` changes before it must grow."""
    rows = room + 2 * MOST_A_MOVE
    return ChangeLog(
        rows=np.zeros(rows, CHANGE),
        symbols=np.empty(SYMBOLS_A_ROW * rows, np.int32),
        used=np.zeros(2, np.int64),
        recent=np.zeros(RECENT_ROWS, RECENT),
    )


def can_take_a_move(log: ChangeLog) -> bool:
    has_rows = log.used[ROWS] + MOST_A_MOVE < len(log.rows)
    return has_rows and log.used[SYMBOLS] + MOST_A_MOVE < len(log.symbols)


log_has_room = inline(can_take_a_move)  # the same, for kernels


@inline
def _append(log: ChangeLog, key: np.uint64, spelling: np.ndarray, cache: int) -> np.uint32:
    number, start = np.uint32(log.used[ROWS]), np.uint64(log.used[SYMBOLS])
    row = log.rows[number]
    row.key, row.cache, row.start, row.length = key, cache, start, len(spelling)
    for place in range(np.uint64(len(spelling))):
        keep_rolled()
        log.symbols[start + place] = spelling[place]
    log.used[ROWS] += 1
    log.used[SYMBOLS] += len(spelling)
    return number


@inline
def note_change(log: ChangeLog, spelling: np.ndarray, cache: int, uses: int, split: int) -> None:
    key = key_of(spelling)
    recent = log.recent[first_slot(log.recent, key + np.uint64(cache))]
    if recent.key != key:  # another cache would have another slot
        recent.key, recent.row = key, _append(log, key, spelling, cache)
    row = log.rows[recent.row]
    row.uses += uses
    if split != SAME_SPLIT:
        row.split = split


@kernel
def _note_entries(
    log: ChangeLog, lexicon: Lexicon, cache: int, entries: np.ndarray, done: int
) -> int:
    while done < len(entries) and log_has_room(log):
        entry = entries[done]
        split = lexicon.splits[entry, cache] if cache < INNER else SAME_SPLIT
        spelling = spelling_of(lexicon.table, entry)
        note_change(log, spelling, cache, lexicon.counts[entry, cache], split)
        done += 1
    return done


def note_entries(log: ChangeLog, lexicon: Lexicon, cache: int, entries: np.ndarray) -> ChangeLog:
    """Note their counts in this cache, and their splits, as changes."""
    return run_growing(_note_entries, len(entries), log, lexicon, cache, entries)


@inline
def _changes_something(rows: np.ndarray, number: int) -> bool:
    return (rows[number].uses != 0) | (rows[number].split != SAME_SPLIT)


@kernel
def _count_by_range(rows: np.ndarray, counts: np.ndarray) -> None:
    for number in range(len(rows)):
        counts[range_number(rows[number].key, len(counts))] += _changes_something(rows, number)


@kernel
def _sort_by_range(rows: np.ndarray, next_rows: np.ndarray, by_range: np.ndarray) -> None:
    for number in range(len(rows)):
        if _changes_something(rows, number):
            home = range_number(rows[number].key, len(next_rows))
            by_range[next_rows[home]] = rows[number]
            next_rows[home] += 1


def outbox_of(log: ChangeLog, ranges: int) -> Outbox:
    """A string's rows keep their order."""
    rows, counts = log.rows[: log.used[ROWS]], np.zeros(ranges, np.int64)
    _count_by_range(rows, counts)
    first_rows = offsets_of(counts)
    by_range = np.empty(first_rows[-1], CHANGE)
    _sort_by_range(rows, first_rows[:-1].copy(), by_range)
    return Outbox(Changes(by_range, log.symbols[: log.used[SYMBOLS]]), first_rows)
