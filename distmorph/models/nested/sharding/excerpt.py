"""The rows of a snapshot that the moves of one word read, copied to a small lexicon.

A move takes its word out of that copy, and puts it back as it was. The snapshot stands still, so
the next word keeps the rows of the letters with which both begin. Words come in alphabetical order.
"""

from typing import NamedTuple

import numpy as np

from distmorph.kernels.jit import inline, kernel
from distmorph.kernels.key_table import first_slot
from distmorph.kernels.morph_table import (
    ABSENT,
    EMPTY,
    EMPTY_KEY,
    SPAN_ENDS,
    SPAN_STARTS,
    Spans,
    extend_key,
)
from distmorph.kernels.words import MAX_LENGTH, Words
from distmorph.models.nested.lexicon import Lexicon, new_lexicon
from distmorph.models.nested.sharding.snapshot import (
    Snapshot,
    copy_row,
    is_marked,
    prefetch_row,
    range_of,
)

FIRST_ENTRY = EMPTY + 1  # that of hit 0
MOST_HITS = len(SPAN_ENDS)
SLOTS = 4096


class Excerpt(NamedTuple):
    lexicon: Lexicon  # its table is not used
    word: np.ndarray  # int32: the last word, and then -1
    span_keys: np.ndarray  # uint64 (end, start)
    # A hash table of the hits that needs no clearing: a slot is in use if its hit points back.
    hit_in_slot: np.ndarray  # uint16 (SLOTS,)
    slot_of_hit: np.ndarray  # uint16 (hit,)


@kernel
def _copy_empty_string(snapshot: Snapshot, lexicon: Lexicon) -> None:
    copy_row(snapshot, EMPTY_KEY, lexicon, EMPTY)


def new_excerpt(snapshot: Snapshot) -> Excerpt:
    lexicon = new_lexicon(room=MOST_HITS)
    _copy_empty_string(snapshot, lexicon)
    return Excerpt(
        lexicon._replace(items=snapshot.items.copy(), types=snapshot.types.copy()),
        word=np.full(MAX_LENGTH + 1, -1, np.int32),
        span_keys=np.full((MAX_LENGTH + 1, MAX_LENGTH + 1), EMPTY_KEY),
        hit_in_slot=np.zeros(SLOTS, np.uint16),
        slot_of_hit=np.zeros(MOST_HITS, np.uint16),
    )


def alphabetical_order(words: Words) -> np.ndarray:
    """Near enough for the purpose: by the first eight letters, of which rare ones count alike."""
    starts, ends = words.offsets[:-1], words.offsets[1:]
    beginnings = np.zeros(len(starts), np.uint64)
    for place in range(8):
        symbols = words.symbols[np.minimum(starts + place, ends - 1)]
        letters = np.minimum(symbols + 1, 255) * (starts + place < ends)
        beginnings = beginnings << np.uint64(8) | letters.astype(np.uint64)
    return np.argsort(beginnings, kind="stable")


@inline
def _replace_word(excerpt: Excerpt, word: np.ndarray) -> int:
    """Returns the number of letters with which the last word began too."""
    shared = 0
    while shared < len(word) and excerpt.word[shared] == word[shared]:
        shared += 1
    for place in range(shared, len(word)):
        excerpt.word[place] = word[place]
    excerpt.word[len(word)] = -1
    return shared


@inline
def _find_hits(
    snapshot: Snapshot, excerpt: Excerpt, word: np.ndarray, shared: int, spans: Spans
) -> None:
    """As the first loop of `find_spans`, for the spans that end after the shared letters."""
    hits = np.uint64(spans.offsets[shared + 1])
    for span in range(shared * (shared + 1) // 2, len(word) * (len(word) + 1) // 2):
        start, end = SPAN_STARTS[np.uint32(span)], SPAN_ENDS[np.uint32(span)]
        before = np.uint32(end - 1)
        key = extend_key(excerpt.span_keys[before, start], word[before])
        excerpt.span_keys[end, start] = spans.keys[hits] = key
        spans.entries[end, start] = ABSENT
        spans.hits[hits].start, spans.hits[hits].end = start, end
        hits += is_marked(range_of(snapshot, key), key)
        spans.offsets[end + 1] = hits


@inline
def _first_hit_like(excerpt: Excerpt, spans: Spans, hit: np.uint64) -> np.uint64:
    """A string that recurs in the word must have one entry."""
    key = spans.keys[hit]
    slot = first_slot(excerpt.hit_in_slot, key)
    while True:
        other = np.uint64(excerpt.hit_in_slot[slot])
        if not (other < hit) & (excerpt.slot_of_hit[other] == slot):
            excerpt.hit_in_slot[slot], excerpt.slot_of_hit[hit] = hit, slot
            return hit
        if spans.keys[other] == key:
            excerpt.slot_of_hit[hit] = SLOTS
            return other
        slot = first_slot(excerpt.hit_in_slot, slot + np.uint64(1))


@inline
def fill_excerpt(snapshot: Snapshot, excerpt: Excerpt, word: np.ndarray, spans: Spans) -> None:
    """Nothing else may have written to `spans` since the excerpt's last word."""
    shared = _replace_word(excerpt, word)
    _find_hits(snapshot, excerpt, word, shared, spans)
    first, last = np.uint64(spans.offsets[shared + 1]), np.uint64(spans.offsets[len(word) + 1])
    for hit in range(first, last):
        prefetch_row(snapshot, spans.keys[hit])
    for hit in range(first, last):
        entry = _first_hit_like(excerpt, spans, hit) + np.uint64(FIRST_ENTRY)
        copy_row(snapshot, spans.keys[hit], excerpt.lexicon, entry)
        spans.hits[hit].entry = spans.entries[spans.hits[hit].end, spans.hits[hit].start] = entry
