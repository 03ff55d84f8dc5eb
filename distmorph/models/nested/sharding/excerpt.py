"""The rows of a snapshot that the moves of one word read, copied to a small lexicon.

A move takes its word out of that copy, and puts it back as it was. The snapshot stands still, so
the next word keeps the rows of the letters with which both begin. Words come in alphabetical order.
Each is hashed and looked at one move early, so that its marks and rows are loaded meanwhile.

Spans are numbered as in SPAN_STARTS and SPAN_ENDS.
"""

from typing import Any, NamedTuple

import numpy as np

from distmorph.kernels.jit import inline, kernel
from distmorph.kernels.key_table import first_slot
from distmorph.kernels.loops import keep_rolled
from distmorph.kernels.morph_table import (
    ABSENT,
    EMPTY,
    EMPTY_KEY,
    SPAN_ENDS,
    SPAN_STARTS,
    Spans,
    extend_key,
)
from distmorph.kernels.words import MAX_LENGTH, Words, word_at
from distmorph.models.nested.lexicon import Lexicon, new_lexicon
from distmorph.models.nested.sharding.snapshot import (
    Snapshot,
    copy_counts,
    is_marked,
    prefetch_counts,
    prefetch_mark,
)

FIRST_ENTRY = EMPTY + 1  # that of hit 0
SPANS = len(SPAN_ENDS)
NO_LETTERS = SPANS  # a span of its own, whose key is always EMPTY_KEY
LAST_LETTERS = SPAN_ENDS - np.uint32(1)
WITHOUT_LAST_LETTER = np.where(
    SPAN_STARTS < LAST_LETTERS, np.arange(SPANS) - LAST_LETTERS, NO_LETTERS
).astype(np.uint32)
SLOTS = 4096


class Excerpt(NamedTuple):
    lexicon: Lexicon  # its table is not used, and its splits are SAME_SPLIT
    # These six are about the word that comes next.
    word: np.ndarray  # int32: its letters, and then -1
    shared: np.ndarray  # int64 (1,): how many of them the word before it begins with too
    keys: np.ndarray  # uint64 (span,)
    mark_addresses: np.ndarray  # uint64 (span,)
    hit_spans: np.ndarray  # uint32 (hit,)
    offsets: np.ndarray  # of the hits, as in `Spans`
    # A hash table of the hits that needs no clearing: a slot is in use if its hit points back.
    hit_in_slot: np.ndarray  # uint16 (SLOTS,)
    slot_of_hit: np.ndarray  # uint16 (hit,)


@kernel
def _copy_empty_string(snapshot: Snapshot, lexicon: Lexicon) -> None:
    copy_counts(snapshot, EMPTY_KEY, lexicon, EMPTY)


def new_excerpt(snapshot: Snapshot) -> Excerpt:
    lexicon = new_lexicon(room=SPANS)
    _copy_empty_string(snapshot, lexicon)
    return Excerpt(
        lexicon._replace(items=snapshot.items.copy(), types=snapshot.types.copy()),
        word=np.full(MAX_LENGTH + 1, -1, np.int32),
        shared=np.zeros(1, np.int64),
        keys=np.full(SPANS + 1, EMPTY_KEY),
        mark_addresses=np.zeros(SPANS, np.uint64),
        hit_spans=np.zeros(SPANS, np.uint32),
        offsets=np.zeros(MAX_LENGTH + 2, np.uint32),
        hit_in_slot=np.zeros(SLOTS, np.uint16),
        slot_of_hit=np.zeros(SPANS, np.uint16),
    )


@kernel
def _fill_beginnings(words: Words, beginnings: np.ndarray) -> None:
    """A byte for each of the first eight letters. Rare letters count alike."""
    for index in range(len(beginnings)):
        word = word_at(words, index)
        for place in range(min(len(word), 8)):
            beginnings[index] |= np.uint64(min(word[place] + 1, 255)) << np.uint64(56 - 8 * place)


def alphabetical_order(words: Words) -> np.ndarray:
    """Near enough for the purpose."""
    beginnings = np.zeros(len(words.weights), np.uint64)
    _fill_beginnings(words, beginnings)
    return np.argsort(beginnings, kind="stable")


