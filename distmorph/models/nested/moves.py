"""The two Metropolis-Hastings moves: redraw a word, and resplit an outer type.

Each kernel starts at item `done` and returns how far it got before the table filled up.
"""

import math

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from distmorph.kernels.generator import uniform
from distmorph.kernels.jit import inline, kernel
from distmorph.kernels.morph_table import ABSENT, Spans, find_spans, has_room, intern, spelling_of
from distmorph.kernels.prefetch import prefetch
from distmorph.kernels.words import Words, prefetch_words
from distmorph.models.nested.lattice import (
    INVALID,
    Lattice,
    draw_analysis,
    draw_morphs,
    sum_analyses,
    sum_morphs,
)
from distmorph.models.nested.lexicon import (
    INNER,
    PARTS,
    Lexicon,
    count,
    edges_of,
    split_between,
)
from distmorph.models.nested.odds import Odds, log_weight_correction, morphs_correction

# The stem's start and end, and the split of the whole word.
Analysis = tuple[int, int, int]

# The chance of giving up does not depend on the word's current analysis, so the move stays exact.
TRIES = 8


@inline
def _entry_of(lexicon: Lexicon, spans: Spans, word: np.ndarray, start: int, end: int) -> int:
    entry = spans.entries[np.uint32(end), np.uint32(start)]
    return intern(lexicon.table, word[start:end]) if entry == ABSENT else entry


@inline
def _count_morphs_at(
    lexicon: Lexicon, spans: Spans, word: np.ndarray, part: int, first: int, split: int, change: int
) -> None:
    """As `count_morphs`, for a part that starts at `first` in a word whose spans are known."""
    start = first
    while split:
        end = first + trailing_zeros(split)
        count(lexicon, INNER + part, _entry_of(lexicon, spans, word, start, end), change)
        start, split = end, split & (split - 1)


@inline
def _remove_word(
    lexicon: Lexicon, spans: Spans, word: np.ndarray, weight: int, stem: np.ndarray
) -> Analysis:
    edges, split = edges_of(word, stem[0], stem[1]), 0
    for part in range(PARTS):
        entry = spans.entries[edges[part + 1], edges[part]]
        own = lexicon.splits[entry, part]
        split |= own << edges[part]
        count(lexicon, part, entry, -weight)
        if lexicon.counts[entry, part] == 0:
            _count_morphs_at(lexicon, spans, word, part, edges[part], own, -1)
    return edges[1], edges[2], split


@inline
def _add_word(
    lexicon: Lexicon, spans: Spans, word: np.ndarray, weight: int, analysis: Analysis
) -> None:
    edges = edges_of(word, analysis[0], analysis[1])
    for part in range(PARTS):
        start, end = edges[part], edges[part + 1]
        entry = _entry_of(lexicon, spans, word, start, end)
        if lexicon.counts[entry, part] == 0:
            lexicon.splits[entry, part] = split = split_between(analysis[2], start, end)
            _count_morphs_at(lexicon, spans, word, part, start, split, 1)
        count(lexicon, part, entry, weight)


@inline
def _log_correction(
    lexicon: Lexicon, odds: Odds, spans: Spans, word: np.ndarray, weight: int, analysis: Analysis
) -> float:
    edges = edges_of(word, analysis[0], analysis[1])
    ratio, log_ratio = 1.0, 0.0
    for part in range(PARTS):
        start, end = edges[part], edges[part + 1]
        uses = lexicon.counts[spans.entries[end, start], part]
        log_ratio += log_weight_correction(odds.parameters, part, uses, weight)
        if uses == 0:
            split = split_between(analysis[2], start, end)
            ratio *= morphs_correction(lexicon, odds.parameters, spans, word, part, start, split)
    return log_ratio + math.log(ratio)


@inline
def accepts(odds: Odds, log_ratio: float, rng: np.ndarray) -> bool:
    return log_ratio >= 0 or uniform(rng) < math.exp(odds.beta * log_ratio)


@inline
def _redraw(
    lexicon: Lexicon,
    odds: Odds,
    lattice: Lattice,
    word: np.ndarray,
    weight: int,
    old: Analysis,
    rng: np.ndarray,
) -> Analysis:
    sum_analyses(lexicon, odds, lattice, word, weight)
    if not 0.0 < lattice.reached[len(word), PARTS] < math.inf:  # out of range when very cold
        return old
    for _ in range(TRIES):
        new = draw_analysis(lexicon, odds, lattice, word, rng)
        if new == old:
            break
        if new[0] != INVALID:
            log_ratio = _log_correction(lexicon, odds, lattice.spans, word, weight, new)
            log_ratio -= _log_correction(lexicon, odds, lattice.spans, word, weight, old)
            return new if accepts(odds, log_ratio, rng) else old
    return old


@kernel
def redraw_words(
    lexicon: Lexicon,
    odds: Odds,
    lattice: Lattice,
    words: Words,
    stems: np.ndarray,
    order: np.ndarray,
    rng: np.ndarray,
    done: int,
) -> int:
    """`stems` is (word, 2): where each word's stem starts and ends."""
    while done < len(order) and has_room(lexicon.table):
        prefetch_words(words, stems, order, done)
        index = order[done]
        word = words.symbols[words.offsets[index] : words.offsets[index + 1]]
        weight = words.weights[index]
        find_spans(lexicon.table, word, lattice.spans, lexicon.counts)
        old = _remove_word(lexicon, lattice.spans, word, weight, stems[index])
        new = _redraw(lexicon, odds, lattice, word, weight, old, rng)
        _add_word(lexicon, lattice.spans, word, weight, new)
        stems[index, 0], stems[index, 1] = new[0], new[1]
        done += 1
    return done


@inline
def _resplit(
    lexicon: Lexicon,
    odds: Odds,
    lattice: Lattice,
    word: np.ndarray,
    part: int,
    old: int,
    rng: np.ndarray,
) -> int:
    sum_morphs(lexicon, odds, lattice, word, part)
    for _ in range(TRIES):
        start, new = draw_morphs(lexicon, odds, lattice, word, part, len(word), rng)
        if new == old:
            break
        if start != INVALID:
            ratio = morphs_correction(lexicon, odds.parameters, lattice.spans, word, part, 0, new)
            ratio /= morphs_correction(lexicon, odds.parameters, lattice.spans, word, part, 0, old)
            return new if accepts(odds, math.log(ratio), rng) else old
    return old


@kernel
def resplit_types(
    lexicon: Lexicon,
    odds: Odds,
    lattice: Lattice,
    part: int,
    entries: np.ndarray,
    rng: np.ndarray,
    done: int,
) -> int:
    while done < len(entries) and has_room(lexicon.table):
        far, near = (
            entries[min(done + 4, len(entries) - 1)],
            entries[min(done + 2, len(entries) - 1)],
        )
        prefetch(lexicon.table.starts, far)
        prefetch(lexicon.splits, far)
        prefetch(lexicon.table.pool, lexicon.table.starts[near])
        entry = entries[done]
        word = spelling_of(lexicon.table, entry)
        if len(word) > 1:
            find_spans(lexicon.table, word, lattice.spans, lexicon.counts)
            old = lexicon.splits[entry, part]
            _count_morphs_at(lexicon, lattice.spans, word, part, 0, old, -1)
            lexicon.splits[entry, part] = new = _resplit(
                lexicon, odds, lattice, word, part, old, rng
            )
            _count_morphs_at(lexicon, lattice.spans, word, part, 0, new, 1)
        done += 1
    return done
