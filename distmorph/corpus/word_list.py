"""Distinct words with their counts, and the ways to get them."""

import numbers
import os
from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from distmorph.base import DistmorphError, log
from distmorph.corpus.builtin import PREFIX, builtin_counts
from distmorph.corpus.files import Source, name_of, read_text
from distmorph.corpus.list_format import MAX_COUNT, parse_list
from distmorph.corpus.morfessor_format import is_morfessor, parse_morfessor
from distmorph.corpus.running_text import conllu_tokens, is_conllu, is_running_text, text_tokens
from distmorph.corpus.settings import DataSettings
from distmorph.corpus.strings import as_words


class WordList(NamedTuple):
    words: pa.Array  # distinct, in the order of first appearance
    counts: np.ndarray  # int64
    segmented: pa.Array | None = None  # `morph morph`, if the words came from Morfessor


def summed(words: pa.Array, counts: np.ndarray, segmented: pa.Array | None = None) -> WordList:
    """Add up repeated words. Each keeps its first segmentation."""
    encoded = pc.dictionary_encode(words)
    totals = np.zeros(len(encoded.dictionary), np.int64)
    np.add.at(totals, encoded.indices.to_numpy(), counts)
    if segmented is not None:
        segmented = segmented.take(pc.index_in(encoded.dictionary, words))
    return WordList(encoded.dictionary, totals, segmented)


def read_word_lists(sources: Iterable[Source], settings: DataSettings) -> WordList:
    lists = [_read(source, settings) for source in sources]
    words = pa.concat_arrays([one.words for one in lists])
    counts = np.concatenate([one.counts for one in lists])
    if all(one.segmented is None for one in lists):
        return summed(words, counts)
    if any(one.segmented is None for one in lists):
        raise DistmorphError("Morfessor's segmentation files cannot be mixed with word lists.")
    return summed(words, counts, pa.concat_arrays([one.segmented for one in lists]))


def morfessor_list(text: str, name: str) -> WordList:
    segmented, counts = parse_morfessor(text, name)
    return summed(pc.replace_substring(segmented, " ", ""), counts, segmented)


def word_list_of(data: Iterable[str] | Mapping[str, int]) -> WordList:
    words = as_words(data)
    if len(words) == 0:
        raise DistmorphError("The input holds no words.")
    if not isinstance(data, Mapping):
        return summed(words, np.ones(len(words), np.int64))
    for word, count in data.items():
        if not (isinstance(count, numbers.Real) and 0 <= float(count) <= MAX_COUNT) or count % 1:
            raise DistmorphError(
                f"The count of {word!r} is {count!r}: expected a whole number, 0 to {MAX_COUNT:,}."
            )
    return WordList(words, np.fromiter(data.values(), np.int64))


def _read(source: Source, settings: DataSettings) -> WordList:
    if os.fspath(source).startswith(PREFIX):
        return word_list_of(builtin_counts(os.fspath(source)))
    text, name = read_text(source, settings.encoding), name_of(source)
    layout = _layout_of(text, name) if settings.layout == "auto" else settings.layout
    if settings.pos and layout != "conllu":
        raise DistmorphError(f"data.pos filters CoNLL-U, and {name} is not that.")
    if layout == "morfessor":
        return morfessor_list(text, name)
    if layout not in ("text", "conllu"):
        return WordList(*parse_list(text, name, layout))
    tokens = (
        text_tokens(text, name) if layout == "text" else conllu_tokens(text, name, settings.pos)
    )
    return summed(tokens, np.ones(len(tokens), np.int64))


def _layout_of(text: str, name: str) -> str:
    """`auto` for a list, whose parser tells its layouts apart."""
    if is_conllu(text):
        return "conllu"
    if is_morfessor(text):
        return "morfessor"
    if is_running_text(text):
        log.warning("%s is read as running text. data.layout says otherwise, or confirms it.", name)
        return "text"
    return "auto"
