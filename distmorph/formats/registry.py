"""All the formats. A file is read by the first that recognises it."""

from distmorph.formats.corpora import (
    chat,
    conllu,
    json_records,
    running_text,
    subtitles,
    text_column,
    usfm,
)
from distmorph.formats.field import (
    cldf,
    elan,
    elan_export,
    flextext,
    lift,
    sigmorphon,
    textgrid,
    toolbox,
)
from distmorph.formats.lists import (
    antconc,
    hunspell,
    leipzig,
    morfessor,
    pronunciations,
    segmented,
    unimorph,
    word_table,
)
from distmorph.formats.protocol import Document, Format

FORMATS = tuple(
    module.FORMAT
    for module in (
        # These have marks of their own.
        flextext,
        lift,
        elan,
        textgrid,
        chat,
        cldf,
        json_records,
        usfm,
        toolbox,
        subtitles,
        conllu,
        morfessor,
        antconc,
        sigmorphon,
        hunspell,
        # These are known by their shape.
        elan_export,
        leipzig,
        unimorph,
        pronunciations,
        text_column,
        running_text,
        segmented,
        word_table,
    )
)
RUNNING_TEXTS = {module.FORMAT for module in (running_text, json_records, text_column, subtitles)}
LAYOUTS = {layout: format for format in FORMATS for layout in format.layouts}


def recognise(document: Document) -> Format | None:
    """The format that `data.layout` names, or else the first that claims the file."""
    if document.settings.layout != "auto":
        return LAYOUTS[document.settings.layout]
    return next((format for format in FORMATS if format.recognises(document)), None)
