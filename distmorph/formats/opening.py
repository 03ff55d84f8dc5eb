"""From a path, a URI or standard input to the documents in it."""

import os
from collections.abc import Iterator
from pathlib import Path

from distmorph.base import DistmorphError
from distmorph.formats.files.folders import files_in, is_folder, unpack_archive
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
        yield from _open_folder(Path(source).expanduser(), os.fspath(source), settings)
        return
    yield from unpack_document(open_document(source, settings))


def unpack_document(document: Document) -> Iterator[Document]:
    if document.file.is_archive():
        with unpack_archive(document.file) as folder:
            yield from _open_folder(folder, document.name, document.settings)
    else:
        yield document


def _open_folder(folder: Path, name: str, settings: DataSettings) -> Iterator[Document]:
    if (folder / "summary.json").exists() and (folder / "corpus.arrow").exists():
        raise DistmorphError(f"{name} holds a run, not words. Its words are in segmentations.tsv.")
    if (folder / "model.arrow").exists():
        raise DistmorphError(f"{name} holds a model, not words. Check the order of the arguments.")
    files = files_in(folder)
    if not files:
        raise DistmorphError(f"{name} holds no files.")
    chosen = (format.choose_files(files) for format in FORMATS if format.choose_files)
    for path in next(filter(None, chosen), files):
        yield open_document(path, settings, f"{name.rstrip('/')}/{path.relative_to(folder)}")
