"""The two Metropolis-Hastings moves: redraw a word, and resplit an outer type.

Each kernel starts at item `done` and returns how far it got before the table filled up.
"""

import math

import numpy as np

from distmorph.kernels import morph_table
from distmorph.kernels.generator import uniform
from distmorph.kernels.jit import inline, kernel
from distmorph.kernels.morph_table import (
    ABSENT,
    Spans,
    find_spans,
    has_room,
    intern,
    spelling_of,
)
from distmorph.kernels.prefetch import prefetch
from distmorph.kernels.words import Words, pop_cut, prefetch_words, upcoming, word_at
from distmorph.models.nested.analyses import slot_of_stem
from distmorph.models.nested.lattice import (
    INVALID,
    SweepState,
    draw_analysis,
    draw_morphs,
    fill_seen,
    sum_analyses,
    sum_morphs,
)
from distmorph.models.nested.lexicon import (
    INNER,
    PARTS,
    Lexicon,
    count,
    edges_of,
    prefetch_rows,
    split_between,
)
from distmorph.models.nested.masses import log_weight_correction, morphs_correction

# The stem's start and end, and the split of the whole word.
Analysis = tuple[int, int, int]

# Invalid draws are tried again. Giving up is as likely from any analysis, so the move stays exact.
TRIES = 8


@inline
def _entry_of(lexicon: Lexicon, spans: Spans, word: np.ndarray, start: int, end: int) -> int:
    entry = spans.entries[np.uint32(end), np.uint32(start)]
    return intern(lexicon.table, word[start:end]) if entry == ABSENT else entry


@inline
def count_morphs_at(
    lexicon: Lexicon, spans: Spans, word: np.ndarray, part: int, first: int, split: int, change: int
) -> None:
    """As `count_morphs`, for a part that starts at `first` in a word whose spans are known."""
    start = first
    while split:
        cut, split = pop_cut(split)
        end = first + cut
        count(lexicon, INNER + part, _entry_of(lexicon, spans, word, start, end), change)
        start = end


@inline
def remove_word(
    lexicon: Lexicon, spans: Spans, word: np.ndarray, weight: int, stem: np.ndarray
) -> Analysis:
    """Take the word out of the counts, and return the analysis that it had."""
    stem_start, stem_end = stem
    edges = edges_of(word, stem_start, stem_end)
    split = 0
    for part in range(PARTS):
        entry = spans.entries[edges[part + 1], edges[part]]
        part_split = lexicon.splits[entry, part]
        split |= part_split << edges[part]
        count(lexicon, part, entry, -weight)
        if lexicon.counts[entry, part] == 0:
            count_morphs_at(lexicon, spans, word, part, edges[part], part_split, -1)
    return edges[1], edges[2], split  # the edges of the stem, widened to int64


@inline
def add_word(
    lexicon: Lexicon, spans: Spans, word: np.ndarray, weight: int, analysis: Analysis
) -> None:
    stem_start, stem_end, word_split = analysis
    edges = edges_of(word, stem_start, stem_end)
    for part in range(PARTS):
        start, end = edges[part], edges[part + 1]
        entry = _entry_of(lexicon, spans, word, start, end)
        if lexicon.counts[entry, part] == 0:
            lexicon.splits[entry, part] = split = split_between(word_split, start, end)
            count_morphs_at(lexicon, spans, word, part, start, split, 1)
        count(lexicon, part, entry, weight)


@inline
def _log_correction(state: SweepState, word: np.ndarray, weight: int, analysis: Analysis) -> float:
    """The log of an analysis's true probability over its proposed one, at β = 1."""
    lexicon, parameters, spans = state.lexicon, state.masses.parameters, state.lattice.spans
    stem_start, stem_end, word_split = analysis
    edges = edges_of(word, stem_start, stem_end)
    ratio, log_ratio = 1.0, 0.0
    for part in range(PARTS):
        start, end = edges[part], edges[part + 1]
        uses = lexicon.counts[spans.entries[end, start], part]
        log_ratio += log_weight_correction(parameters, part, uses, weight, start == end)
        if uses == 0:
            split = split_between(word_split, start, end)
            ratio *= morphs_correction(lexicon, parameters, spans, word, part, start, split)
    return log_ratio + math.log(ratio)


