"""Read words from files of any format."""

import os
from collections.abc import Iterable

from distmorph.base import DistmorphError
from distmorph.formats.files.streams import Source
from distmorph.formats.files.text_file import TextFile
from distmorph.formats.lists.builtin import PREFIX, builtin_counts
from distmorph.formats.registry import choose_format
from distmorph.formats.settings import DataSettings
from distmorph.words.word_list import WordList, join_word_lists, word_list_of


def read_word_lists(sources: Iterable[Source], settings: DataSettings) -> WordList:
    lists = [_read_word_list(source, settings) for source in sources]
    if len({one.segmented is None for one in lists}) > 1:
        raise DistmorphError("Morfessor's segmentation files cannot be mixed with word lists.")
    return lists[0] if len(lists) == 1 else join_word_lists(lists)


def _read_word_list(source: Source, settings: DataSettings) -> WordList:
    if os.fspath(source).startswith(PREFIX):
        return word_list_of(builtin_counts(os.fspath(source)))
    file = TextFile(source, settings.encoding)
    format = choose_format(file, settings)
    if settings.pos and "conllu" not in format.layouts:
        raise DistmorphError(f"data.pos filters CoNLL-U, and {file.name} is not that.")
    found = format.read_words(file, settings)
    tokens = found.counts.sum(dtype=float)
    file.tell(f"{len(found.words):,} words, {tokens:,.0f} tokens, as {format.title}", always=True)
    return found
