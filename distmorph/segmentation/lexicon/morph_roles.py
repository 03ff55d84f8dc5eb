"""Tell stems from affixes by how a morph is used in the whole segmented list.

Each word has a best candidate: its longest, rarest morph, or the one that is most often the best
elsewhere. A logistic regression then says which morphs are stems. It also sees where a morph stands
in other words: a compound's head begins words of its own, and a suffix does not.
"""

from collections.abc import Mapping
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from distmorph.kernels.words import offsets_of
from distmorph.words.strings import lengths_of

PREFIX, STEM, SUFFIX = range(3)
USUAL_BITS = 4.2  # of a letter of an alphabet; lengths are counted in such letters
LONG_ENOUGH = 5
# The weights in a morph's score as a candidate, beside -1 for the log of its count.
LENGTH_WEIGHT = 0.5
IS_WORD_WEIGHT = 0.5
BEST_SHARE_WEIGHT = 2.0
# The rule of a model that has no weights: a second stem is this long, and this often the best.
SHORTEST_OF_A_COMPOUND, COMPOUND_SHARE = 2.6, 0.2


class Usage(NamedTuple):
    """How the list uses each of some morphs. Shares are of a morph's uses."""

    uses: np.ndarray
    is_word: np.ndarray
    score: np.ndarray  # as a candidate, but for its length
    best_share: np.ndarray
    first_share: np.ndarray
    late_share: np.ndarray  # as the best candidate, or after it


UNSEEN = Usage(*map(np.array, (0, False, BEST_SHARE_WEIGHT * np.log(0.5), 0.5, 0.5, 0.5)))


class Morphs(NamedTuple):
    """All the morphs of some words."""

    sizes: np.ndarray  # how many each word has
    letters: np.ndarray
    length: np.ndarray  # in letters of an alphabet
    usage: Usage
    is_best: np.ndarray


class MorphRoles:
    def __init__(
        self, segmented: pa.Array, bits_a_letter: float, weights: Mapping[str, float]
    ) -> None:
        """`segmented` has `morph morph` for each known word."""
        self.letter_length, self.weights = bits_a_letter / USUAL_BITS, weights
        tokens, sizes = _split(segmented)
        encoded = pc.dictionary_encode(tokens)
        self.known, numbers = encoded.dictionary, encoded.indices.to_numpy()
        words = pc.replace_substring(segmented, " ", "")
        is_word = pc.is_in(self.known, words).to_numpy(zero_copy_only=False)
        counts = np.bincount(numbers)

        def share_of(is_such: np.ndarray) -> np.ndarray:
            return (np.bincount(numbers, is_such) + 0.5) / (counts + 1)

        scores = first_scores = IS_WORD_WEIGHT * is_word - np.log(counts + 1)
        length_scores = _length_scores(lengths_of(self.known) * self.letter_length)
        for _ in range(2):
            is_best = _is_best((scores + length_scores)[numbers], sizes)
            scores = first_scores + BEST_SHARE_WEIGHT * np.log(share_of(is_best))
        is_first, is_late = _places(sizes) == 0, _count_in_word(is_best, sizes) > 0
        usage = counts, is_word, scores, *map(share_of, (is_best, is_first, is_late))
        self.usage = Usage._make(map(np.append, usage, UNSEEN))  # the last row is for any other

    def __call__(self, segmented: pa.Array) -> np.ndarray:
        """The role of each letter of the words."""
        morphs = self.morphs_of(segmented)
        return self._roles_of(morphs).repeat(morphs.letters)

    def of_morphs(self, morphs: list[str], sizes: np.ndarray) -> np.ndarray:
        """The role of each morph, for a few words, which are not worth a call of Arrow."""
        rows = np.array([self._rows.get(morph, -1) for morph in morphs])
        return self._roles_of(self._morphs_at(rows, np.array(list(map(len, morphs))), sizes))

    def morphs_of(self, segmented: pa.Array) -> Morphs:
        tokens, sizes = _split(segmented)
        rows = pc.index_in(tokens, self.known).fill_null(-1).to_numpy()
        return self._morphs_at(rows, lengths_of(tokens), sizes)

    @cached_property
    def _rows(self) -> dict[str, int]:
        return {morph: row for row, morph in enumerate(self.known.to_pylist())}

    def _morphs_at(self, rows: np.ndarray, letters: np.ndarray, sizes: np.ndarray) -> Morphs:
        usage = Usage._make(column[rows] for column in self.usage)
        length = letters * self.letter_length
        is_best = _is_best(usage.score + _length_scores(length), sizes)
        return Morphs(sizes, letters, length, usage, is_best)

    def _roles_of(self, morphs: Morphs) -> np.ndarray:
        is_stem = self._stems_by_weights(morphs) if self.weights else _stems_by_rule(morphs)
        roles = np.where(_count_in_word(is_stem, morphs.sizes) > 0, SUFFIX, PREFIX)
        return np.where(is_stem, STEM, roles).astype(np.int8)

    def _stems_by_weights(self, morphs: Morphs) -> np.ndarray:
        """The likeliest morph of each word, and any other that is likelier a stem than not."""
        features = role_features(morphs)
        log_odds = np.zeros(len(morphs.letters))
        for name, weight in self.weights.items():
            log_odds += weight * features[name]
        return (log_odds > 0) | _is_best(log_odds, morphs.sizes)


