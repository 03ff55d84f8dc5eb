"""Boundary probabilities of unseen words, summed exactly over all their analyses."""

from typing import NamedTuple

import numpy as np

from distmorph.base import Arrays
from distmorph.kernels.jit import inline, kernel
from distmorph.kernels.letters import EDGE, class_of
from distmorph.kernels.morph_table import Spans, find_spans, new_spans
from distmorph.kernels.words import MAX_LENGTH, Words
from distmorph.models.nested.lexicon import (
    INNER,
    PARTS,
    PREFIX,
    STEM,
    SUFFIX,
    Lexicon,
    edges_of,
    new_lexicon,
)
from distmorph.models.nested.odds import (
    Odds,
    empty_odds,
    letter_odds,
    morph_odds,
    odds_at,
    opening_odds,
    seen_odds,
    stop_odds,
)
from distmorph.models.nested.outer_types import apply_types
from distmorph.models.nested.parameters import load_parameters

NEGLIGIBLE = 1e-12


class Chart(NamedTuple):
    spans: Spans
    built: np.ndarray  # (part, start, end): summed odds of all chains of morphs that fill the span
    whole: np.ndarray  # (part, start, end): the odds that the span is this part


@inline
def _fill(lexicon: Lexicon, odds: Odds, chart: Chart, word: np.ndarray, part: int) -> None:
    built, whole, length = chart.built[part], chart.whole[part], len(word)
    known, new = morph_odds(lexicon, odds, part)
    opening, empty = opening_odds(lexicon, odds, part), empty_odds(lexicon, odds, part)
    for start in range(length, -1, -1):
        for end in range(start, length + 1):
            built[start, end] = end == start
        spelled, older, old = new, EDGE, EDGE
        for middle in range(start + 1, length + 1):
            spelled *= letter_odds(odds, part, older, old, word[middle - 1])
            older, old = old, class_of(word[middle - 1])
            count = lexicon.counts[chart.spans.entries[middle, start], INNER + part]
            first = spelled * stop_odds(odds, part, older, old)
            if count:
                first = known * seen_odds(odds, INNER + part, count)
            row, rest = built[start], built[middle]
            for end in range(middle, length + 1):
                row[np.uint32(end)] += first * rest[np.uint32(end)]
        whole[start, start] = empty
        for end in range(start + 1, length + 1):
            count = lexicon.counts[chart.spans.entries[end, start], part]
            whole[start, end] = (
                seen_odds(odds, part, count) if count else opening * built[start, end]
            )


@inline
def _fill_chart(lexicon: Lexicon, odds: Odds, chart: Chart, word: np.ndarray) -> None:
    find_spans(lexicon.table, word, chart.spans, lexicon.counts)
    for part in range(PARTS):
        _fill(lexicon, odds, chart, word, part)


@inline
def _mass(chart: Chart, start: int, end: int, length: int) -> float:
    """Of the analyses with this stem."""
    whole = chart.whole
    return whole[PREFIX, 0, start] * whole[STEM, start, end] * whole[SUFFIX, end, length]


@inline
def _credit(
    lexicon: Lexicon, chart: Chart, part: int, start: int, end: int, mass: float, cuts: np.ndarray
) -> None:
    """Add to each cut the mass of the analyses in which this span is this part."""
    if start == end or mass == 0:
        return
    entry, built = chart.spans.entries[end, start], chart.built[part]
    cuts[end - 1] += mass
    for middle in range(start + 1, end):
        if lexicon.counts[entry, part] > 0:
            cuts[middle - 1] += mass * (lexicon.splits[entry, part] >> (middle - start) & 1)
        else:
            cuts[middle - 1] += mass * (
                built[start, middle] * built[middle, end] / built[start, end]
            )


@kernel
def _decode(lexicon: Lexicon, odds: Odds, chart: Chart, words: Words, result: np.ndarray) -> None:
    for index in range(len(words.weights)):
        word = words.symbols[words.offsets[index] : words.offsets[index + 1]]
        cuts, length = result[words.offsets[index] : words.offsets[index + 1]], len(word)
        _fill_chart(lexicon, odds, chart, word)
        total = 0.0
        for start in range(length):
            for end in range(start + 1, length + 1):
                total += _mass(chart, start, end, length)
        for start in range(length):
            for end in range(start + 1, length + 1):
                mass = _mass(chart, start, end, length)
                if mass > NEGLIGIBLE * total:
                    edges = edges_of(word, start, end)
                    for part in range(PARTS):
                        _credit(lexicon, chart, part, edges[part], edges[part + 1], mass, cuts)
        for position in range(length):
            is_gap = total > 0 and position < length - 1
            cuts[position] = min(cuts[position] / total, 1.0) if is_gap else 0.0


@inline
def _is_bound(lexicon: Lexicon, chart: Chart, start: int, end: int) -> bool:
    """A short root of many stems that is seldom a stem itself is a misplaced affix."""
    counts = lexicon.counts[chart.spans.entries[end, start]]
    return end - start <= 4 and counts[INNER + STEM] >= 8 * (counts[STEM] + 1)


@inline
def _trim_stem(lexicon: Lexicon, chart: Chart, edges: int, start: int, end: int) -> tuple[int, int]:
    for cut in range(end - 1, start, -1):
        if edges >> cut & 1:
            if not _is_bound(lexicon, chart, cut, end):
                break
            end = cut
    for cut in range(start + 1, end):
        if edges >> cut & 1:
            if not _is_bound(lexicon, chart, start, cut):
                break
            start = cut
    return start, end


@kernel
def _best_stems(
    lexicon: Lexicon, odds: Odds, chart: Chart, words: Words, stems: np.ndarray
) -> None:
    """The words' weights are their splits."""
    for index in range(len(stems)):
        word = words.symbols[words.offsets[index] : words.offsets[index + 1]]
        edges, best = words.weights[index] | 1, -1.0
        _fill_chart(lexicon, odds, chart, word)
        for start in range(len(word)):
            for end in range(start + 1, len(word) + 1):
                mass = _mass(chart, start, end, len(word))
                if edges >> start & edges >> end & 1 and mass > best:
                    best, stems[index, 0], stems[index, 1] = mass, start, end
        stems[index, 0], stems[index, 1] = _trim_stem(
            lexicon, chart, edges, stems[index, 0], stems[index, 1]
        )


class NestedDecoder:
    def __init__(self, exported: Arrays) -> None:
        self.lexicon = apply_types(new_lexicon(), exported)
        self.odds = odds_at(1.0, load_parameters(exported), self.lexicon)

    def __call__(self, words: Words) -> np.ndarray:
        probabilities = np.zeros(len(words.symbols))
        _decode(self.lexicon, self.odds, _new_chart(), words, probabilities)
        return probabilities

    def stems(self, words: Words, splits: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        stems = np.zeros((len(splits), 2), np.int64)
        _best_stems(self.lexicon, self.odds, _new_chart(), words._replace(weights=splits), stems)
        return stems[:, 0], stems[:, 1]


def _new_chart() -> Chart:
    shape = (PARTS, MAX_LENGTH + 1, MAX_LENGTH + 1)
    return Chart(new_spans(), np.zeros(shape), np.zeros(shape))
