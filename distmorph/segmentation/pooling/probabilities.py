"""From the chains' votes to the probability of each boundary, in two passes over the word list."""

import json
from collections.abc import Callable, Iterable
from importlib.resources import files
from itertools import starmap

import numpy as np

from distmorph.kernels.morph_table import word_keys
from distmorph.kernels.words import Words, letters_of, take_words
from distmorph.segmentation.pooling.features import (
    Features,
    bits_a_letter,
    first_features,
    mean_votes,
    regularity,
    second_features,
)
from distmorph.segmentation.pooling.gaps import is_gap, logistic
from distmorph.segmentation.pooling.parts import parts_of
from distmorph.segmentation.pooling.unseen import Pooled, distil

Weights = dict[str, dict[str, float]]  # for the `first` and the `second` pass, by feature
Spread = Callable[[Callable[..., np.ndarray], Iterable[tuple]], Iterable[np.ndarray]]

WEIGHTS_FILE = files(__package__) / "weights.json"  # written by scripts/fit-pooling

# `this` and `was` end like plurals. Such a word's probabilities are scaled to below one half.
COMMON_WORD_SHARE = 0.25
FEWEST_TOKENS, LEAST_TOKEN_SHARE = 20, 0.001  # of a common word
MOST_COMMON_TYPES = 0.05  # as a share of the list
MOST_BITS = 18  # four letters of an alphabet


def pool_votes(
    known: Words,
    votes: np.ndarray,
    counts: np.ndarray,
    weights: Weights | None = None,
    spread: Spread = starmap,
) -> Pooled:
    """`counts` has the tokens of each word. `spread` makes the calls for a long list's parts."""
    probabilities = np.empty(len(votes), np.float32)
    parts = parts_of(known, counts)
    calls = ((take_words(known, part), votes[letters_of(known, part)], weights) for part in parts)
    for part, of_part in zip(parts, spread(pooled_probabilities, calls), strict=True):
        letters = letters_of(known, part)
        probabilities[letters] = of_part  # the common words keep the last
    # The last part is enough for the small model to learn from.
    sample = known if len(parts) == 1 else take_words(known, part)
    hidden_share = regularity(sample, votes[letters]) / 2
    pooled = distil(sample, probabilities[letters], word_keys(known), hidden_share)
    is_kept_whole = _is_short_and_common(known, counts, bits_a_letter(sample))
    probabilities[letters_of(known, np.flatnonzero(is_kept_whole))] *= COMMON_WORD_SHARE
    return pooled._replace(probabilities=probabilities)


def pooled_probabilities(
    known: Words, votes: np.ndarray, weights: Weights | None = None
) -> np.ndarray:
    weights = weights or json.loads(WEIGHTS_FILE.read_text())
    features = first_features(known, votes)
    features |= second_features(known, weigh_features(features, weights["first"], known))
    # The weights expect the chains to miss cuts, as they do in natural lists. In a perfectly
    # regular one, such as a table of forms, that would cut inside the affixes.
    share = np.float32(regularity(known, votes))
    plain = mean_votes(features) * is_gap(known)
    return (1 - share) * weigh_features(features, weights["second"], known) + share * plain


def weigh_features(features: Features, weights: dict[str, float], words: Words) -> np.ndarray:
    scores = np.zeros(len(words.symbols))
    for name, weight in weights.items():
        scores += weight * features[name]
    return (logistic(scores) * is_gap(words)).astype(np.float32)


def _is_short_and_common(words: Words, counts: np.ndarray, bits: float) -> np.ndarray:
    """`bits` are those of one letter."""
    is_common = counts >= max(FEWEST_TOKENS, LEAST_TOKEN_SHARE * counts.sum(dtype=float))
    if is_common.sum() > MOST_COMMON_TYPES * len(counts):  # too small a list to tell
        return np.zeros(len(counts), bool)
    return is_common & (np.diff(words.offsets) * bits <= MOST_BITS)
