"""LIFT, in which FieldWorks and WeSay exchange lexicons."""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple
from xml.etree.ElementTree import Element

from distmorph.base import DistmorphError
from distmorph.formats.field.tiers import choose_language, count_tier_words
from distmorph.formats.files.markup import read_elements, root_tag, text_in
from distmorph.formats.files.problems import shorten
from distmorph.formats.protocol import Document, Format, GivenAnalysis
from distmorph.formats.tables.names import Title, title_of
from distmorph.words.word_list import WordList

PLACES = {
    "lexical-unit": "lexical-unit/form",
    "citation": "citation/form",
    "variant": "variant/form",
}
BOUND = re.compile(r"(pre|suf|in|circum|simul|supra|inter)fix|clitic|bound")


class Entry(NamedTuple):
    forms: dict[str, list[str]]  # by writing system
    is_bound: bool
    components: list[str]  # the ids of the entries that it is made of
    analysis: str


def recognises(document: Document) -> bool:
    return root_tag(document.start) == "lift"


def read_words(document: Document) -> WordList:
    entries, language = _read_entries(document)
    free = [entry for entry in entries.values() if not entry.is_bound]
    if len(free) < len(entries):
        document.file.notes.append(f"skipping {len(entries) - len(free):,} bound forms")
    return count_tier_words(
        (form for entry in free for form in entry.forms.get(language, [])), document
    )


def read_analyses(document: Document) -> Iterator[GivenAnalysis]:
    """From a field of morphs, or from the components of a complex form."""
    entries, language = _read_entries(document)
    for name, entry in entries.items():
        parts = (
            entries[ref].forms.get(language, [""])[0] for ref in entry.components if ref in entries
        )
        analysis = entry.analysis or " ".join(parts) * (len(entry.components) > 1)
        for form in entry.forms.get(language, [])[:1] if analysis else []:
            yield GivenAnalysis(f"entry {shorten(name, 30)}", form, analysis)


def _read_entries(document: Document) -> tuple[dict[str, Entry], str]:
    """By their ids. Also gives the writing system to read."""
    settings = document.settings
    place = PLACES.get(settings.field or "lexical-unit")
    if place is None:
        raise DistmorphError(f"data.field: in {document.name} it is one of {', '.join(PLACES)}.")
    entries, samples = dict[str, Entry](), defaultdict[str, list[str]](list)
    for number, element in enumerate(read_elements(document.file, ("entry",)), 1):
        if element.get("dateDeleted"):
            continue
        entry = _parse_entry(element, place, settings.morph_field)
        name = element.get("id", "")
        entries[name if name and name not in entries else str(number)] = entry
        for language, forms in entry.forms.items():
            samples[language] += forms[: max(3 - len(samples[language]), 0)]
    return entries, choose_language(document, samples)


def _parse_entry(element: Element, place: str, morph_field: str | None) -> Entry:
    forms = defaultdict(list)
    for form in element.findall(place) or element.findall(PLACES["citation"]) * (
        place == PLACES["lexical-unit"]
    ):
        forms[form.get("lang", "")].append(text_in(form.find("text")))
    kinds = [x.get("value", "") for x in element.findall("trait") if x.get("name") == "morph-type"]
    links = [x for x in element.findall("relation") if x.get("type") == "_component-lexeme"]
    fields = [
        own
        for own in element.findall("field")
        if (
            own.get("type") == morph_field
            if morph_field
            else title_of(own.get("type", "")) is Title.ANALYSIS
        )
    ]
    return Entry(
        dict(forms),
        is_bound=place != PLACES["citation"] and any(map(BOUND.search, kinds)),
        components=[link.get("ref", "") for link in links],
        analysis=text_in(fields[0].find("form/text")) if fields else "",
    )


FORMAT = Format(("lift",), "a LIFT lexicon", recognises, read_words, read_analyses)
