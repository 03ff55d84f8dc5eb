"""Boundary probabilities of unseen words, summed exactly over all their analyses."""

from typing import NamedTuple

import numpy as np

from distmorph.base import Arrays
from distmorph.kernels.jit import inline, kernel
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
    morph_odds,
    odds_at,
    opening_odds,
    seen_odds,
)
from distmorph.models.nested.outer_types import apply_types
from distmorph.models.nested.parameters import base_probability, load_parameters


class Chart(NamedTuple):
    spans: Spans
    built: np.ndarray  # (part, start, end): summed odds of all chains of morphs that fill the span
    whole: np.ndarray  # (part, start, end): the odds that the span is this part


@inline
def _fill(lexicon: Lexicon, odds: Odds, chart: Chart, word: np.ndarray, part: int) -> None:
    built, whole, length = chart.built[part], chart.whole[part], len(word)
    known, new = morph_odds(lexicon, odds, part)
    opening = opening_odds(lexicon, odds, part)
    for start in range(length, -1, -1):
        for end in range(start, length + 1):
            built[start, end] = end == start
        for middle in range(start + 1, length + 1):
            count = lexicon.counts[chart.spans.entries[middle, start], INNER + part]
            first = known * seen_odds(odds, INNER + part, count)
            if count == 0:
                first = new * base_probability(odds.parameters, part, word[start:middle])
            for end in range(middle, length + 1):
                built[start, end] += first * built[middle, end]
        whole[start, start] = empty_odds(lexicon, odds, part)
        for end in range(start + 1, length + 1):
            count = lexicon.counts[chart.spans.entries[end, start], part]
            whole[start, end] = (
                seen_odds(odds, part, count) if count else opening * built[start, end]
            )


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
        find_spans(lexicon.table, word, chart.spans, lexicon.counts)
        for part in range(PARTS):
            _fill(lexicon, odds, chart, word, part)
        total, whole = 0.0, chart.whole
        for start in range(length):
            for end in range(start + 1, length + 1):
                mass = (
                    whole[PREFIX, 0, start] * whole[STEM, start, end] * whole[SUFFIX, end, length]
                )
                edges = edges_of(word, start, end)
                for part in range(PARTS):
                    _credit(lexicon, chart, part, edges[part], edges[part + 1], mass, cuts)
                total += mass
        for position in range(length):
            is_gap = total > 0 and position < length - 1
            cuts[position] = min(cuts[position] / total, 1.0) if is_gap else 0.0


class NestedDecoder:
    def __init__(self, exported: Arrays) -> None:
        self.lexicon = apply_types(new_lexicon(), exported)
        self.odds = odds_at(1.0, load_parameters(exported), self.lexicon)

    def __call__(self, words: Words) -> np.ndarray:
        shape = (PARTS, MAX_LENGTH + 1, MAX_LENGTH + 1)
        chart = Chart(new_spans(), np.zeros(shape), np.zeros(shape))
        probabilities = np.zeros(len(words.symbols))
        _decode(self.lexicon, self.odds, chart, words, probabilities)
        return probabilities
