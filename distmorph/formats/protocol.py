"""What a format provides. A new one is a module with a `FORMAT`, and a line in `registry.py`."""

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from distmorph.formats.files.text_file import TextFile
from distmorph.formats.settings import DataSettings
from distmorph.formats.tables.delimited import sample_of
from distmorph.formats.tables.table import Table
from distmorph.words.word_list import WordList

Rewrite = Callable[[list[str]], list[str]]  # gives each text back with its words changed


class Document:
    """An open file, and how the user wants it read."""

    def __init__(self, file: TextFile, settings: DataSettings) -> None:
        self.file, self.settings, self.name = file, settings, file.name

    @property
    def is_told(self) -> bool:
        """Whether the user has said how to read it."""
        settings = self.settings
        return bool(settings.layout != "auto" or settings.columns or settings.field)

    @cached_property
    def start(self) -> str:
        return self.file.preview()

    @cached_property
    def first_lines(self) -> list[str]:
        return [line for _, line in sample_of(self.start)]

    @cached_property
    def table(self) -> Table:
        return Table(self.file, self.settings)


class GivenAnalysis(NamedTuple):
    """A word's analysis as a file has it. `notation.py` turns it into morphs."""

    where: str  # such as `line 7`
    word: str
    analysis: str


class Note(NamedTuple):
    """What a file says of some words, for the person who checks them."""

    words: list[str]
    gloss: str = ""
    example: str = ""


class Format(NamedTuple):
    layouts: tuple[str, ...]  # the values of `data.layout` that choose it
    title: str  # completes "Read FILE as ..."
    # Whether a file is of this format, judging by its start. It must not warn.
    recognises: Callable[[Document], bool]
    read_words: Callable[[Document], WordList]
    # For a format that can hold analyses, and so serve as labels or as a gold.
    read_analyses: Callable[[Document], Iterable[GivenAnalysis]] | None = None
    # For a format of records with a text: the same file, with each text rewritten.
    rewrite_text: Callable[[Document, Rewrite], Iterator[bytes]] | None = None
    # For a format with glosses or sentences.
    read_notes: Callable[[Document], Iterable[Note]] | None = None
    # For a format that is a folder of files: the ones to read, if this is such a folder.
    choose_files: Callable[[list[Path]], list[Path]] | None = None
    # For a format whose layout does not say all: the setting that asks for the present reading.
    name_reading: Callable[[Document], str] | None = None
