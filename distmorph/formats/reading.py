"""Read words from files of any format: recognise the format, read it, and check what came out."""

import logging
import os
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from distmorph.base import DistmorphError, log
from distmorph.formats.checks import check_words, require_spaces
from distmorph.formats.files.markup import root_tag
from distmorph.formats.files.streams import Source, name_of
from distmorph.formats.lists.builtin import PREFIX, builtin_counts
from distmorph.formats.opening import open_documents
from distmorph.formats.protocol import Document, Format
from distmorph.formats.registry import recognise
from distmorph.formats.settings import DataSettings
from distmorph.words.word_list import WordList, join_word_lists, word_list_of

MOST_WARNINGS = 8  # for a folder, whose files may all give the same


class _WarningLimit:
    count = 0

    def __call__(self, record: logging.LogRecord) -> bool:
        self.count += 1
        return self.count <= MOST_WARNINGS


class Reading(NamedTuple):
    """What came of one source."""

    words: WordList
    formats: list[Format]  # commonest first
    notes: list[str]

    def describe(self) -> str:
        tokens = self.words.counts.sum(dtype=float)
        titles = " and ".join(format.title for format in self.formats) or "a built-in list"
        return ", ".join(
            [f"{len(self.words.words):,} words, {tokens:,.0f} tokens, as {titles}", *self.notes]
        )


def read_word_lists(sources: Iterable[Source], settings: DataSettings) -> WordList:
    lists = []
    for source in sources:
        reading = read_source(source, settings)
        log.info("Read %s: %s.", name_of(source), reading.describe())
        lists.append(reading.words)
    if len({one.segmented is None for one in lists}) > 1:
        raise DistmorphError("Morfessor's segmentation files cannot be mixed with word lists.")
    return lists[0] if len(lists) == 1 else join_word_lists(lists)


def read_source(source: Source, settings: DataSettings) -> Reading:
    if os.fspath(source).startswith(PREFIX):
        return Reading(word_list_of(builtin_counts(os.fspath(source))), [], [])
    return read_documents(open_documents(source, settings), name_of(source))


def read_documents(documents: Iterable[Document], name: str) -> Reading:
    """In a folder, a few files that cannot be read are left out with a warning."""
    parts, formats, errors = list[WordList](), Counter[Format](), list[DistmorphError]()
    notes, limit = list[str](), _WarningLimit()
    for document in documents:
        log.addFilter(limit)
        try:
            format, words = read_document(document)
        except DistmorphError as error:
            errors.append(error)
            continue
        finally:
            log.removeFilter(limit)
        parts.append(words)
        formats[format] += 1
        notes = document.file.notes
        if len(parts) > 100:
            parts = [_join_files(parts)]
    if len(errors) >= formats.total():
        raise errors[0]
    if limit.count > MOST_WARNINGS:
        log.warning(
            "%s: %d more warnings. `distmorph inspect` shows a file's.",
            name,
            limit.count - MOST_WARNINGS,
        )
    if errors:
        listed = "".join(f"\n  {error}" for error in errors[:10])
        log.warning("%s: %d of its files are left out.%s", name, len(errors), listed)
    if formats.total() == 1:
        return Reading(parts[0], list(formats), notes)
    commonest = [format for format, _ in formats.most_common()]
    return Reading(_join_files(parts), commonest, [f"in {formats.total():,} files"])


def read_document(document: Document) -> tuple[Format, WordList]:
    format = require_format(document)
    if document.settings.pos and "conllu" not in format.layouts:
        raise DistmorphError(f"data.pos filters CoNLL-U, and {document.name} is not that.")
    require_spaces(document)
    words = format.read_words(document)
    check_words(document, words)
    return format, words


def require_format(document: Document) -> Format:
    if format := recognise(document):
        return format
    raise DistmorphError(
        f"{document.name} is XML or HTML (<{root_tag(document.start)}>), but not FLEx's, LIFT or "
        "ELAN's. To read all the text between its tags, set data.layout=text and data.protect=tags."
    )


def _join_files(parts: list[WordList]) -> WordList:
    if any(part.segmented is None for part in parts):
        parts = [part._replace(segmented=None) for part in parts]
    return join_word_lists(parts)