@inline
def _count_spans(length: int) -> np.uint64:
    return np.uint64(length * (length + 1) // 2)


@inline
def key_ahead(excerpt: Excerpt, start: int, end: int) -> np.uint64:
    """Of some letters of the word that was last hashed."""
    return excerpt.keys[_count_spans(end - 1) + np.uint64(start)]


@inline
def _replace_word(excerpt: Excerpt, word: np.ndarray) -> int:
    """Returns the number of letters with which the last word began too."""
    shared = 0
    while shared < len(word) and excerpt.word[shared] == word[shared]:
        shared += 1
    for place in range(shared, len(word)):
        keep_rolled()
        excerpt.word[place] = word[place]
    excerpt.word[len(word)] = -1
    return shared


@inline
def hash_ahead(snapshot: Snapshot, excerpt: Excerpt, word: np.ndarray) -> None:
    """Key the spans that end after the shared letters, and start loading their marks."""
    excerpt.shared[0] = shared = _replace_word(excerpt, word)
    keys = excerpt.keys
    for span in range(_count_spans(shared), _count_spans(len(word))):
        keep_rolled()
        keys[span] = key = extend_key(keys[WITHOUT_LAST_LETTER[span]], word[LAST_LETTERS[span]])
        excerpt.mark_addresses[span] = prefetch_mark(snapshot, key)


@inline
def look_ahead(snapshot: Snapshot, excerpt: Excerpt, length: int) -> None:
    """Find the hits among the spans that were last keyed, and start loading their counts."""
    shared = excerpt.shared[0]
    first = hits = np.uint64(excerpt.offsets[shared + 1])
    for span in range(_count_spans(shared), _count_spans(length)):
        keep_rolled()
        excerpt.hit_spans[hits] = span
        hits += is_marked(excerpt.mark_addresses[span], excerpt.keys[span])
        excerpt.offsets[SPAN_ENDS[span] + np.uint32(1)] = hits
    for hit in range(first, hits):
        keep_rolled()
        prefetch_counts(snapshot, excerpt.keys[excerpt.hit_spans[hit]])


@inline
def start_looking(snapshot: Snapshot, excerpt: Excerpt, word: np.ndarray) -> None:
    """For the first word of a kernel's call, which keeps nothing."""
    excerpt.word[0] = -1
    hash_ahead(snapshot, excerpt, word)
    look_ahead(snapshot, excerpt, len(word))


@inline
def _first_hit_like(excerpt: Excerpt, hit: Any, key: np.uint64) -> np.uint64:
    """A string that recurs in the word must have one entry."""
    slot = first_slot(excerpt.hit_in_slot, key)
    while True:
        other = np.uint64(excerpt.hit_in_slot[slot])
        if not (other < hit) & (excerpt.slot_of_hit[other] == slot):
            excerpt.hit_in_slot[slot], excerpt.slot_of_hit[hit] = hit, slot
            return hit
        if excerpt.keys[excerpt.hit_spans[other]] == key:
            excerpt.slot_of_hit[hit] = SLOTS
            return other
        slot = first_slot(excerpt.hit_in_slot, slot + np.uint64(1))


@inline
def fill_excerpt(snapshot: Snapshot, excerpt: Excerpt, length: int, spans: Spans) -> int:
    """Copy the rows of the word that was last looked at, and give it `spans`.

    Returns the number of hits that it keeps from the word before.
    """
    shared, offsets = excerpt.shared[0], excerpt.offsets
    for span in range(_count_spans(shared), _count_spans(length)):
        keep_rolled()
        spans.entries[SPAN_ENDS[span], SPAN_STARTS[span]] = ABSENT
    for end in range(shared + 1, length + 2):
        keep_rolled()
        spans.offsets[end] = offsets[end]
    for hit in range(np.uint64(offsets[shared + 1]), np.uint64(offsets[length + 1])):
        keep_rolled()
        span = excerpt.hit_spans[hit]
        key, start, end = excerpt.keys[span], SPAN_STARTS[span], SPAN_ENDS[span]
        entry = _first_hit_like(excerpt, hit, key) + np.uint64(FIRST_ENTRY)
        copy_counts(snapshot, key, excerpt.lexicon, entry)
        spans.hits[hit].start = start
        spans.hits[hit].entry = spans.entries[end, start] = entry
    return offsets[shared + 1]
