"""What a format provides. A new one is a module with a `FORMAT`, and a line in `registry.py`."""

from collections.abc import Callable
from typing import NamedTuple

from distmorph.formats.files.text_file import TextFile
from distmorph.formats.settings import DataSettings
from distmorph.words.word_list import WordList


class Format(NamedTuple):
    layouts: tuple[str, ...]  # the values of `data.layout` that choose it
    title: str  # completes "Read FILE as ..."
    # Whether a file is of this format, judging by `file.preview()`.
    recognises: Callable[[TextFile, DataSettings], bool]
    read_words: Callable[[TextFile, DataSettings], WordList]
