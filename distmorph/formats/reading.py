"""Read words from files of any format: recognise the format, read it, and check what came out."""

import logging
import os
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import NamedTuple

from distmorph.base import DistmorphError, log
from distmorph.formats.checks import check_words, require_spaces, warn_of_spaced_morphs
from distmorph.formats.files.corpus import CorpusFile, Spread, one_by_one, single_file
from distmorph.formats.files.folders import is_folder
from distmorph.formats.files.locations import is_uri
from distmorph.formats.files.markup import root_tag
from distmorph.formats.files.streams import Source, Unreadable, name_of
from distmorph.formats.lists.builtin import PREFIX, builtin_counts
from distmorph.formats.opening import corpus_files, open_document, unpack_document
from distmorph.formats.protocol import Document, Format
from distmorph.formats.registry import recognise
from distmorph.formats.settings import DataSettings
from distmorph.words.word_list import WordList, join_word_lists, word_list_of

FEWEST_SPREAD = 4  # files that are named one by one
FEWEST_TO_JOIN = 100_000  # words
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


def read_word_lists(
    sources: Iterable[Source], settings: DataSettings, spread: Spread = one_by_one
) -> WordList:
    lists: list[WordList] = []
    for name, reading in _read_sources(list(sources), settings, spread):
        log.info("Read %s: %s.", name, reading.describe())
        if lists and (lists[0].segmented is None) != (reading.words.segmented is None):
            raise DistmorphError("Morfessor's segmentation files cannot be mixed with word lists.")
        lists = _add_part(lists, reading.words)
    return lists[0] if len(lists) == 1 else join_word_lists(lists)


def _read_sources(
    sources: list[Source], settings: DataSettings, spread: Spread
) -> Iterator[tuple[str, Reading]]:
    """Many files that are named one by one are spread, as a folder's are."""
    are_files = len(sources) >= FEWEST_SPREAD and all(
        os.path.isfile(source) or (is_uri(source) and not is_folder(source)) for source in sources
    )
    if are_files:
        calls = spread(partial(_read_named, settings), list(map(single_file, sources)))
        return zip(map(name_of, sources), (call() for call in calls), strict=True)
    return ((name_of(source), read_source(source, settings, spread)) for source in sources)


def _read_named(settings: DataSettings, file: CorpusFile) -> Reading:
    file.require_same()
    document = open_document(file.location, settings, file.name)
    return read_documents(unpack_document(document), file.name)


def read_source(source: Source, settings: DataSettings, spread: Spread = one_by_one) -> Reading:
    if os.fspath(source).startswith(PREFIX):
        return Reading(word_list_of(builtin_counts(os.fspath(source))), [], [])
    if is_folder(source):
        files = corpus_files(source)
        return _gather(spread(partial(_read_file, settings), files), name_of(source))
    return read_documents(unpack_document(open_document(source, settings)), name_of(source))


def read_documents(documents: Iterable[Document], name: str) -> Reading:
    return _gather((partial(_read_one, document) for document in documents), name)


def _read_file(settings: DataSettings, file: CorpusFile) -> Reading:
    file.require_same()
    return _read_one(open_document(file.location, settings, file.name))


def _read_one(document: Document) -> Reading:
    format, words = read_document(document)
    return Reading(words, [format], document.file.notes)


def _add_part(parts: list[WordList], part: WordList) -> list[WordList]:
    """Joined whenever they have grown by half, so that memory follows the distinct words."""
    parts = [*parts, part]
    waiting = sum(len(own.words) for own in parts[1:])
    return [_join_files(parts)] if waiting > max(len(parts[0].words) / 2, FEWEST_TO_JOIN) else parts


def _gather(calls: Iterable[Callable[[], Reading]], name: str) -> Reading:
    """In a folder, a few files that cannot be read are left out with a warning."""
    parts, formats, errors = list[WordList](), Counter[Format](), list[DistmorphError]()
    notes, limit = list[str](), _WarningLimit()
    for call in calls:
        log.addFilter(limit)
        try:
            words, (format,), notes = call()
        except Unreadable:
            raise  # the file may be fine, and must not be lost to a passing fault
        except DistmorphError as error:
            errors.append(error)
            continue
        finally:
            log.removeFilter(limit)
        parts = _add_part(parts, words)
        formats[format] += 1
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
    require_spaces(document, format)
    warn_of_spaced_morphs(document)
    words = format.read_words(document)
    if len(words.words) == 0:
        raise DistmorphError(f"{document.name}, read as {format.title}, holds no words.")
    check_words(document, format, words)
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
