"""Trees and morph counts as flat arrays, and back."""

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from distmorph.base import Arrays
from distmorph.kernels.jit import inline, kernel
from distmorph.kernels.morph_table import ABSENT, has_room, intern, run_growing, spellings
from distmorph.kernels.words import Words, cuts_of, offsets_of
from distmorph.models.mdl.trees import (
    LEFT,
    MORPH,
    RIGHT,
    Trees,
    count_morph,
    count_node,
)


@inline
def _length(trees: Trees, entry: int) -> int:
    return trees.table.starts[entry + 1] - trees.table.starts[entry]


@kernel
def _set_splits(trees: Trees, strings: Words, done: int) -> int:
    """Each string's weight is its split. One of several morphs becomes a right-branching tree."""
    while done < len(strings.weights) and has_room(trees.table):
        string = strings.symbols[strings.offsets[done] : strings.offsets[done + 1]]
        split, start = strings.weights[done], 0
        while split & (split - 1):
            node, cut = intern(trees.table, string[start:]), trailing_zeros(split)
            trees.nodes[node, LEFT] = intern(trees.table, string[start:cut])
            trees.nodes[node, RIGHT] = intern(trees.table, string[cut:])
            start, split = cut, split & (split - 1)
        done += 1
    return done


@kernel
def add_words(trees: Trees, words: Words, roots: np.ndarray, done: int) -> int:
    """Also fills `roots` with the words' entries."""
    while done < len(roots) and has_room(trees.table):
        roots[done] = intern(
            trees.table, words.symbols[words.offsets[done] : words.offsets[done + 1]]
        )
        count_node(trees, roots[done], words.weights[done])
        done += 1
    return done


@kernel
def _add_morphs(trees: Trees, morphs: Words, done: int) -> int:
    while done < len(morphs.weights) and has_room(trees.table):
        entry = intern(trees.table, morphs.symbols[morphs.offsets[done] : morphs.offsets[done + 1]])
        count_morph(trees, entry, morphs.weights[done])
        done += 1
    return done


@kernel
def read_splits(trees: Trees, roots: np.ndarray, splits: np.ndarray) -> None:
    for word in range(len(roots)):
        trees.stack[0], depth, end, split = roots[word], 1, 0, 0
        while depth:
            depth -= 1
            node = trees.stack[depth]
            if trees.nodes[node, LEFT] == ABSENT:
                end += _length(trees, node)
                split |= 1 << end
            else:
                trees.stack[depth] = trees.nodes[node, RIGHT]
                trees.stack[depth + 1] = trees.nodes[node, LEFT]
                depth += 2
        splits[word] = split


def strings_of(trees: Trees, entries: np.ndarray, values: np.ndarray) -> Arrays:
    """These entries' spellings with a value for each, in the order of their keys."""
    order = np.argsort(trees.table.keys[entries])
    lengths, symbols = spellings(trees.table, entries[order])
    return {
        "length": lengths.astype(np.int8),
        "symbols": symbols,
        "value": values[order].astype(np.int64),
    }


def as_words(strings: Arrays) -> Words:
    return Words(
        np.array(strings["symbols"]), offsets_of(strings["length"]), np.array(strings["value"])
    )


def split_nodes(trees: Trees) -> Arrays:
    entries = np.flatnonzero(trees.nodes[: trees.table.size[0], LEFT] != ABSENT)
    lengths = np.diff(trees.table.starts[: trees.table.size[0] + 1])
    return strings_of(
        trees, entries, 1 << lengths[trees.nodes[entries, LEFT]] | 1 << lengths[entries]
    )


def with_splits(trees: Trees, strings: Words) -> Trees:
    return run_growing(_set_splits, len(strings.weights), trees, strings)


def morph_counts(trees: Trees) -> Arrays:
    entries = np.flatnonzero(trees.nodes[: trees.table.size[0], MORPH])
    return strings_of(trees, entries, trees.nodes[entries, MORPH])


def morphs_in(words: Words, splits: np.ndarray) -> Arrays:
    """Each morph of each word, with the word's weight."""
    ends = np.union1d(np.flatnonzero(cuts_of(words.offsets, splits)) + 1, words.offsets[1:])
    weights = words.weights[np.searchsorted(words.offsets, ends) - 1]
    return {"length": np.diff(ends, prepend=0), "symbols": words.symbols, "value": weights}


def with_morphs(trees: Trees, counts: Arrays) -> Trees:
    return run_growing(_add_morphs, len(counts["value"]), trees, as_words(counts))


def export_counts(counts: Arrays, symbols: int, weighted_words: int) -> Arrays:
    return counts | {"sizes": np.array([symbols, weighted_words])}
