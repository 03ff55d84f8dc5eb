"""Boundary probabilities of unseen words, summed exactly over all their analyses."""

from typing import NamedTuple

import numpy as np

from distmorph.base import Arrays
from distmorph.kernels.jit import inline, kernel
from distmorph.kernels.letters import EDGE, class_of
from distmorph.kernels.morph_table import Spans, find_spans, new_spans
from distmorph.kernels.words import MAX_LENGTH, Words, has_cut, word_at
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
from distmorph.models.nested.masses import (
    Masses,
    empty_mass,
    masses_at,
    morph_factors,
    opening_mass,
    root_letter_mass,
    seen_mass,
)
from distmorph.models.nested.outer_types import apply_types
from distmorph.models.nested.parameters import load_parameters
from distmorph.models.nested.root_letters import length_index

NEGLIGIBLE = 1e-14  # as a share of a word's total mass
MAX_AFFIX_LENGTH = 4
MIN_BOUND_RATIO = 8  # of a morph's uses as a root to its uses as a whole stem


class Chart(NamedTuple):
    spans: Spans
    built: np.ndarray  # (part, start, end): the mass of all chains of morphs that fill the span
    whole: np.ndarray  # (part, start, end): the mass of the span being this part


@inline
def _fill_part(lexicon: Lexicon, masses: Masses, chart: Chart, word: np.ndarray, part: int) -> None:
    built, whole = chart.built[part], chart.whole[part]
    known, new = morph_factors(lexicon, masses, part)
    opening, empty = opening_mass(lexicon, masses, part), empty_mass(lexicon, masses, part, 1)
    for start in range(len(word), -1, -1):
        for end in range(start, len(word) + 1):
            built[start, end] = end == start
        spelled = new
        kind = old = EDGE
        for middle in range(start + 1, len(word) + 1):
            symbol = word[middle - 1]
            if part == STEM:
                spelled *= root_letter_mass(masses, kind, old, symbol)
                kind, old = masses.roots.kinds[old], class_of(symbol)
                first = spelled * masses.roots.stops[kind, old, length_index(middle - start)]
                spelled *= masses.roots.goes_on[kind, old, length_index(middle - start)]
            else:
                spelled *= masses.unigrams[part, symbol]
                first = spelled * masses.unigrams[part, -1]
            count = lexicon.counts[chart.spans.entries[middle, start], INNER + part]
            if count:
                first = known * seen_mass(masses, INNER + part, count)
            row, rest = built[start], built[middle]
            for end in range(middle, len(word) + 1):
                row[np.uint32(end)] += first * rest[np.uint32(end)]
        whole[start, start] = empty
        for end in range(start + 1, len(word) + 1):
            count = lexicon.counts[chart.spans.entries[end, start], part]
            built_anew = opening * built[start, end]
            whole[start, end] = seen_mass(masses, part, count) if count else built_anew


@inline
def _fill_chart(lexicon: Lexicon, masses: Masses, chart: Chart, word: np.ndarray) -> None:
    find_spans(lexicon.table, word, chart.spans, lexicon.counts)
    for part in range(PARTS):
        _fill_part(lexicon, masses, chart, word, part)


@inline
def _stem_mass(chart: Chart, start: int, end: int, length: int) -> float:
    """The total mass of the analyses with this stem."""
    whole = chart.whole
    return whole[PREFIX, 0, start] * whole[STEM, start, end] * whole[SUFFIX, end, length]


@inline
def _add_to_cuts(
    lexicon: Lexicon, chart: Chart, part: int, start: int, end: int, mass: float, cuts: np.ndarray
) -> None:
    """Add to each cut the mass of the analyses in which this span is this part."""
    if start == end or mass == 0:
        return
    entry = chart.spans.entries[end, start]
    built = chart.built[part]
    cuts[end - 1] += mass
    for middle in range(start + 1, end):
        if lexicon.counts[entry, part] > 0:
            cuts[middle - 1] += mass * has_cut(lexicon.splits[entry, part], middle - start)
        else:
            share = built[start, middle] * built[middle, end] / built[start, end]
            cuts[middle - 1] += mass * share


