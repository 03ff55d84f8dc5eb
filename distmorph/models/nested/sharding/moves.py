"""The moves of `nested.moves`, made against a snapshot. They note their changes, and see none.

Each kernel starts at item `done`, and returns how far it got before the table of changes filled up.
"""

from typing import NamedTuple

import numpy as np

from distmorph.kernels.jit import inline, kernel
from distmorph.kernels.morph_table import has_room, key_of, prefetch_key
from distmorph.kernels.words import Words, prefetch_words, upcoming, word_at
from distmorph.models.nested.lattice import Lattice, SweepState
from distmorph.models.nested.lexicon import (
    PARTS,
    SAME_SPLIT,
    STEM,
    Lexicon,
    edges_of,
    new_lexicon,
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
from distmorph.models.nested.sharding.changes import note_change
from distmorph.models.nested.sharding.excerpt import (
    Excerpt,
    fill_excerpt,
    hash_ahead,
    look_ahead,
    new_excerpt,
    start_looking,
)
from distmorph.models.nested.sharding.snapshot import Snapshot, prefetch_split, split_of


class ShardState(NamedTuple):
    snapshot: Snapshot
    excerpt: Excerpt
    sweep: SweepState  # its lexicon is the excerpt's
    changes: Lexicon

    def grow(self) -> "ShardState":
        return self._replace(changes=self.changes.grow())


def new_shard_state(snapshot: Snapshot, masses: Masses, lattice: Lattice, room: int) -> ShardState:
    """`room` is for so many changes."""
    excerpt = new_excerpt(snapshot)
    sweep = SweepState(excerpt.lexicon, masses, lattice)
    return ShardState(snapshot, excerpt, sweep, new_lexicon(room))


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
def _restore_word(state: ShardState, word: np.ndarray, weight: int, old: Analysis) -> None:
    lexicon, _, lattice = state.sweep
    add_word(lexicon, lattice.spans, word, weight, old)
    edges = edges_of(word, old[0], old[1])
    for part in range(PARTS):
        lexicon.splits[lattice.spans.entries[edges[part + 1], edges[part]], part] = SAME_SPLIT


@inline
def _prefetch_stem(state: ShardState, stem: np.ndarray) -> None:
    """Of the word that was last keyed. What its affixes need is mostly in the cache."""
    key = state.excerpt.span_keys[stem[1], stem[0]]
    prefetch_split(state.snapshot, key, STEM)
    prefetch_key(state.changes.table, key)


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
    snapshot, excerpt = state.snapshot, state.excerpt
    if done < len(order):
        start_looking(snapshot, excerpt, word_at(words, order[done]))
    while done < len(order) and has_room(state.changes.table):
        prefetch_words(words, stems, order, done)
        index = order[done]
        word, weight = word_at(words, index), words.weights[index]
        fill_excerpt(snapshot, excerpt, len(word), state.sweep.lattice.spans)
        following = upcoming(order, done, 1)
        hash_ahead(snapshot, excerpt, word_at(words, following))
        _prefetch_stem(state, stems[following])
        old = _remove_word(state, word, weight, stems[index])
        new = redraw(state.sweep, word, weight, old, rng)
        prefetch_key(state.changes.table, key_of(word[new[0] : new[1]]))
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
    while done < count and has_room(state.changes.table):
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
