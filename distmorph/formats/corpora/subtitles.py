"""SubRip and WebVTT subtitles: blocks of a number, two times, and the text."""

import re

from distmorph.formats.corpora.prose import count_text
from distmorph.formats.protocol import Document, Format
from distmorph.words.word_list import WordList

TIMES = re.compile(r"^[\d:.,]+ +--> +[\d:.,]+.*$", re.MULTILINE)
STYLING = re.compile(r"<[^<>\n]*>|\{\\[^{}\n]*\}")


def recognises(document: Document) -> bool:
    return any(map(TIMES.match, document.first_lines[:30]))


def read_words(document: Document) -> WordList:
    cues = (TIMES.split(block, maxsplit=1) for block in re.split(r"\n\s*\n", document.file.text()))
    text = "\n".join(cue[1] for cue in cues if len(cue) == 2)
    return count_text([STYLING.sub("", text)], document)


FORMAT = Format(("subtitles",), "subtitles", recognises, read_words)
