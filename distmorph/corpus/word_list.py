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
from distmorph.corpus.counts import MAX_COUNT
from distmorph.corpus.encodings import ESCAPED_BYTE
from distmorph.corpus.files import TextFile, tidied
from distmorph.corpus.list_format import parse_list
from distmorph.corpus.morfessor_format import is_morfessor, parse_morfessor
from distmorph.corpus.running_text import conllu_tokens, is_conllu, is_running_text, words_in
from distmorph.corpus.segmentations import is_annotated
from distmorph.corpus.settings import DataSettings
from distmorph.corpus.streams import Source
from distmorph.corpus.strings import STRING, as_words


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
    if all(one.segmented is None for one in lists):
        return lists[0] if len(lists) == 1 else _joined(lists)
    if any(one.segmented is None for one in lists):
        raise DistmorphError("Morfessor's segmentation files cannot be mixed with word lists.")
    return _joined(lists, pa.concat_arrays([one.segmented for one in lists]))


def morfessor_list(text: str, name: str) -> WordList:
    segmented, counts = parse_morfessor(text, name)
    return summed(pc.replace_substring(segmented, " ", ""), counts, segmented)


def word_list_of(data: Iterable[str] | Mapping[str, int]) -> WordList:
    words = as_words(data)
    if len(words) == 0:
        raise DistmorphError("The input holds no words.")
    if not isinstance(data, Mapping):
        return _tally(words)
    for word, count in data.items():
        if not (isinstance(count, numbers.Real) and 0 <= float(count) <= MAX_COUNT) or count % 1:
            raise DistmorphError(
                f"The count of {word!r} is {count!r}: expected a whole number, 0 to {MAX_COUNT:,}."
            )
    return WordList(words, np.fromiter(data.values(), np.int64))


def _read(source: Source, settings: DataSettings) -> WordList:
    if os.fspath(source).startswith(PREFIX):
        return word_list_of(builtin_counts(os.fspath(source)))
    file = TextFile(source, settings.encoding)
    layout = _layout_of(file.preview(), settings) if settings.layout == "auto" else settings.layout
    if settings.pos and layout != "conllu":
        raise DistmorphError(f"data.pos filters CoNLL-U, and {file.name} is not that.")
    if layout == "morfessor":
        found = morfessor_list(file.text(), file.name)
    elif layout == "text":
        found = _counted_text(file)
    elif layout == "conllu":
        found = _tally(conllu_tokens(file.text(), file.name, settings.pos))
    else:
        found = summed(*parse_list(file, settings))
    kind = {"text": "running text", "conllu": "CoNLL-U", "morfessor": "Morfessor's splits"}
    tokens = found.counts.sum(dtype=float)
    what = f"{len(found.words):,} words, {tokens:,.0f} tokens, as {kind.get(layout, 'a list')}"
    file.tell(what, always=True)
    return found


def _layout_of(start: str, settings: DataSettings) -> str:
    """`auto` for a list, whose parser tells its layouts apart."""
    if is_conllu(start):
        return "conllu"
    if is_morfessor(start):
        return "morfessor"
    is_list = settings.phonemes or settings.columns or is_annotated(start)
    return "text" if not is_list and is_running_text(start) else "auto"


def _tally(tokens: pa.Array) -> WordList:
    return summed(tokens, np.ones(len(tokens), np.int64))


def _counted_text(file: TextFile) -> WordList:
    """Block by block, so that memory follows the types."""
    parts, broken = [_tally(pa.array([], STRING))], 0
    for block in file.blocks():
        block, count = ESCAPED_BYTE.subn(" ", block)
        broken += count
        chunks = _tally(pc.utf8_split_whitespace(pa.array([tidied(block)], STRING)).flatten())
        words, owners = words_in(chunks.words)
        parts.append(WordList(words, chunks.counts[owners]))
        if sum(len(part.words) for part in parts) > 2 * len(parts[0].words):
            parts = [_joined(parts)]
    if broken:
        log.warning("%s: bytes that are not valid text are skipped: %d.", file.name, broken)
    if len((found := _joined(parts)).words) == 0:
        raise DistmorphError(f"{file.name} holds no words.")
    return found


def _joined(lists: list[WordList], segmented: pa.Array | None = None) -> WordList:
    words = pa.concat_arrays([one.words for one in lists])
    return summed(words, np.concatenate([one.counts for one in lists]), segmented)
