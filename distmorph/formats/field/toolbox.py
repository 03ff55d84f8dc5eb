"""Toolbox's texts and lexicons, and SIGMORPHON's glossing files: a marker such as `\\tx` starts a
line.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from distmorph.formats.field.tiers import (
    choose_tier,
    count_tier_words,
    group_morphs,
    pair_tiers,
    tier_words,
    with_translation,
)
from distmorph.formats.protocol import Document, Format, GivenAnalysis, Note
from distmorph.formats.tables.contents import mostly
from distmorph.words.analyses import AnalysedWord
from distmorph.words.word_list import WordList

FIELD = re.compile(r"\\([\w+-]+)(?:@\S*)?(?:[ \t]+|$)(.*)")  # ELAN adds the speaker after @
WORD_MARKERS = ("lx", "tx", "t", "txt", "text", "w", "wd", "word", "lex")
MORPH_MARKERS = ("mb", "m", "mr", "mph", "morph", "mo", "mor")


GLOSS_MARKERS, TRANSLATION_MARKERS = ("ge", "g", "gl", "gn", "de"), ("ft", "f", "l", "xe", "fte")


class Entry(NamedTuple):
    line: int
    marker: str
    text: str


def recognises(document: Document) -> bool:
    lines = document.first_lines
    is_declared = document.start.lstrip().startswith("\\_sh ")
    return is_declared or mostly((FIELD.fullmatch(line.strip()) for line in lines), 0.4)


def read_words(document: Document) -> WordList:
    entries = _read_entries(document)
    marker = _word_marker(document, entries)
    return count_tier_words((entry.text for entry in entries if entry.marker == marker), document)


def read_analyses(document: Document) -> Iterator[GivenAnalysis]:
    entries = _read_entries(document)
    marker, wanted = _word_marker(document, entries), document.settings.morph_field
    present = {entry.marker for entry in entries} - {marker}
    morph_marker = (
        wanted.lstrip("\\") if wanted else next((x for x in MORPH_MARKERS if x in present), None)
    )
    words = None
    for entry in entries:
        if entry.marker == marker:
            words = entry
        elif entry.marker == morph_marker and words:
            yield from pair_tiers(
                f"line {words.line}", words.text, entry.text, document.settings.symbols
            )
            words = None


def read_notes(document: Document) -> Iterator[Note]:
    """A record starts at the words' marker. In a text, glosses pair with words by their order."""
    entries = _read_entries(document)
    marker, records = _word_marker(document, entries), list[dict[str, str]]()
    for entry in entries:
        records += [{}] * (entry.marker == marker)
        if records:
            records[-1].setdefault(entry.marker, entry.text)
    for record in records:
        words = tier_words(record[marker], document.settings.symbols)
        gloss, translation = (
            next(filter(None, map(record.get, own)), "")
            for own in (GLOSS_MARKERS, TRANSLATION_MARKERS)
        )
        example = with_translation(record.get("xv", record[marker] * (len(words) > 1)), translation)
        glosses = [gloss] if len(words) == 1 else group_morphs(gloss)
        for word, own in zip(words, glosses if len(glosses) == len(words) else [], strict=False):
            yield Note([word], gloss=own)
        yield Note(words, example=example)


def write_lexicon(words: list[AnalysedWord]) -> bytes:
    records = ["\\_sh v3.0  400  MDF 4.0\n"]
    for own in words:
        fields = {"lx": own.word, "mr": own.with_hyphens(), "ge": own.gloss, "so": own.source}
        records.append("".join(f"\\{name} {text}\n" for name, text in fields.items() if text))
    return "\n".join(records).encode()


def _read_entries(document: Document) -> list[Entry]:
    entries: list[Entry] = []
    for number, line in enumerate(document.file.text().split("\n"), 1):
        if found := FIELD.fullmatch(line.strip()):
            entries.append(Entry(number, found[1], found[2]))
        elif entries and line.strip():  # a long field goes on without a marker
            entries[-1] = entries[-1]._replace(text=f"{entries[-1].text} {line.strip()}")
    return entries


def _word_marker(document: Document, entries: list[Entry]) -> str:
    samples = defaultdict(list)
    for entry in entries:
        if entry.text and not entry.marker.startswith("_"):
            samples[entry.marker].append(entry.text)
    wanted = document.settings.field and document.settings.field.lstrip("\\")
    marker = choose_tier(document, wanted, WORD_MARKERS, samples)
    document.file.notes.append(f"words in \\{marker}")
    return marker


FORMAT = Format(
    ("toolbox",), "Toolbox fields", recognises, read_words, read_analyses, read_notes=read_notes
)
