"""From a path, a URI or standard input to the documents in it."""

import os
from collections.abc import Iterator
from pathlib import Path

from distmorph.base import DistmorphError
from distmorph.formats.files.corpus import CorpusFile, local_files, stored_files
from distmorph.formats.files.folders import files_in, is_folder, unpack_archive
from distmorph.formats.files.locations import is_uri
from distmorph.formats.files.streams import Source
from distmorph.formats.files.text_file import TextFile
from distmorph.formats.lists import hunspell
from distmorph.formats.protocol import Document
from distmorph.formats.registry import FORMATS
from distmorph.formats.settings import DataSettings


def open_document(source: Source, settings: DataSettings, name: str | None = None) -> Document:
    file = TextFile(source, settings.encoding, name=name)
    file.assume_encoding(hunspell.declared_encoding(source))
    file.wait_for_start()
    return Document(file, settings)


def open_documents(source: Source, settings: DataSettings) -> Iterator[Document]:
    """The file itself, or each file of a folder or an archive."""
    if is_folder(source):
        yield from (open_document(own.location, settings, own.name) for own in corpus_files(source))
        return
    yield from unpack_document(open_document(source, settings))


def unpack_document(document: Document) -> Iterator[Document]:
    if document.file.is_archive():
        with unpack_archive(document.file) as folder:
            for own in _files_of(folder, document.name):
                yield open_document(own.location, document.settings, own.name)
    else:
        yield document


def corpus_files(folder: Source) -> list[CorpusFile]:
    name = os.fspath(folder)
    if not is_uri(name):
        return _files_of(Path(name).expanduser(), name)
    files = stored_files(name)
    _require_words(name, {own.inner for own in files})
    return files


def _files_of(folder: Path, name: str) -> list[CorpusFile]:
    files = files_in(folder)
    _require_words(name, {path.relative_to(folder).as_posix() for path in files})
    chosen = (format.choose_files(files) for format in FORMATS if format.choose_files)
    return local_files(folder, name, next(filter(None, chosen), files))


def _require_words(name: str, files: set[str]) -> None:
    if {"summary.json", "corpus.arrow"} <= files:
        raise DistmorphError(f"{name} holds a run, not words. Its words are in segmentations.tsv.")
    if "model.arrow" in files:
        raise DistmorphError(f"{name} holds a model, not words. Check the order of the arguments.")
    if not files:
        raise DistmorphError(f"{name} holds no files.")
