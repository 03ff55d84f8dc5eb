"""Count the words' analyses into a lexicon, and read them back from it."""

import numpy as np

from distmorph.kernels.jit import inline, kernel
from distmorph.kernels.key_table import first_slot
from distmorph.kernels.morph_table import has_room, intern, key_of
from distmorph.kernels.words import Words, word_at
from distmorph.models.nested.lexicon import PARTS, Lexicon, add_part, edges_of, split_between


@kernel
def add_words(
    lexicon: Lexicon, words: Words, stems: np.ndarray, splits: np.ndarray, done: int
) -> int:
    while done < len(stems) and has_room(lexicon.table):
        word = word_at(words, done)
        stem_start, stem_end = stems[done]
        edges = edges_of(word, stem_start, stem_end)
        for part in range(PARTS):
            start, end = edges[part], edges[part + 1]
            entry = intern(lexicon.table, word[start:end])
            split = split_between(splits[done], start, end)
            add_part(lexicon, part, entry, split, words.weights[done])
        done += 1
    return done


@inline
def slot_of_stem(lexicon: Lexicon, words: Words, stems: np.ndarray, index: int) -> np.uint64:
    """Where the search for this word's stem begins."""
    stem = word_at(words, index)[stems[index, 0] : stems[index, 1]]
    return first_slot(lexicon.table.slots, key_of(stem))


@kernel
def read_splits(lexicon: Lexicon, words: Words, stems: np.ndarray, splits: np.ndarray) -> None:
    """Fill `splits` with each word's split, which its three outer types hold between them."""
    for index in range(len(stems)):
        word = word_at(words, index)
        stem_start, stem_end = stems[index]
        edges = edges_of(word, stem_start, stem_end)
        splits[index] = 0
        for part in range(PARTS):
            entry = intern(lexicon.table, word[edges[part] : edges[part + 1]])
            splits[index] |= lexicon.splits[entry, part] << edges[part]
