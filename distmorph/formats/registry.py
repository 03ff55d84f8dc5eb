"""All the formats of word lists. A file is read by the first that recognises it."""

from distmorph.formats.corpora import conllu, running_text
from distmorph.formats.files.text_file import TextFile
from distmorph.formats.lists import morfessor, word_table
from distmorph.formats.protocol import Format
from distmorph.formats.settings import DataSettings

FORMATS = (conllu.FORMAT, morfessor.FORMAT, running_text.FORMAT, word_table.FORMAT)
LAYOUTS = {layout: format for format in FORMATS for layout in format.layouts}


def choose_format(file: TextFile, settings: DataSettings) -> Format:
    if settings.layout != "auto":
        return LAYOUTS[settings.layout]
    return next(format for format in FORMATS if format.recognises(file, settings))
