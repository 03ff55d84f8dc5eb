"""The interlinear texts that FieldWorks Language Explorer exports."""

import re
from collections import defaultdict
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from distmorph.formats.field.tiers import choose_language, count_tier_words, with_translation
from distmorph.formats.files.markup import read_elements, root_tag, text_in
from distmorph.formats.protocol import Document, Format, GivenAnalysis, Note
from distmorph.words.word_list import WordList


def recognises(document: Document) -> bool:
    has_items = re.search(r"<(interlinear-text|item\s[^>]*type=)", document.start)
    return root_tag(document.start) == "document" and bool(has_items)


def read_words(document: Document) -> WordList:
    return count_tier_words((given.word for given in _read_entries(document)), document)


def read_analyses(document: Document) -> Iterator[GivenAnalysis]:
    return iter(_read_entries(document))


def read_notes(document: Document) -> Iterator[Note]:
    for phrase in read_elements(document.file, ("phrase", "word")):
        elements = phrase.findall("words/word")
        words = [_item_of(own, "txt", "") for own in elements]
        for word, element in zip(words, elements, strict=True):
            of_morphs = (_item_of(morph, "gls", "") for morph in element.iter("morph"))
            yield Note([word], _item_of(element, "gls", "") or "-".join(filter(None, of_morphs)))
        sentence = _item_of(phrase, "txt", "") or " ".join(filter(None, words))
        yield Note(words, example=with_translation(sentence, _item_of(phrase, "gls", "")))


def _read_entries(document: Document) -> list[GivenAnalysis]:
    """`data.field` is the `type` of a word's item, and `data.morph_field` that of a morph's."""
    settings = document.settings
    by_language = defaultdict(list)
    for number, word in enumerate(_read_word_elements(document), 1):
        for item in word.findall("item"):
            if item.get("type") == (settings.field or "txt"):
                language = item.get("lang", "")
                morphs = (
                    _item_of(morph, settings.morph_field, language) for morph in word.iter("morph")
                )
                analysis = " ".join(filter(None, morphs))
                by_language[language].append(
                    GivenAnalysis(f"word {number}", text_in(item), analysis, _is_guess(word))
                )
    samples = {language: [given.word for given in own[:3]] for language, own in by_language.items()}
    return by_language[choose_language(document, samples)]


def _is_guess(word: Element) -> bool:
    """FLEx marks what it has proposed itself, also where it copied another word's analysis."""
    marked = [*word.findall("morphemes"), *word.findall("morphemes/morph/item[@type='txt']")]
    return any(x.get("analysisStatus", "humanApproved") != "humanApproved" for x in marked)


def _read_word_elements(document: Document) -> Iterator[Element]:
    """A phrase that was never cut into words stands for them. Some exports call a phrase `word`."""
    for element in read_elements(document.file, ("phrase", "word")):
        inner = element.findall("words/word")
        yield from inner or [element]


def _item_of(morph: Element, kind: str | None, language: str) -> str:
    """Where the allomorph was not exported, the lexical entry stands for it."""
    for wanted in [kind] if kind else ["txt", "cf"]:
        items = [item for item in morph.findall("item") if item.get("type") == wanted]
        if items:
            return text_in(next((item for item in items if item.get("lang") == language), items[0]))
    return ""


FORMAT = Format(
    ("flextext",),
    "a FLEx text",
    recognises,
    read_words,
    read_analyses,
    read_notes=read_notes,
    has_syntax=True,
)