@inline
def metropolis_accept(beta: float, log_ratio: float, rng: np.ndarray) -> bool:
    return log_ratio >= 0 or uniform(rng) < math.exp(beta * log_ratio)


@inline
def redraw(
    state: SweepState, word: np.ndarray, weight: int, old: Analysis, rng: np.ndarray
) -> Analysis:
    _, masses, lattice = state
    sum_analyses(state, word, weight)
    if not 0.0 < lattice.reached[len(word), PARTS] < math.inf:  # out of range when very cold
        return old
    for _ in range(TRIES):
        new = draw_analysis(state, word, rng)
        if new == old:
            break
        stem_start, _, _ = new
        if stem_start != INVALID:
            log_ratio = _log_correction(state, word, weight, new)
            log_ratio -= _log_correction(state, word, weight, old)
            return new if metropolis_accept(masses.beta, log_ratio, rng) else old
    return old


@kernel
def redraw_words(
    state: SweepState,
    words: Words,
    stems: np.ndarray,
    order: np.ndarray,
    rng: np.ndarray,
    done: int,
) -> int:
    """`stems` is (word, 2): where each word's stem starts and ends."""
    lexicon, _, lattice = state
    while done < len(order) and has_room(lexicon.table):
        prefetch_words(words, stems, order, done)
        index = order[done]
        word = word_at(words, index)
        weight = words.weights[index]
        # A word's stem is its rarest string, and the least likely to be in the processor's cache.
        next_slot = slot_of_stem(lexicon, words, stems, upcoming(order, done, 1))
        prefetch(lexicon.table.slots, next_slot)
        find_spans(lexicon.table, word, lattice.spans, lexicon.counts)
        old = remove_word(lexicon, lattice.spans, word, weight, stems[index])
        fill_seen(state, 0, len(word), weight)
        prefetch_rows(lexicon, next_slot)
        new = redraw(state, word, weight, old, rng)
        add_word(lexicon, lattice.spans, word, weight, new)
        stems[index, 0], stems[index, 1], _ = new
        done += 1
    return done


@inline
def resplit(state: SweepState, word: np.ndarray, part: int, old: int, rng: np.ndarray) -> int:
    lexicon, masses, lattice = state
    sum_morphs(state, word, part)
    parameters, spans = masses.parameters, lattice.spans
    for _ in range(TRIES):
        start, new = draw_morphs(state, word, part, len(word), rng)
        if new == old:
            break
        if start != INVALID:
            ratio = morphs_correction(lexicon, parameters, spans, word, part, 0, new)
            ratio /= morphs_correction(lexicon, parameters, spans, word, part, 0, old)
            return new if metropolis_accept(masses.beta, math.log(ratio), rng) else old
    return old


@kernel
def resplit_types(
    state: SweepState, part: int, entries: np.ndarray, rng: np.ndarray, done: int
) -> int:
    lexicon, _, lattice = state
    while done < len(entries) and has_room(lexicon.table):
        morph_table.prefetch_entries(lexicon.table, lexicon.splits, entries, done)
        entry = entries[done]
        word = spelling_of(lexicon.table, entry)
        if len(word) > 1:
            find_spans(lexicon.table, word, lattice.spans, lexicon.counts)
            old = lexicon.splits[entry, part]
            count_morphs_at(lexicon, lattice.spans, word, part, 0, old, -1)
            new = resplit(state, word, part, old, rng)
            lexicon.splits[entry, part] = new
            count_morphs_at(lexicon, lattice.spans, word, part, 0, new, 1)
        done += 1
    return done
