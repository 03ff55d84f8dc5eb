"""From the words' analyses to the lexicon, and back."""

import numpy as np

from distmorph.kernels.jit import kernel
from distmorph.kernels.morph_table import has_room, intern
from distmorph.kernels.words import Words
from distmorph.models.nested.lexicon import PARTS, Lexicon, add_part, edges_of, split_between


@kernel
def add_words(
    lexicon: Lexicon, words: Words, stems: np.ndarray, splits: np.ndarray, done: int
) -> int:
    while done < len(stems) and has_room(lexicon.table):
        word = words.symbols[words.offsets[done] : words.offsets[done + 1]]
        edges = edges_of(word, stems[done, 0], stems[done, 1])
        for part in range(PARTS):
            start, end = edges[part], edges[part + 1]
            entry = intern(lexicon.table, word[start:end])
            split = split_between(splits[done], start, end)
            add_part(lexicon, part, entry, split, words.weights[done])
        done += 1
    return done


@kernel
def read_splits(lexicon: Lexicon, words: Words, stems: np.ndarray, splits: np.ndarray) -> None:
    """Fill `splits` with each word's split, which its three outer types hold between them."""
    for index in range(len(stems)):
        word = words.symbols[words.offsets[index] : words.offsets[index + 1]]
        edges = edges_of(word, stems[index, 0], stems[index, 1])
        splits[index] = 0
        for part in range(PARTS):
            entry = intern(lexicon.table, word[edges[part] : edges[part + 1]])
            splits[index] |= lexicon.splits[entry, part] << edges[part]
