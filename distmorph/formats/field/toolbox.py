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
    refuse_tier,
    tier_words,
    with_translation,
)
from distmorph.formats.protocol import GUESSED, Document, Format, GivenAnalysis, Note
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
    if wanted and morph_marker not in present:
        refuse_tier(document, "data.morph_field", morph_marker, _samples_of(entries))
    for record in _records(entries, marker):
        if morphs := record.get(morph_marker or ""):
            words, symbols = record[marker], document.settings.symbols
            is_guess = "so" in record and record["so"].text == GUESSED
            for given in pair_tiers(f"line {words.line}", words.text, morphs.text, symbols):
                yield given._replace(is_guess=is_guess)


def read_notes(document: Document) -> Iterator[Note]:
    """In a text, glosses pair with words by their order."""
    entries = _read_entries(document)
    marker = _word_marker(document, entries)
    for fields in _records(entries, marker):
        record = {name: entry.text for name, entry in fields.items()}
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


def _records(entries: list[Entry], marker: str) -> list[dict[str, Entry]]:
    """Each starts at the words' marker, and has the first field of each other marker after it."""
    records: list[dict[str, Entry]] = []
    for entry in entries:
        if entry.marker == marker:
            records.append({})
        if records:
            records[-1].setdefault(entry.marker, entry)
    return records


def _samples_of(entries: list[Entry]) -> dict[str, list[str]]:
    samples = defaultdict(list)
    for entry in entries:
        if entry.text and not entry.marker.startswith("_"):
            samples[entry.marker].append(entry.text)
    return samples


def _word_marker(document: Document, entries: list[Entry]) -> str:
    wanted = document.settings.field and document.settings.field.lstrip("\\")
    marker = choose_tier(document, wanted, WORD_MARKERS, _samples_of(entries))
    document.file.notes.append(f"words in \\{marker}")
    return marker


FORMAT = Format(
    ("toolbox",), "Toolbox fields", recognises, read_words, read_analyses, read_notes=read_notes
)