@kernel
def _decode(lexicon: Lexicon, masses: Masses, chart: Chart, words: Words, out: np.ndarray) -> None:
    for index in range(len(words.weights)):
        word = word_at(words, index)
        length = len(word)
        cuts = out[words.offsets[index] : words.offsets[index + 1]]
        _fill_chart(lexicon, masses, chart, word)
        total = 0.0
        for start in range(length):
            for end in range(start + 1, length + 1):
                total += _stem_mass(chart, start, end, length)
        for start in range(length):
            for end in range(start + 1, length + 1):
                mass = _stem_mass(chart, start, end, length)
                if mass > NEGLIGIBLE * total:
                    edges = edges_of(word, start, end)
                    for part in range(PARTS):
                        _add_to_cuts(lexicon, chart, part, edges[part], edges[part + 1], mass, cuts)
        for position in range(length):
            is_gap = total > 0 and position < length - 1
            cuts[position] = min(cuts[position] / total, 1.0) if is_gap else 0.0


@inline
def _is_bound(lexicon: Lexicon, chart: Chart, start: int, end: int) -> bool:
    """A short root of many stems that is seldom a stem itself is a misplaced affix."""
    counts = lexicon.counts[chart.spans.entries[end, start]]
    is_seldom_free = counts[INNER + STEM] >= MIN_BOUND_RATIO * (counts[STEM] + 1)
    return end - start <= MAX_AFFIX_LENGTH and is_seldom_free


@inline
def _trim_stem(lexicon: Lexicon, chart: Chart, split: int, start: int, end: int) -> tuple[int, int]:
    """The stem without the bound morphs at either end."""
    for cut in range(end - 1, start, -1):
        if has_cut(split, cut):
            if not _is_bound(lexicon, chart, cut, end):
                break
            end = cut
    for cut in range(start + 1, end):
        if has_cut(split, cut):
            if not _is_bound(lexicon, chart, start, cut):
                break
            start = cut
    return start, end


@kernel
def _best_stems(
    lexicon: Lexicon, masses: Masses, chart: Chart, words: Words, stems: np.ndarray
) -> None:
    """Fill `stems` with the likeliest that fits each word's split, which `words.weights` holds."""
    for index in range(len(stems)):
        word = word_at(words, index)
        split = words.weights[index] | 1  # a stem may also start at position 0
        best_mass, best_start, best_end = -1.0, 0, 0
        _fill_chart(lexicon, masses, chart, word)
        for start in range(len(word)):
            for end in range(start + 1, len(word) + 1):
                mass = _stem_mass(chart, start, end, len(word))
                if has_cut(split, start) and has_cut(split, end) and mass > best_mass:
                    best_mass, best_start, best_end = mass, start, end
        stems[index, 0], stems[index, 1] = _trim_stem(lexicon, chart, split, best_start, best_end)


class NestedDecoder:
    def __init__(self, exported: Arrays) -> None:
        self.lexicon = apply_types(new_lexicon(), exported)
        self.masses = masses_at(1.0, load_parameters(exported), self.lexicon.items[STEM])

    def __call__(self, words: Words) -> np.ndarray:
        probabilities = np.zeros(len(words.symbols))
        _decode(self.lexicon, self.masses, _new_chart(), words, probabilities)
        return probabilities

    def stems(self, words: Words, splits: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        stems = np.zeros((len(splits), 2), np.int64)
        _best_stems(self.lexicon, self.masses, _new_chart(), words._replace(weights=splits), stems)
        return stems[:, 0], stems[:, 1]


def _new_chart() -> Chart:
    shape = (PARTS, MAX_LENGTH + 1, MAX_LENGTH + 1)
    return Chart(new_spans(), np.zeros(shape), np.zeros(shape))
