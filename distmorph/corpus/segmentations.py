"""Read segmented words, gold or predicted: plain `word<TAB>morph morph`, or Morpho Challenge's."""

import re
from collections.abc import Container, Mapping, Sequence
from typing import Any

from distmorph.base import DistmorphError
from distmorph.corpus.files import Source, name_of, read_text
from distmorph.corpus.morfessor_format import is_morfessor, parse_morfessor

# Each word's alternative analyses.
Segmentations = dict[str, list[list[str]]]
GivenSegmentations = Mapping[str, Sequence[str] | Sequence[Sequence[str]]]

LABEL = re.compile(r"(?<!\\):.*")


def read_segmentations(
    source: Source,
    encoding: str | None = None,
    only: Container[str] | None = None,
    labels: bool = False,
) -> Segmentations:
    """A word on several lines has all their analyses. Columns after the second are ignored.

    With `labels`, an analysis need not spell its word.
    """
    name, text = name_of(source), read_text(source, encoding)
    if not text.strip():
        raise DistmorphError(f"{name} is empty: it holds no words.")
    if "\t" not in text and is_morfessor(text):
        lines = (line.split(" ") for line in parse_morfessor(text, name)[0].to_pylist())
        return {"".join(morphs): [morphs] for morphs in lines}
    segmentations: Segmentations = {}
    for number, line in enumerate(text.split("\n"), 1):
        word, _, rest = line.strip().partition("\t")
        word, analyses = word.strip(), rest.strip().partition("\t")[0]
        if not word or (word.startswith("#") and not analyses):
            continue
        if not analyses:
            raise DistmorphError(
                f"{name}, line {number}: expected `word<TAB>morph morph`: {line[:60]!r}."
            )
        if only is None or word in only:
            parse = _parse_labels if labels else _parse_segmentations
            alternatives = parse(word, analyses, f"{name}, line {number}: ")
            segmentations.setdefault(word, []).extend(alternatives)
    return segmentations


def segmentations_of(given: GivenSegmentations, labels: bool = False) -> Segmentations:
    """From a mapping of each word to its morphs, or to several lists of morphs."""
    segmentations: Segmentations = {}
    for word, analyses in given.items():
        if isinstance(analyses, str) or not analyses:
            raise DistmorphError(f"The analysis of {word!r} must be a list of morphs.")
        alternatives: Any = [analyses] if isinstance(analyses[0], str) else analyses
        segmentations[word] = [list(morphs) for morphs in alternatives]
        if not labels:
            _check_spelling(word, segmentations[word], "")
    return segmentations


def _parse_segmentations(word: str, analyses: str, where: str) -> list[list[str]]:
    alternatives = _parse_alternatives(word, analyses)
    _check_spelling(word, alternatives, where)
    return alternatives


def _parse_labels(word: str, analyses: str, where: str) -> list[list[str]]:
    if "".join(analyses.split()) == word:
        return [analyses.split()]
    alternatives = [alternative.split() for alternative in analyses.split(", ")]
    first = alternatives[0]
    if all(map(LABEL.search, first)) and "".join(_surfaces(first)) == word:
        raise DistmorphError(
            f"{where}this is a `surface:label` segmentation. The pairs metric takes "
            "`word<TAB>label label`, as in Morpho Challenge's labels files."
        )
    return alternatives


def _parse_alternatives(word: str, analyses: str) -> list[list[str]]:
    # Commas and colons may be letters, so the plainest reading that spells the word wins.
    if "".join(analyses.split()) == word:
        return [analyses.split()]
    alternatives = [alternative.split() for alternative in analyses.split(", ")]
    return [morphs if "".join(morphs) == word else _surfaces(morphs) for morphs in alternatives]


def _surfaces(morphs: list[str]) -> list[str]:
    """The non-empty surfaces of `surface:label` items."""
    surfaces = (LABEL.sub("", morph).replace("\\:", ":") for morph in morphs)
    return [surface for surface in surfaces if surface not in ("~", "")]


def _check_spelling(word: str, alternatives: list[list[str]], where: str) -> None:
    for morphs in alternatives:
        if "".join(morphs) != word:
            raise DistmorphError(
                f"{where}the morphs {' '.join(morphs)!r} do not spell {word!r}. "
                "Boundaries are scored on segmentations, and only --metric pairs on labels."
            )
