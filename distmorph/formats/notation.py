"""Turn an analysis, as a linguist or a program wrote it, into the morphs that spell its word."""

import re
from itertools import pairwise

from distmorph.formats.files.lines import sample_of
from distmorph.words.letters import DOTTED_CIRCLE, PHONEME_END

# Linguists write un-kind-ness, un+kind+ness, ka~kani, ni=pa or s<um>ulat.
MORPH_SIGNS = "-+=·|/~<>‹›⟨⟩‐‑–._#•@"
NULL_MORPHS = ("Ø", "ø", "∅", "0", "⌀")
LABEL = re.compile(r"(?<!\\):.*")
INFIX = re.compile(r"(?<!\S)-([^\s-]+)-(?!\S)|[<‹⟨]([^\s<>‹›⟨⟩]+)[>›⟩]")


def parse_analyses(word: str, analyses: str) -> list[list[str]]:
    """The alternatives, which `, ` separates.

    Morphs that cannot spell the word stay as they are.
    """
    # Commas and colons may be letters, so the plainest reading that spells the word wins.
    if "".join(analyses.split()) == word:
        return [analyses.split()]
    return [_parse_analysis(word, alternative) for alternative in analyses.split(", ")]


def spells(word: str, analyses: str) -> bool:
    """Whether the morphs of the first alternative, joined, are the word."""
    return bool(word) and "".join(parse_analyses(word, analyses)[0]) == word


def infixes_in(analysis: str) -> set[str]:
    """The morphs that are written as `-um-` or `<um>`."""
    return {"".join(groups) for groups in INFIX.findall(analysis.lower())}


def is_annotated(text: str) -> bool:
    """Whether most lines are a word and then its morphs."""
    rows = [line.split(maxsplit=1) for _, line in sample_of(text)[:60]]
    return sum(len(row) == 2 and spells(*row) for row in rows) > len(rows) / 2


def surfaces_of(items: list[str]) -> list[str]:
    """The non-empty surfaces of Morpho Challenge's `surface:label` items."""
    surfaces = (LABEL.sub("", item).replace("\\:", ":") for item in items)
    return [surface for surface in surfaces if surface not in ("~", "")]


def _parse_analysis(word: str, analysis: str) -> list[str]:
    """The morphs of one alternative, by the first notation in which they spell the word."""
    if DOTTED_CIRCLE not in word:
        analysis = analysis.replace(DOTTED_CIRCLE, "")
    items = analysis.split()
    if "".join(items) == word:
        return items
    if PHONEME_END.join(items) == word:
        return [item + PHONEME_END for item in items[:-1]] + items[-1:]
    if "".join(surfaces := surfaces_of(items)) == word:
        return surfaces
    if ":" not in word and all(map(LABEL.search, items)):
        analysis = " ".join(surfaces)
    if morphs := _follow_word(word, analysis):
        return morphs
    signs = "".join(sign for sign in MORPH_SIGNS if sign not in word)
    pieces = re.split(rf"[\s{re.escape(signs)}]+", analysis)
    morphs = [piece for piece in pieces if piece and (piece not in NULL_MORPHS or piece in word)]
    return _follow_word(word, " ".join(morphs)) or morphs


def _follow_word(word: str, analysis: str) -> list[str] | None:
    """Cut the word wherever the analysis has a sign that it lacks. Case does not matter."""
    cuts, at = {0}, 0
    for character in analysis:
        if at < len(word) and _fold(character) == _fold(word[at]):
            at += 1
        elif character in MORPH_SIGNS or character.isspace():
            cuts.add(at)
        else:
            return None
    if at < len(word):
        return None
    return [word[start:end] for start, end in pairwise(sorted(cuts | {at}))]


def _fold(character: str) -> str:
    return {"İ": "i", "ı": "i", "’": "'", "ʼ": "'"}.get(character) or character.casefold()
