"""ELAN's annotation files. Each speaker has tiers of their own, such as `tx@Ana` and `tx@Ben`."""

import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from distmorph.formats.field.tiers import choose_tier, count_tier_words, pair_tiers
from distmorph.formats.files.markup import read_elements, root_tag, text_in
from distmorph.formats.protocol import Document, Format, GivenAnalysis
from distmorph.words.word_list import WordList

WORD_TIERS = (
    "word-txt",
    "word",
    "words",
    "wd",
    "w",
    "phrase-txt",
    "transcription-txt",
    "tx",
    "t",
    "txt",
    "text",
    "transcription",
    "orth",
    "utterance",
)
MORPH_TIERS = ("morph-txt", "mb", "m", "morph", "morphs", "morpheme", "morphemes", "mph")
FLEX_NAME = re.compile(r"(?:.*_)?([^-_]+-(?:txt|gls|cf|pos))-.*")  # A_word-txt-apy


class Annotation(NamedTuple):
    id: str
    text: str
    parent: str  # the id of the annotation that it refers to, if it has no times of its own
    start: tuple[int, int]  # the time, and for slots without one their order


class Tier(NamedTuple):
    name: str
    parent: str
    annotations: list[Annotation]

    @property
    def speaker(self) -> str:
        return self.name.partition("@")[2]

    @property
    def kind(self) -> str:
        """The name without the speaker."""
        flex = FLEX_NAME.fullmatch(self.name)
        return (flex[1] if flex else self.name.partition("@")[0]).lower()


def recognises(document: Document) -> bool:
    return root_tag(document.start) == "ANNOTATION_DOCUMENT"


def read_words(document: Document) -> WordList:
    tiers = _word_tiers(document, _read_tiers(document))
    return count_tier_words((own.text for tier in tiers for own in tier.annotations), document)


def read_analyses(document: Document) -> Iterator[GivenAnalysis]:
    tiers, wanted = _read_tiers(document), document.settings.morph_field
    word_tiers = _word_tiers(document, tiers)
    for tier in tiers.values():
        if not (wanted in (tier.name, tier.kind) if wanted else tier.kind in MORPH_TIERS):
            continue
        # The morphs hang from the words, or share their times, or both hang from a third tier.
        for words in (
            own
            for own in word_tiers
            if tier.parent == own.name or (tier.parent, tier.speaker) == (own.parent, own.speaker)
        ):
            if tier.parent in (words.name, ""):
                morphs = _texts_by_parent(tier._replace(parent=words.name), tiers)
                texts = {own.id: own.text for own in words.annotations}
            else:
                morphs, texts = _texts_by_parent(tier, tiers), _texts_by_parent(words, tiers)
            for name, text in texts.items():
                yield from pair_tiers(
                    f"annotation {name}", text, morphs.get(name, ""), document.settings.symbols
                )


def _read_tiers(document: Document) -> dict[str, Tier]:
    slots, tiers = dict[str, tuple[int, int]](), dict[str, Tier]()
    time = order = 0
    for element in read_elements(document.file, ("TIME_SLOT", "TIER")):
        if element.tag == "TIME_SLOT":
            value = element.get("TIME_VALUE", "")
            time, order = (int(value), 0) if value.isdecimal() else (time, order + 1)
            slots[element.get("TIME_SLOT_ID", "")] = time, order
            continue
        annotations = [
            Annotation(
                own.get("ANNOTATION_ID", ""),
                text_in(own.find("ANNOTATION_VALUE")),
                own.get("ANNOTATION_REF", ""),
                slots.get(own.get("TIME_SLOT_REF1", ""), (0, 0)),
            )
            for own in element.iterfind("ANNOTATION/*")
        ]
        name = element.get("TIER_ID", "")
        tiers[name] = Tier(name, element.get("PARENT_REF", ""), annotations)
    return tiers


def _word_tiers(document: Document, tiers: dict[str, Tier]) -> list[Tier]:
    """`data.field` names a tier, several with commas between them, or a kind for all speakers."""
    filled = [tier for tier in tiers.values() if any(own.text for own in tier.annotations)]
    wanted = document.settings.field
    names = {name.strip().lower() for name in [wanted, *wanted.split(",")]} if wanted else set()
    chosen = [tier for tier in filled if {tier.name.lower(), tier.kind} & names]
    if not chosen:
        samples = {tier.kind: [own.text for own in tier.annotations[:9]] for tier in filled}
        kind = choose_tier(document, wanted and wanted.lower(), WORD_TIERS, samples)
        chosen = [tier for tier in filled if tier.kind == kind]
    document.file.notes.append("words in " + " and ".join(repr(tier.name) for tier in chosen))
    return chosen


def _texts_by_parent(tier: Tier, tiers: dict[str, Tier]) -> dict[str, str]:
    parents = sorted(
        tiers[tier.parent].annotations if tier.parent in tiers else [], key=lambda x: x.start
    )
    starts, texts = [parent.start for parent in parents], defaultdict(list)
    for own in tier.annotations:
        if own.parent or parents:
            texts[own.parent or parents[max(bisect_right(starts, own.start) - 1, 0)].id].append(
                own.text
            )
    return {parent: " ".join(own) for parent, own in texts.items()}


FORMAT = Format(("elan",), "ELAN tiers", recognises, read_words, read_analyses)
