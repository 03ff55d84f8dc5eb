"""From a word list to the weighted, packed words that a model is trained on."""

from typing import NamedTuple

import numpy as np
import pyarrow as pa

from distmorph.base import DistmorphError, log
from distmorph.corpus.hyphens import pieces_of
from distmorph.corpus.settings import DataSettings
from distmorph.corpus.strings import code_points, lengths_of
from distmorph.corpus.word_list import WordList, summed
from distmorph.kernels.words import MAX_LENGTH, Words, offsets_of

MAX_TOTAL_WEIGHT = 2**31 - 1  # models count in 32 bits


class TrainingSet(NamedTuple):
    strings: pa.Array
    words: Words
    alphabet: np.ndarray  # the code point of each symbol


def training_set(word_list: WordList, settings: DataSettings, split_hyphens: bool) -> TrainingSet:
    frequent = word_list.counts >= settings.min_count
    if not frequent.any():
        raise DistmorphError(
            f"No word reaches data.min_count={settings.min_count}: "
            f"the highest count is {word_list.counts.max()}."
        )
    strings, counts = word_list.words.filter(frequent), word_list.counts[frequent]
    if split_hyphens:
        pieces, parents = pieces_of(strings)
        strings, counts = summed(pieces, counts[parents])
    fits = lengths_of(strings) <= MAX_LENGTH
    if not fits.any():
        raise DistmorphError(f"The input holds no word of 1 to {MAX_LENGTH} letters.")
    if not fits.all():
        log.warning("Words of over %d letters are left whole: %d.", MAX_LENGTH, (~fits).sum())
    strings, weights = strings.filter(fits), weighted(counts[fits], settings.weighting)
    if weights.sum(dtype=float) > MAX_TOTAL_WEIGHT:
        raise DistmorphError(
            f"The counts add up to over {MAX_TOTAL_WEIGHT:,}. Scale them down, or set "
            "data.weighting to log or types."
        )
    alphabet = alphabet_of(strings)
    return TrainingSet(strings, pack(strings, alphabet)._replace(weights=weights), alphabet)


def weighted(counts: np.ndarray, weighting: str) -> np.ndarray:
    if weighting == "log":
        return np.rint(np.log1p(counts)).astype(np.int64)
    return np.array(counts) if weighting == "tokens" else np.ones_like(counts)


def alphabet_of(strings: pa.Array) -> np.ndarray:
    """The letters, commonest first."""
    frequencies = np.bincount(code_points(strings))
    return np.argsort(-frequencies, kind="stable")[: np.count_nonzero(frequencies)].astype(np.int32)


def pack(strings: pa.Array, alphabet: np.ndarray) -> Words:
    """Letters outside the alphabet share the symbol after its last."""
    symbol_of = np.full(alphabet.max() + 2, len(alphabet), np.int32)
    symbol_of[alphabet] = np.arange(len(alphabet))
    symbols = symbol_of[np.minimum(code_points(strings), len(symbol_of) - 1)]
    return Words(symbols, offsets_of(lengths_of(strings)), np.ones(len(strings), np.int64))