def role_features(morphs: Morphs) -> dict[str, np.ndarray]:
    """Stored models have a weight for each, by its name."""
    sizes, _, length, usage, is_best = morphs
    is_before = _count_in_word(is_best, sizes) == 0
    is_after = ~is_before & ~is_best
    return {
        "constant": np.ones(len(length)),
        "length to 3": np.minimum(length, 3),
        "length to 6": np.minimum(length, 6),
        "log count": np.log1p(usage.uses),
        "is word": usage.is_word,
        "log best share": np.log(usage.best_share),
        "before the best": is_before,
        "after the best": is_after,
        "before, log late share": is_before * np.log(usage.late_share),
        "after, log first share": is_after * np.log(usage.first_share),
        "after, is word": is_after & usage.is_word,
    }


def _stems_by_rule(morphs: Morphs) -> np.ndarray:
    sizes, _, length, usage, is_best = morphs
    is_stem = (length >= SHORTEST_OF_A_COMPOUND) & (is_best | (usage.best_share > COMPOUND_SHARE))
    has_one = np.logical_or.reduceat(is_stem, offsets_of(sizes)[:-1])
    return is_stem | is_best & ~has_one.repeat(sizes)  # a short morph is never a second stem


def _length_scores(lengths: np.ndarray) -> np.ndarray:
    return LENGTH_WEIGHT * np.minimum(lengths, LONG_ENOUGH)


def _places(sizes: np.ndarray) -> np.ndarray:
    """Of each morph in its word, from 0."""
    return np.arange(sizes.sum()) - offsets_of(sizes)[:-1].repeat(sizes)


def _split(segmented: pa.Array) -> tuple[pa.Array, np.ndarray]:
    """All the morphs, and how many each word has."""
    lists = pc.split_pattern(segmented, " ")
    return lists.flatten(), pc.list_value_length(lists).to_numpy()


def _is_best(scores: np.ndarray, sizes: np.ndarray) -> np.ndarray:
    """Whether each morph is the first with its word's highest score."""
    is_top = scores == np.maximum.reduceat(scores, offsets_of(sizes)[:-1]).repeat(sizes)
    return is_top & (_count_in_word(is_top, sizes) == 1)


def _count_in_word(marks: np.ndarray, sizes: np.ndarray) -> np.ndarray:
    """For each morph, the marks of its word up to and with it."""
    totals = offsets_of(marks)
    return totals[1:] - totals[offsets_of(sizes)[:-1]].repeat(sizes)
