"""Distinct words with their counts."""

import numbers
from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from distmorph.base import DistmorphError
from distmorph.words.settings import MAX_COUNT
from distmorph.words.strings import as_words


class WordList(NamedTuple):
    words: pa.Array  # distinct, in the order of first appearance
    counts: np.ndarray  # int64
    segmented: pa.Array | None = None  # `morph morph`, if the words came from Morfessor


def add_up(words: pa.Array, counts: np.ndarray, segmented: pa.Array | None = None) -> WordList:
    """Add up repeated words. Each keeps its first segmentation."""
    encoded = pc.dictionary_encode(words)
    totals = np.zeros(len(encoded.dictionary), np.int64)
    np.add.at(totals, encoded.indices.to_numpy(), counts)
    if segmented is not None:
        segmented = segmented.take(pc.index_in(encoded.dictionary, words))
    return WordList(encoded.dictionary, totals, segmented)


def word_list_of(data: Iterable[str] | Mapping[str, int]) -> WordList:
    words = as_words(data)
    if len(words) == 0:
        raise DistmorphError("The input holds no words.")
    if not isinstance(data, Mapping):
        return count_tokens(words)
    for word, count in data.items():
        if not (isinstance(count, numbers.Real) and 0 <= float(count) <= MAX_COUNT) or count % 1:
            raise DistmorphError(
                f"The count of {word!r} is {count!r}: expected a whole number, 0 to {MAX_COUNT:,}."
            )
    return WordList(words, np.fromiter(data.values(), np.int64))


def count_tokens(tokens: pa.Array) -> WordList:
    return add_up(tokens, np.ones(len(tokens), np.int64))


def join_word_lists(lists: list[WordList]) -> WordList:
    words = pa.concat_arrays([one.words for one in lists])
    counts = np.concatenate([one.counts for one in lists])
    if lists[0].segmented is None:
        return add_up(words, counts)
    return add_up(words, counts, pa.concat_arrays([one.segmented for one in lists]))
