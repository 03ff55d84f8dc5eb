"""The moves of `nested.moves`, made against a snapshot. They note their changes, and see none.

Each kernel starts at item `done`, and returns how far it got before the log of changes filled up.
"""

from typing import NamedTuple

import numpy as np

from distmorph.kernels.jit import inline, kernel
from distmorph.kernels.morph_table import Spans
from distmorph.kernels.words import Words, pop_cut, prefetch_words, upcoming, word_at
from distmorph.models.nested.lattice import Lattice, SweepState, fill_seen
from distmorph.models.nested.lexicon import (
    PARTS,
    SAME_SPLIT,
    STEM,
    edges_of,
    split_between,
)
from distmorph.models.nested.masses import Masses
from distmorph.models.nested.moves import (
    Analysis,
    add_word,
    count_morphs_at,
    redraw,
    remove_word,
    resplit,
)
from distmorph.models.nested.sharding.changes import ChangeLog, log_has_room, new_log, note_change
from distmorph.models.nested.sharding.excerpt import (
    FIRST_ENTRY,
    SPANS,
    Excerpt,
    fill_excerpt,
    hash_ahead,
    key_ahead,
    look_ahead,
    new_excerpt,
    start_looking,
)
from distmorph.models.nested.sharding.snapshot import Snapshot, prefetch_split, split_of


class ShardState(NamedTuple):
    snapshot: Snapshot
    excerpt: Excerpt
    sweep: SweepState  # its lexicon is the excerpt's
    changes: ChangeLog

    def grow(self) -> "ShardState":
        return self._replace(changes=self.changes.grow())


def new_shard_state(snapshot: Snapshot, masses: Masses, lattice: Lattice, room: int) -> ShardState:
    """`room` is for so many changes."""
    excerpt = new_excerpt(snapshot)
    sweep = SweepState(excerpt.lexicon, masses, lattice)
    return ShardState(snapshot, excerpt, sweep, new_log(room))


@inline
def _remove_word(state: ShardState, word: np.ndarray, weight: int, stem: np.ndarray) -> Analysis:
    """A type that other words use keeps its split, so only those of the others are read."""
    lexicon, _, lattice = state.sweep
    edges = edges_of(word, stem[0], stem[1])
    for part in range(PARTS):
        start, end = edges[part], edges[part + 1]
        entry = lattice.spans.entries[end, start]
        if lexicon.counts[entry, part] == weight:
            lexicon.splits[entry, part] = split_of(state.snapshot, word[start:end], part)
    return remove_word(lexicon, lattice.spans, word, weight, stem)


@inline
def _first_affected_hit(spans: Spans, word: np.ndarray, weight: int, old: Analysis) -> int:
    """The masses of the hits before it are the same with this word and without it."""
    stem_start, stem_end, split = old
    # Between these cuts lie the parts that other words use too, and the morphs of the others.
    # A part's first hit never comes before that of its first morph.
    cuts = (split | 1 << stem_start | 1 << stem_end | 1 << len(word)) & ~1
    first, start = SPANS + FIRST_ENTRY, 0
    while cuts:
        end, cuts = pop_cut(cuts)
        first, start = min(first, spans.entries[end, start]), end
    return first - FIRST_ENTRY if weight == 1 else 0


@inline
def _restore_word(state: ShardState, word: np.ndarray, weight: int, old: Analysis) -> None:
    lexicon, _, lattice = state.sweep
    add_word(lexicon, lattice.spans, word, weight, old)
    edges = edges_of(word, old[0], old[1])
    for part in range(PARTS):
        lexicon.splits[lattice.spans.entries[edges[part + 1], edges[part]], part] = SAME_SPLIT


@inline
def _prefetch_stem(state: ShardState, stem: np.ndarray) -> None:
    """Of the word that was last keyed. What its affixes need is mostly in the cache."""
    key = key_ahead(state.excerpt, stem[0], stem[1])
    prefetch_split(state.snapshot, key, STEM)


@inline
def _note_analysis(
    state: ShardState, word: np.ndarray, weight: int, old: Analysis, new: Analysis
) -> None:
    lexicon, _, lattice = state.sweep
    old_edges, new_edges = edges_of(word, old[0], old[1]), edges_of(word, new[0], new[1])
    for part in range(PARTS):
        old_start, old_end = old_edges[part], old_edges[part + 1]
        start, end = new_edges[part], new_edges[part + 1]
        split = split_between(new[2], start, end)
        if (start, end, split) != (old_start, old_end, split_between(old[2], old_start, old_end)):
            is_built_anew = lexicon.counts[lattice.spans.entries[end, start], part] == 0
            chosen = split if is_built_anew else SAME_SPLIT
            note_change(state.changes, word[old_start:old_end], part, -weight, SAME_SPLIT)
            note_change(state.changes, word[start:end], part, weight, chosen)


@kernel
def redraw_words(
    state: ShardState,
    words: Words,
    stems: np.ndarray,
    order: np.ndarray,
    rng: np.ndarray,
    done: int,
) -> int:
    """No word may come twice between two merges, since the snapshot would lack its analysis.

    The steps for the following word stand between this one's, which hide their waits for memory.
    """
    snapshot, excerpt, spans = state.snapshot, state.excerpt, state.sweep.lattice.spans
    if done < len(order):
        start_looking(snapshot, excerpt, word_at(words, order[done]))
    affected_before = 0
    while done < len(order) and log_has_room(state.changes):
        prefetch_words(words, stems, order, done)
        index = order[done]
        word, weight = word_at(words, index), words.weights[index]
        kept = fill_excerpt(snapshot, excerpt, len(word), spans)
        following = upcoming(order, done, 1)
        hash_ahead(snapshot, excerpt, word_at(words, following))
        _prefetch_stem(state, stems[following])
        old = _remove_word(state, word, weight, stems[index])
        affected = _first_affected_hit(spans, word, weight, old)
        fill_seen(state.sweep, min(kept, affected, affected_before), len(word), weight)
        affected_before = affected
        new = redraw(state.sweep, word, weight, old, rng)
        look_ahead(snapshot, excerpt, len(word_at(words, following)))
        if new != old:
            _note_analysis(state, word, weight, old, new)
            stems[index, 0], stems[index, 1], _ = new
        _restore_word(state, word, weight, old)
        done += 1
    return done


@kernel
def resplit_stems(state: ShardState, stems: Words, rng: np.ndarray, done: int) -> int:
    """The stems' weights are their splits."""
    snapshot, excerpt = state.snapshot, state.excerpt
    lexicon, _, lattice = state.sweep
    count = len(stems.weights)
    if done < count:
        start_looking(snapshot, excerpt, word_at(stems, done))
    while done < count and log_has_room(state.changes):
        stem, old = word_at(stems, done), stems.weights[done]
        fill_excerpt(snapshot, excerpt, len(stem), lattice.spans)
        following = word_at(stems, min(done + 1, count - 1))
        hash_ahead(snapshot, excerpt, following)
        if len(stem) > 1:
            count_morphs_at(lexicon, lattice.spans, stem, STEM, 0, old, -1)
            new = resplit(state.sweep, stem, STEM, old, rng)
            count_morphs_at(lexicon, lattice.spans, stem, STEM, 0, old, 1)
            if new != old:
                note_change(state.changes, stem, STEM, 0, new)
        look_ahead(snapshot, excerpt, len(following))
        done += 1
    return done
