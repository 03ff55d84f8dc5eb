"""Annotated words, each pinned to one of its given analyses while the others are sampled."""

from collections import Counter
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pyarrow.compute as pc

from distmorph.base import Arrays, log
from distmorph.corpus.hyphens import is_hyphen, pieces_of
from distmorph.corpus.packing import TrainingSet
from distmorph.corpus.strings import code_points, cuts_in, lengths_of
from distmorph.kernels.morph_table import places, word_keys
from distmorph.kernels.words import Words, offsets_of, take_words
from distmorph.models.protocol import Facts


class Labels(NamedTuple):
    indices: np.ndarray  # among the training words
    splits: np.ndarray  # the analysis that each is pinned to
    options: list[list[int]]  # all its analyses

    def only(self, kept: np.ndarray) -> "Labels":
        options = [self.options[index] for index in np.flatnonzero(kept)]
        return Labels(self.indices[kept], self.splits[kept], options)


class Pins(NamedTuple):
    """As a sampler gets them. The weights of `words` are their splits."""

    words: Words

    def among(self, own: Words) -> tuple[np.ndarray, np.ndarray]:
        """Which of a replica's words are pinned, and the number of each one's pin."""
        if len(self.words.weights) == 0:
            return np.zeros(0, np.int64), np.zeros(0, np.int64)
        keys = word_keys(self.words)
        order = np.argsort(keys)
        found = places(keys[order], word_keys(own))
        return np.flatnonzero(found >= 0), order[found[found >= 0]]


def morphs_of(symbols: np.ndarray, split: int) -> list[tuple[int, ...]]:
    ends = [end for end in range(len(symbols) + 1) if split >> end & 1]
    return [tuple(symbols[a:b].tolist()) for a, b in pairwise([0, *ends])]


def labels_of(annotations: Arrays, training: TrainingSet) -> Labels:
    """Of several analyses, a word is pinned to the one with the commonest morphs."""
    spelled = training.letters.spell(annotations["word"], training.alphabet)
    given = cuts_in(annotations["morphs"])
    cuts = spelled.gather(given)
    if lost := given.sum() - cuts.sum():
        log.warning(
            "%d annotated boundaries lie inside a letter, and are ignored. "
            "For Indic scripts, see data.cut_vowel_signs.",
            lost,
        )
    pieces = pieces_of(spelled.words)[0]
    cuts, offsets = cuts[~is_hyphen(code_points(spelled.words))], offsets_of(lengths_of(pieces))
    options: dict[int, list[int]] = {}
    for piece, index in enumerate(pc.index_in(pieces, training.strings).to_pylist()):
        if index is not None:
            own = cuts[offsets[piece] : offsets[piece + 1]]
            split = sum(2 << int(at) for at in {*np.flatnonzero(own), len(own) - 1})
            options.setdefault(index, []).append(split)
    words = training.words
    morphs = {
        (index, split): morphs_of(words.symbols[slice(*words.offsets[index : index + 2])], split)
        for index, splits in options.items()
        for split in splits
    }
    counts = Counter(morph for own in morphs.values() for morph in own)
    chosen = [
        max(splits, key=lambda split, i=index: np.log([counts[m] for m in morphs[i, split]]).mean())  # type: ignore[misc]
        for index, splits in options.items()
    ]
    return Labels(np.array(list(options), int), np.array(chosen, int), list(options.values()))


def pinned(words: Words, facts: Facts, labels: Labels, weight: int) -> tuple[Words, Facts]:
    """Each labelled word counts `weight` - 1 times more."""
    weights, own = words.weights.copy(), take_words(words, labels.indices)
    weights[labels.indices] += weight - 1
    arrays = {"pin_symbols": own.symbols, "pin_offsets": own.offsets, "pin_splits": labels.splits}
    total = facts.weighted_words + (weight - 1) * len(labels.indices)
    return words._replace(weights=weights), facts.with_given(arrays)._replace(weighted_words=total)


def pins_in(facts: Facts) -> Pins:
    none = {
        "pin_symbols": np.zeros(0, np.int32),
        "pin_offsets": [0],
        "pin_splits": np.zeros(0, int),
    }
    return Pins(Words(*(np.array(facts.shared.get(name, empty)) for name, empty in none.items())))
