"""Read segmented words, gold or predicted: plain `word<TAB>morph morph`, or Morpho Challenge's."""

import re
from collections.abc import Container, Mapping, Sequence
from functools import partial
from itertools import permutations
from typing import Any

from distmorph.base import DistmorphError
from distmorph.formats.files.delimited import (
    cells_of,
    preamble_of,
    read_as_tabs,
    sample_of,
    skip_preamble,
)
from distmorph.formats.files.streams import Source
from distmorph.formats.files.text_file import TextFile
from distmorph.formats.lists.morfessor import is_morfessor, parse_morfessor
from distmorph.words.analyses import Segmentations
from distmorph.words.letters import PHONEME_END

GivenSegmentations = Mapping[str, Sequence[str] | Sequence[Sequence[str]]]

MORPH_SIGNS = "-+=·|/"
HEADER = re.compile(r"(words?|form)\t(labels?|analys[ie]s|morph\w*|segmentations?|gold)", re.I)
LABEL = re.compile(r"(?<!\\):.*")


def read_segmentations(
    source: Source,
    encoding: str | None = None,
    only: Container[str] | None = None,
    labels: bool = False,
) -> Segmentations:
    """A word on several lines has all their analyses. Other columns are ignored.

    With `labels`, an analysis need not spell its word.
    """
    file = TextFile(source, encoding)
    if "\t" not in (start := file.preview()) and is_morfessor(start):
        lines = parse_morfessor(file.text(), file.name)[0].to_pylist()
        return {line.replace(" ", ""): [line.split(" ")] for line in lines}
    is_spaced = "\t" not in start and is_annotated(start)
    text = re.sub(r"(?m)^( *\S+) ", "\\1\t", file.text()) if is_spaced else read_as_tabs(file)
    columns = _columns(text, labels)
    text = skip_preamble(preamble_of(text, partial(_is_a_row, columns, labels)), text, file)
    segmentations: Segmentations = {}
    for number, line in enumerate(text.split("\n"), 1):
        word, analyses = _pick_cells(line, columns)
        if not (word or analyses) or (word.startswith("#") and not analyses):
            continue
        where = f"{file.name}, line {number}: "
        if not analyses or word.split() != [word]:
            raise DistmorphError(f"{where}expected `word<TAB>morph morph`: {line[:60]!r}.")
        if only is None or word in only:
            parse = _parse_labels if labels else _parse_segmentations
            segmentations.setdefault(word, []).extend(parse(word, analyses, where))
    if not text.strip():
        raise DistmorphError(f"{file.name} is empty: it holds no words.")
    file.tell(f"{len(segmentations):,} analysed words")
    return segmentations


def spells(word: str, analyses: str) -> bool:
    return bool(word) and "".join(_parse_alternatives(word, analyses)[0]) == word


def is_annotated(text: str) -> bool:
    """Whether most lines are a word and then its morphs."""
    rows = [line.split(maxsplit=1) for _, line in sample_of(text)]
    return sum(len(row) == 2 and spells(*row) for row in rows) > len(rows) / 2


def _pick_cells(line: str, columns: tuple[int, int]) -> tuple[str, str]:
    """The morphs may also stand in a cell each."""
    cells = cells_of(line)
    word, analyses = (cells[i] if i < len(cells) else "" for i in columns)
    rest = cells[columns[1] :]
    return word, " ".join(rest) if len(rest) > 1 and "".join(rest) == word else analyses


def _columns(text: str, labels: bool) -> tuple[int, int]:
    """Of the words and of their analyses."""
    lines = [line for _, line in sample_of(text)][:60]
    width = min(max((len(cells_of(line)) for line in lines), default=0), 12)

    def fit(columns: tuple[int, int]) -> int:
        rows = [row for line in lines if (row := _pick_cells(line, columns))[1]]
        return sum(
            len(row[0].split()) == 1 and not row[0].isdigit() and (labels or spells(*row))
            for row in rows
        )

    return max([(0, 1), *permutations(range(width), 2)], key=fit)


def _is_a_row(columns: tuple[int, int], labels: bool, line: str) -> bool:
    """A mistyped analysis counts, so that it is refused and not skipped as a header."""
    word, analyses = _pick_cells(line, columns)
    if labels:
        return bool(analyses) and not HEADER.fullmatch(f"{word}\t{analyses}")
    return bool(analyses) and (spells(word, analyses) or word[:2] == analyses.replace(" ", "")[:2])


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
    return [_morphs(word, alternative.split()) for alternative in analyses.split(", ")]


def _morphs(word: str, items: list[str]) -> list[str]:
    if "".join(items) == word:
        return items
    if PHONEME_END.join(items) == word:
        return [item + PHONEME_END for item in items[:-1]] + items[-1:]
    if "".join(surfaces := _surfaces(items)) == word:
        return surfaces
    # Linguists write un-kind-ness, un+kind+ness or un·kind·ness.
    signs = "".join(sign for sign in MORPH_SIGNS if sign not in word)
    signed = re.split(rf"[\s{re.escape(signs)}]+", " ".join(items).strip(signs))
    return signed if "".join(signed) == word else surfaces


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
