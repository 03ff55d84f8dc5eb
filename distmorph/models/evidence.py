"""Pool the chains' votes over similar gaps, into probabilities that mean what they say.

A chain hardens a frequent stem or run of affixes into one morph, and cuts the same letters in
rarer words. So a gap is judged by the mean vote of all the gaps that share a context with it.
"""

from typing import NamedTuple

import numpy as np

from distmorph.base import Arrays
from distmorph.kernels.morph_table import places, word_keys
from distmorph.kernels.words import Words
from distmorph.models.cuts import cut_keys, owners
from distmorph.models.gaps import context_keys, logistic, shifted

WINDOWS = ((2, 2), (2, 4), (4, 1), (0, 3))  # letters before and after the gap
# The same for all languages. In the order of `terms`.
WEIGHTS = np.array([1.7, 0.6, 1.5, 1.9, 1.5, 0.7, 1.8, 0.8, -4.2])


class Context(NamedTuple):
    """Of the keys that several gaps have. A last row stands for all others."""

    keys: np.ndarray  # uint64, sorted
    gaps: np.ndarray  # int32
    sums: np.ndarray  # float32


def _keys(words: Words) -> list[np.ndarray]:
    """The windows, then all the letters before the gap, and all after it."""
    return [*context_keys(words, WINDOWS), *cut_keys(words)]


def _context(keys: np.ndarray, values: np.ndarray) -> Context:
    distinct, numbers, gaps = np.unique(keys, return_inverse=True, return_counts=True)
    return Context(
        np.append(distinct[gaps > 1], ~np.uint64(0)),
        np.append(gaps[gaps > 1], 0).astype(np.int32),
        np.append(np.bincount(numbers, values)[gaps > 1], 0).astype(np.float32),
    )


def gathered(known: Words, votes: np.ndarray) -> Arrays:
    """From the known words' shares of the votes."""
    keys = _keys(known)
    contexts = [_context(own, votes) for own in keys]
    contexts.append(_context(keys[-1], np.isin(keys[-2], word_keys(known))))
    return {"mean_length": np.diff(known.offsets).mean(keepdims=True)} | {
        f"{name}{number}": column
        for number, context in enumerate(contexts)
        for name, column in context._asdict().items()
    }


def terms(evidence: Arrays, known_keys: np.ndarray, words: Words, votes: np.ndarray) -> np.ndarray:
    """(term, letter). `known_keys` are those of the known words, sorted."""

    def look_up(number: int, keys: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        context = Context(*(evidence[f"{name}{number}"] for name in Context._fields))
        rows = places(context.keys, keys)
        return context.sums[rows], context.gaps[rows]

    keys, word = _keys(words), owners(words.offsets)
    means = [(sums + votes) / (gaps + 1) for sums, gaps in map(look_up, range(len(keys)), keys)]
    # A word before the gap counts as far as the letters after it usually follow a word.
    before = np.arange(len(votes)) + 1 - words.offsets[word]
    after_words, gaps = look_up(len(keys), keys[-1])
    free = (places(known_keys, keys[-2]) >= 0) * (before > 2) * (after_words / (gaps + 2)) ** 2
    length = np.log(np.diff(words.offsets) / evidence["mean_length"])[word]
    return np.array([*np.sqrt(means[:3]), *means[3:], free, length, np.ones(len(votes))])


def weighed(
    evidence: Arrays, known_keys: np.ndarray, words: Words, votes: np.ndarray
) -> np.ndarray:
    """The probability of a cut after each letter, from its own share of the votes."""
    scores = (WEIGHTS[:, None] * terms(evidence, known_keys, words, votes)).sum(axis=0)
    return logistic(scores) * shifted(np.ones(len(votes), bool), words, 1)
